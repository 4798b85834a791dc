(* What the compiler's own output needs. It works on the machine's values, which no OCaml type
   describes: field 0 of a block is its tag, and an empty string or array is its tag alone. Only the
   functions for bytes reach into a string, and only a pattern into a character. *)

exception Match_failure of (string * int * int)
exception Assert_failure of (string * int * int)
exception Invalid_argument of string
exception Failure of string
exception Division_by_zero
exception Stack_overflow
exception Not_found
exception End_of_file
exception Out_of_memory
exception Sys_error of string
exception Sys_blocked_io
exception Undefined_recursive_module of (string * int * int)
exception Undefined

type 'a ref = { mutable contents : 'a }
type purpose = For_equality__ | For_equivalence__ | For_less__ | For_greater__ | For_total_order__
type 'a remaining = Nothing_remains__ | Fields_remain__ of 'a * 'a * int * 'a remaining

(* How OCaml keeps a value. The integers are its own for a constant, its tag for a block, and the hash
   of a polymorphic variant's name. A `Record__` whose values are all floats may be flat as well. *)
type layout =
  | Unknown_layout__ | Immediate__ of int | Boxed__ of int | Inline_record__ of int
  | Polymorphic__ of int | Float_record__ | Record__

external ( + ) : int -> int -> int = "%addint"
external ( - ) : int -> int -> int = "%subint"
external ( < ) : int -> int -> bool = "less"
external ( == ) : 'a -> 'b -> bool = "same"
external ( && ) : bool -> bool -> bool = "%sequand"
external ( || ) : bool -> bool -> bool = "%sequor"
external not : bool -> bool = "%boolnot"
external raise : exn -> 'a = "%raise"
external invalid_arg : string -> 'a = "invalid_arg"
external refuse : string -> 'a = "refuse"
external is_int : 'a -> bool = "is_int"
external size : 'a -> int = "%array_length"
external load : 'a -> int -> 'b = "load"
external store : 'a -> int -> 'b -> unit = "store"
external make_block : int -> 'a = "make_block"
external globals : unit -> 'a = "global"
external rank : 'a -> int = "rank"
external place : 'a -> int -> int * int = "place"
external is_closure : 'a -> bool = "is_closure"
external string_tag : unit -> 'a = "string_tag"
external char_tag : unit -> 'a = "char_tag"
external suspended_tag : unit -> 'a = "suspended_tag"
external forced_tag : unit -> 'a = "forced_tag"
external environment_tag : unit -> 'a = "environment_tag"
external export_tag : unit -> 'a = "export_tag"
external array_tag : unit -> 'a = "array_tag"
external int32_tag : unit -> 'a = "int32_tag"
external int64_tag : unit -> 'a = "int64_tag"
external is_char : 'a -> bool = "is_char"
external code : char -> int = "code_of_char"

(* A float or an int64 is two halves, the upper one with its sign. An int32 has only that. Most floats
   are no blocks to `size` and `load`. *)

external high : 'a -> int = "%field0"
external low : 'a -> int = "%field1"
external is_float : 'a -> bool = "is_float"
external float_high : float -> int = "float_high"
external float_low : float -> int = "float_low"
external make_float : int -> int -> float = "make_float"
external make_int64 : int -> int -> int64 = "make_int64"
external make_int32 : int -> int32 = "make_int32"
external float_eq : float -> float -> bool = "float_eq"
external float_lt : float -> float -> bool = "float_lt"
external float_fixed : float -> int -> string = "float_fixed"
external float_scientific : float -> int -> string = "float_scientific"
external float_general : float -> int -> string = "float_general"

(* The system. What fails gives `[]`. *)

external clock : unit -> int = "clock"
external random_seed : unit -> int = "random_seed"
external system_error : unit -> string = "system_error"
external kind_of_file : string -> int = "file_kind"

(* 0 for none, 1 for a regular file, 2 for a folder, and 3 for any other. *)
let file_kind path = let kind = kind_of_file path in if is_int kind then kind else 0

(* Strings. Positions count from 0. *)

external new_string : int -> string = "make_bytes"
external byte : string -> int -> int = "load_byte"
external set_byte : string -> int -> int -> unit = "store_byte"
external copy_bytes : string -> int -> string -> int -> int -> unit = "copy_bytes"
external compare_bytes : string -> string -> int = "compare_bytes"

let max_string_length = 0xffff_ffff

(* The compiler puts a long literal together with these two. *)
let blank_string length = new_string length
let put target at piece = if 0 < size piece then copy_bytes piece 0 target at (size piece)

(* Repeats the bytes from `from` to `next` until `stop`, twice as many each time. *)
let rec repeat_bytes text from next stop =
  let count = if stop - next < next - from then stop - next else next - from in
  copy_bytes text from text next count;
  if next + count < stop then repeat_bytes text from (next + count) stop

let sub_string text from length =
  let part = new_string length in
  copy_bytes text from part 0 length;
  part

(* Arrays and records. Positions count from 0. *)

let new_block tag length =
  if length == 0 then tag
  else
    let block = make_block length in
    store block 0 tag;
    block

external copy : 'a -> int -> 'b -> int -> int -> unit = "copy_fields"

let slice tag source from length =
  let target = new_block tag length in
  copy source from target 0 length;
  target

let duplicate block = slice (load block 0) block 0 (size block)

let join tag a b =
  let both = new_block tag (size a + size b) in
  copy a 0 both 0 (size a);
  copy b 0 both (size a) (size b);
  both

(* For `let rec`. *)
let overwrite blank value =
  store blank 0 (load value 0);
  copy value 0 blank 0 (size value)

let out_of_bounds = Invalid_argument "index out of bounds"

(* Comparison. What is left to compare waits on the heap, so values may be of any depth. Under
   an existential type, the two may be of different types. *)

let has_tag value tag = 0 < size value && load value 0 == tag
let sign a b = if a < b then -1 else if a == b then 0 else 1

(* `==`, as 0 or 1. A closure is built anew wherever it is named, and so is a character if the
   program is run as the DataLang that it prints as. *)
let distinctness a b =
  if a == b then 0
  else if size a == 0 || not (has_tag b (load a 0)) then 1
  else if load a 0 == char_tag () then (if load a 1 == load b 1 then 0 else 1)
  else if not (is_closure a && load a 1 == load b 1) then 1
  else if load a 2 == environment_tag () then 0
  else refuse "the identity of two closures of one function is not kept"

let depends_on_types () = refuse "the order of these two constructors depends on types"

(* For two constructors of one rank, the order in all the types that have both. `place a i` is the
   number of the `i`th type that has `a`, and where it has it. Types come in rising order. *)
let rec agreed_order a i b j order =
  let x = place a i and y = place b j in
  if size x == 0 || size y == 0 then (if order == 0 then depends_on_types () else order)
  else if load x 1 < load y 1 then agreed_order a (i + 1) b j order
  else if load y 1 < load x 1 then agreed_order a i b (j + 1) order
  else if order + sign (load x 2) (load y 2) == 0 then depends_on_types ()
  else agreed_order a (i + 1) b (j + 1) (sign (load x 2) (load y 2))

(* What no variant type declares has a negative rank. *)
let constructors purpose a b =
  if purpose == For_equality__ || purpose == For_equivalence__ then 1
  else if rank a < 0 || rank b < 0 then depends_on_types ()
  else if rank a == rank b then agreed_order a 0 b 0 0
  else sign (rank a) (rank b)

let rec values purpose a b rest =
  if is_int a && is_int b then (if a == b then resume purpose rest else sign a b)
  else if a == b && (purpose == For_total_order__ || purpose == For_equivalence__) then resume purpose rest
  else if size a == 0 || size b == 0 then
    if is_float a && is_float b then floats purpose a b rest
    else if a == b then resume purpose rest
    else if 0 < size a + size b then sign (size a) (size b)
    else if is_char a && is_char b then sign (code a) (code b)
    else constructors purpose a b
  else if load a 0 == string_tag () && load b 0 == string_tag () then
    (match compare_bytes a b with 0 -> resume purpose rest | other -> other)
  else if is_float a && is_float b then floats purpose a b rest
  (* A closure starts with a function, and finding out for sure takes a search. *)
  else if size a == 2 && not (load a 0 == string_tag () || is_int (load a 1)) && size (load a 1) == 0 && is_closure a && is_closure b then
    if (purpose == For_total_order__ || purpose == For_equivalence__) && distinctness a b == 0 then
      resume purpose rest
    else invalid_arg "compare: functional value"
  else if load a 0 == suspended_tag () || load b 0 == suspended_tag () then
    refuse "lazy values cannot be compared before they are forced"
  else if not (load a 0 == load b 0) then constructors purpose a b
  else if not (size a == size b) then sign (size a) (size b)
  else fields purpose a b 1 rest

(* To `compare`, nan is the least float. To the others it is whatever makes their test fail. *)
and floats purpose a b rest =
  if float_lt a b then -1
  else if float_lt b a then 1
  else if float_eq a b then resume purpose rest
  else if purpose == For_greater__ then -1
  else if purpose == For_equality__ || purpose == For_less__ || float_eq a a then 1
  else if float_eq b b then -1
  else resume purpose rest

and fields purpose a b i rest =
  let x = load a i and y = load b i in
  if i == size a then values purpose x y rest
  else if is_int x && is_int y then (if x == y then fields purpose a b (i + 1) rest else sign x y)
  else if x == y && size x == 0 && not (is_float x) then fields purpose a b (i + 1) rest
  else values purpose x y (Fields_remain__ (a, b, i + 1, rest))

and resume purpose = function
  | Nothing_remains__ -> 0
  | Fields_remain__ (a, b, i, rest) -> fields purpose a b i rest

(* These are small enough for native code to inline, so two numbers are compared in place. *)
let sign_or if_nan a b = if float_lt a b then -1 else if float_lt b a then 1 else if float_eq a b then 0 else if_nan
let difference a b = if is_float a && is_float b then sign_or 1 a b else values For_equality__ a b Nothing_remains__
let order_or_above a b = if is_float a && is_float b then sign_or 1 a b else values For_less__ a b Nothing_remains__

let order_or_below a b =
  if is_float a && is_float b then sign_or (-1) a b else values For_greater__ a b Nothing_remains__

let compare a b =
  if is_int a && is_int b then sign a b
  else if is_float a && is_float b then floats For_total_order__ a b Nothing_remains__
  else values For_total_order__ a b Nothing_remains__

(* `compare a b = 0`, which holds or not whatever the order of two constructors is. *)
let equivalent a b = if is_int a then a == b else values For_equivalence__ a b Nothing_remains__ == 0

external known_layout : 'a -> layout = "layout"

let layout value = let found = known_layout value in if is_int found then Unknown_layout__ else found

(* A suspension that raises goes on raising the same exception. *)
let force suspension =
  let contents = load suspension 1 in
  if load suspension 0 == forced_tag () then contents
  else begin
    store suspension 1 (fun () -> raise Undefined);
    match contents () with
    | value ->
      store suspension 0 (forced_tag ());
      store suspension 1 value;
      value
    | exception e ->
      store suspension 1 (fun () -> raise e);
      raise e
  end

let exceptions = { contents = 0 }

let new_exception () =
  exceptions.contents <- exceptions.contents + 1;
  exceptions.contents

external local_exception_tag : unit -> 'a = "local_exception_tag"

(* Of an exception's tag: its name, and whether its arguments are in a block of their own. *)
external describe : 'a -> string * bool = "name"

let unnumbered e = if has_tag e (local_exception_tag ()) then load e 2 else e

let exception_name e =
  let e = unnumbered e in
  if e == Undefined then "CamlinternalLazy.Undefined"
  else if e == Stack_overflow then "Stack_overflow"
  else load (describe (if size e == 0 then e else load e 0)) 1

let exception_arguments e =
  let e = unnumbered e in
  if 0 < size e && load (describe (load e 0)) 2 then load e 1 else e

(* Ending. A hook runs once, however often the program starts to end. One that is registered
   meanwhile waits for the next such start. *)

let hooks = { contents = [] }
let at_exit hook = hooks.contents <- { contents = hook } :: hooks.contents

let rec run_hooks = function
  | [] -> ()
  | cell :: rest ->
    let hook = cell.contents in
    cell.contents <- (fun () -> ());
    if rest == [] then hook () else (hook (); run_hooks rest)

(* The top level may have failed before it came to define `hooks`. *)
let run_at_exit () = if 0 < size (globals ()) && 0 < size hooks then run_hooks hooks.contents

(* `--entry`. The block holds a function and then its arguments. *)

let operand call i =
  let value = load call i in
  if has_tag value (export_tag ()) then load (globals ()) (load value 1) else value

let rec apply_from f call i =
  if i == size call then f (operand call i) else apply_from (f (operand call i)) call (i + 1)

let enter call =
  let f = operand call 1 in
  if 1 < size call then apply_from f call 2 else if is_closure f then f () else f
