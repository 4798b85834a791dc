open struct
  let printers = ref []

  let integer_of_constant value =
    match Runtime.layout value with
    | Runtime.Immediate__ n -> string_of_int n
    | _ when Runtime.rank value < 0 -> "_"
    | _ -> Runtime.refuse "the number that OCaml prints for this constructor depends on types"

  (* OCaml looks only at the representation: all that is immediate is a number, and most blocks are `_`. *)
  let argument value =
    if Runtime.is_int value then string_of_int value
    else if Runtime.is_char value then string_of_int (int_of_char value)
    else if value == Runtime.string_tag () || Runtime.has_tag value (Runtime.string_tag ()) then
      "\"" ^ String.escaped value ^ "\""
    else if Runtime.is_float value then string_of_float value
    else if Runtime.has_tag value (Runtime.forced_tag ()) then
      Runtime.refuse "what OCaml prints for a forced lazy value depends on its garbage collector"
    else if Runtime.size value > 0 || value == Runtime.array_tag () then "_"
    else integer_of_constant value

  let rec with_arguments text block i =
    if i > Runtime.size block then if i = 1 then text else text ^ ")"
    else with_arguments (text ^ (if i = 1 then "(" else ", ") ^ argument (Runtime.load block i)) block (i + 1)

  (* The width is that of the keyword, whatever the source has there. *)
  let located (file, line, column) width message =
    "File \"" ^ file ^ "\", line " ^ string_of_int line ^ ", characters " ^ string_of_int column ^ "-"
    ^ string_of_int (column + width) ^ ": " ^ message
end

let exn_slot_name = Runtime.exception_name

let to_string_default = function
  | Out_of_memory -> "Out of memory"
  | Stack_overflow -> "Stack overflow"
  | Match_failure place -> located place 5 "Pattern matching failed"
  | Assert_failure place -> located place 6 "Assertion failed"
  | Undefined_recursive_module place -> located place 6 "Undefined recursive module"
  | e -> with_arguments (exn_slot_name e) (Runtime.exception_arguments e) 1

let register_printer printer = printers := printer :: !printers

open struct
  let rec first_answer e = function
    | printer :: older -> (match printer e with None | (exception _) -> first_answer e older | text -> text)
    | [] -> None

  (* The last resort is the printer that OCaml's `Fun` registers as it starts. It is a loop here, or `vm explain`
     would call every handler that prints its exception unbounded. *)
  let finally_raised = "Fun.Finally_raised: "

  let rec describe prefix e =
    match first_answer e !printers, e with
    | Some text, _ -> prefix ^ text
    | None, Fun.Finally_raised cause -> describe (prefix ^ finally_raised) cause
    | None, _ -> prefix ^ to_string_default e
end

let to_string e = describe "" e

let use_printers e =
  match first_answer e !printers, e with
  | None, Fun.Finally_raised cause -> Some (describe finally_raised cause)
  | answer, _ -> answer

open struct
  let report e = prerr_endline ("Uncaught exception: " ^ to_string e)
end

let print f x = try f x with e -> report e; raise e
let catch f x = try f x with e -> flush stdout; report e; exit 2

(* No backtrace is ever recorded. A program may ask for that, as long as it does not look at one. *)

open struct
  let is_recording = ref false
end

let record_backtrace flag = is_recording := flag
let backtrace_status () = !is_recording
let get_raw_backtrace () = !is_recording
let raise_with_backtrace e _ = raise e

(* A raw backtrace only says whether OCaml's would have entries. *)
let raw_backtrace_entries was_recording =
  if was_recording then Runtime.refuse "backtraces are not recorded" else [||]

let raw_backtrace_length trace = Array.length (raw_backtrace_entries trace)
let backtrace_slots trace = ignore (raw_backtrace_entries trace); None
let raw_backtrace_to_string trace = ignore (raw_backtrace_entries trace); ""
let print_raw_backtrace channel trace = output_string channel (raw_backtrace_to_string trace)
let get_backtrace () = raw_backtrace_to_string (get_raw_backtrace ())
let print_backtrace channel = output_string channel (get_backtrace ())

let default_uncaught_exception_handler e trace =
  prerr_endline ("Fatal error: exception " ^ to_string e);
  print_raw_backtrace stderr trace

[@@@lacks "
  get_callstack set_uncaught_exception_handler backtrace_slots_of_raw_entry get_raw_backtrace_slot
  convert_raw_backtrace_slot get_raw_backtrace_next_slot exn_slot_id string_of_extension_constructor Slot"]
