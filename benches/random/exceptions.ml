(* Printexc, on exceptions of every shape, while printers are being registered. *)

let () = Random.init (int_of_string Sys.argv.(1))
let pick choices = choices.(Random.int (Array.length choices))

type colour = Red | Mixed of colour * colour | Green | Named of string | Blue
type point = { x : float; y : float }

exception Plain
exception Number of int
exception Pair of (int * string)
exception Two of int * string
exception Scalars of char * bool * unit * float
exception Boxed of int32 * int64 * point * (int -> int) * int ref
exception Containers of int list * string option * int array * bytes
exception Variants of colour * [ `Low | `High | `Level of int ]
exception Fields of { code : int; reason : string; mutable weight : float }
exception Nested of exn * exn
exception Alias = Number

module Outer = struct
  exception Plain
  module Inner = struct exception Deep of string end
end

module Make (_ : sig end) = struct exception Made of int end
module Made = Make (struct end)

let local n = let exception Local of int in Local n
let number () = pick [| 0; -1; max_int; min_int; Random.int 1000 |]
let text () = String.init (Random.int 6) (fun _ -> pick [| 'a'; '"'; '\''; '\\'; '\n'; '\000'; '\200'; ' ' |])
let real () = pick [| 0.; -0.; 1.; 1e100; nan; infinity; neg_infinity; Random.float 100. |]
let place () = (text (), Random.int 100, Random.int 100 - 1)

let rec any () =
  match Random.int 21 with
  | 0 -> pick [| Not_found; Exit; End_of_file; Division_by_zero; Out_of_memory; Stack_overflow |]
  | 1 -> pick [| Plain; Outer.Plain; Sys.Break; Lazy.Undefined; Queue.Empty; Stack.Empty |]
  | 2 -> pick [| Failure (text ()); Invalid_argument (text ()); Sys_error (text ()) |]
  | 3 -> pick [| Match_failure (place ()); Assert_failure (place ()) |]
  | 4 -> Number (number ())
  | 5 -> Pair (number (), text ())
  | 6 -> Two (number (), text ())
  | 7 -> Scalars (Char.chr (Random.int 256), Random.bool (), (), real ())
  | 8 -> Boxed (1l, 2L, { x = 1.; y = real () }, succ, ref 0)
  | 9 ->
    let bytes = Bytes.of_string (text ()) in
    Containers (pick [| []; [ 1 ] |], pick [| None; Some "" |], pick [| [||]; [| 1 |] |], bytes)
  | 10 -> Variants (pick [| Red; Green; Blue; Named ""; Mixed (Red, Red) |], pick [| `Low; `High; `Level 1 |])
  | 11 -> Fields { code = number (); reason = text (); weight = real () }
  | 12 -> Nested (any (), any ())
  | 13 -> Alias (number ())
  | 14 -> Outer.Inner.Deep (text ())
  | 15 -> Made.Made (number ())
  | 16 -> local (number ())
  | 17 -> Fun.Finally_raised (any ())
  | 18 -> (try ignore [||].(number ()); Exit with e -> e)
  | 19 -> (try ignore (Sys.is_directory ("/no/such/" ^ String.escaped (text ()))); Exit with e -> e)
  | _ -> (try Fun.protect ~finally:(fun () -> raise (any ())) (fun () -> Exit) with e -> e)

let register id =
  let answers = Printexc.exn_slot_name (any ()) and fails = Printexc.exn_slot_name (any ()) in
  Printexc.register_printer (fun e ->
    Printf.printf "<%d>" id;
    let name = Printexc.exn_slot_name e in
    if name = fails then raise e else if name = answers then Some (Printf.sprintf "printer %d" id) else None)

let () =
  for round = 1 to 2000 do
    if round mod 250 = 0 then register (round / 250);
    let e = any () in
    let custom = Option.value (Printexc.use_printers e) ~default:"none" in
    List.iter (Printf.printf "%s | ") Printexc.[ exn_slot_name e; to_string_default e; to_string e; custom ];
    try raise e with caught ->
      let trace = Printexc.get_raw_backtrace () in
      Printexc.print_backtrace stdout;
      Printf.printf "%b %S %d " (Printexc.backtrace_status ()) (Printexc.get_backtrace ())
        (Printexc.raw_backtrace_length trace);
      try Printexc.raise_with_backtrace caught trace with again -> Printf.printf "%b\n" (again == e)
  done
