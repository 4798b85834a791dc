(* The pieces that the compiler puts a call of `printf` together from. *)

open struct
  external is_int : 'a -> bool = "is_int"
  external length : string -> int = "%string_length"

  let repeated code count =
    let text = Runtime.new_string (max count 0) in
    for i = 1 to count do Runtime.store text i code done;
    text
end

(* Text goes to a channel, which is a number, or to one of these. *)
type sink = {
  sink_channel : out_channel option;
  mutable sink_pieces : string list;
  mutable sink_length : int;
}

let stdout = stdout
let stderr = stderr
let holding channel = { sink_channel = channel; sink_pieces = []; sink_length = 0 }
let collector () = holding None

let collected sink =
  let total = ref 0 in
  let rec measure = function [] -> () | piece :: rest -> total := !total + length piece; measure rest in
  measure sink.sink_pieces;
  let text = Runtime.new_string !total in
  let rec fill stop = function
    | [] -> text
    | piece :: rest -> Runtime.put text (stop - length piece) piece; fill (stop - length piece) rest
  in
  fill !total sink.sink_pieces

let release sink =
  match sink.sink_channel with
  | None -> ()
  | Some channel ->
    output_string channel (collected sink);
    sink.sink_pieces <- []

let flush sink =
  if is_int sink then flush sink
  else begin
    release sink;
    sink.sink_length <- 0;
    match sink.sink_channel with Some channel -> flush channel | None -> ()
  end

(* OCaml's formatters hold text back until it fills a line, which shows when a program also prints
   in other ways. *)
let margin = 78

let hold sink text width =
  sink.sink_pieces <- text :: sink.sink_pieces;
  sink.sink_length <- sink.sink_length + width;
  if sink.sink_length >= margin then release sink

let add sink text = if is_int sink then output_string sink text else hold sink text (length text)
let break_line sink = hold sink "\n" 0
let end_line sink = break_line sink; flush sink

(* OCaml flushes them after all the program's own hooks. *)
let flushed_at_exit channel =
  let sink = holding (Some channel) and earlier = !Runtime.hooks in
  Runtime.hooks := [];
  at_exit (fun () -> flush sink);
  Runtime.hooks := earlier @ !Runtime.hooks;
  sink

let std_formatter = flushed_at_exit stdout
let err_formatter = flushed_at_exit stderr

(* Conversions. *)

let decimal = string_of_int
let boolean = string_of_bool
let character c = repeated (int_of_char c) 1

let escaped quote c =
  let code = int_of_char c in
  match c with
  | '\n' -> "\\n"
  | '\t' -> "\\t"
  | '\r' -> "\\r"
  | '\b' -> "\\b"
  | _ when c = '\\' || c = quote -> "\\" ^ character c
  | ' ' .. '~' -> character c
  | _ -> "\\" ^ decimal (code / 100) ^ decimal (code / 10 mod 10) ^ decimal (code mod 10)

let escaped_string text =
  let sink = collector () in
  for i = 1 to length text do add sink (escaped '"' (char_of_int (Runtime.load text i))) done;
  collected sink

let quoted_string text = "\"" ^ escaped_string text ^ "\""
let quoted_character c = "'" ^ escaped '\'' c ^ "'"

(* `n` as 63 bits without a sign. `ten` is the code of that digit. *)
let digits base ten n =
  let rec before later n =
    let quotient = (n lsr 1) / (base / 2) in
    let digit = n - (quotient * base) in
    let text = repeated (if digit < 10 then 48 + digit else ten + digit - 10) 1 ^ later in
    if quotient = 0 then text else before text quotient
  in
  before "" n

let unsigned n = digits 10 0 n
let octal n = digits 8 0 n
let lower_hexadecimal n = digits 16 (int_of_char 'a') n
let upper_hexadecimal n = digits 16 (int_of_char 'A') n

(* What flags, precision and width do to the text of a conversion, in that order. *)

let character_at text i = if i < length text then char_of_int (Runtime.load text (i + 1)) else ' '
let signed sign text = if character_at text 0 = '-' then text else sign ^ text
let with_base prefix text = if character_at text 0 = '0' then text else prefix ^ text

let insert piece at text =
  Runtime.slice "" text 0 at ^ piece ^ Runtime.slice "" text at (length text - at)

(* Of a sign or a `0x`. The `0` of an octal number counts as a digit. *)
let prefix_length text =
  match character_at text 0, character_at text 1 with
  | ('-' | '+' | ' '), _ -> 1
  | _, ('x' | 'X') -> 2
  | _ -> 0

let grouped text =
  let rec before at text = if at > prefix_length text then before (at - 3) (insert "_" at text) else text in
  before (length text - 3) text

let with_zeros count text = insert (repeated (int_of_char '0') count) (prefix_length text) text
let with_precision least text = with_zeros (abs least + prefix_length text - length text) text

(* A negative width aligns to the left, whatever the flags say. *)
let right_aligned width text =
  let spaces = repeated (int_of_char ' ') (abs width - length text) in
  if width < 0 then text ^ spaces else spaces ^ text

let left_aligned width text = right_aligned (-abs width) text
let zero_filled width text = if width < 0 then right_aligned width text else with_zeros (width - length text) text
