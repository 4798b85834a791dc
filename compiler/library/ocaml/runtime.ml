(* What the compiler's own output needs. It works on the machine's values, which no OCaml type
   describes: field 0 of a block is its tag, and an empty string or array is its tag alone. *)

exception Match_failure of (string * int * int)
exception Assert_failure of (string * int * int)
exception Invalid_argument of string
exception Failure of string
exception Division_by_zero
exception Stack_overflow
exception Undefined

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

type 'a ref = { mutable contents : 'a }

(* Strings and arrays. Positions count from 0. *)

let new_block tag length =
  if length == 0 then tag
  else
    let block = make_block length in
    store block 0 tag;
    block

let new_string length = new_block (string_tag ()) length

let copy source from target at length =
  for i = 1 to length do store target (at + i) (load source (from + i)) done

let put target at piece = copy piece 0 target at (size piece)

let slice tag source from length =
  let target = new_block tag length in
  copy source from target 0 length;
  target

let duplicate block = slice (load block 0) block 0 (size block)

let join tag a b =
  let both = new_block tag (size a + size b) in
  put both 0 a;
  put both (size a) b;
  both

let out_of_bounds = Invalid_argument "index out of bounds"

(* Comparison. What is left to compare waits on the heap, so values may be of any depth. *)

let has_tag value tag = 0 < size value && load value 0 == tag
let sign a b = if a < b then -1 else if a == b then 0 else 1

(* `==`, as 0 or 1. A character is a block here, and a closure is built anew wherever it is named. *)
let distinctness a b =
  if a == b then 0
  else if size a == 0 || not (has_tag b (load a 0)) then 1
  else if load a 0 == char_tag () then (if load a 1 == load b 1 then 0 else 1)
  else if not (is_closure a && load a 1 == load b 1) then 1
  else if load a 2 == environment_tag () then 0
  else refuse "the identity of two closures of one function is not kept"

type purpose = For_equality | For_order | For_total_order
type 'a remaining = Nothing_remains | Fields_remain of 'a * 'a * int * 'a remaining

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
  if purpose == For_equality then 1
  else if rank a < 0 || rank b < 0 then depends_on_types ()
  else if rank a == rank b then agreed_order a 0 b 0 0
  else sign (rank a) (rank b)

let rec characters a b i =
  if size a < i || size b < i then sign (size a) (size b)
  else if load a i == load b i then characters a b (i + 1)
  else sign (load a i) (load b i)

let rec values purpose a b rest =
  if a == b && (size a == 0 || purpose == For_total_order) then resume purpose rest
  else if is_int a then sign a b
  else if size a == 0 && size b == 0 then constructors purpose a b
  else if size a == 0 || size b == 0 then sign (size a) (size b)
  else if load a 0 == string_tag () then
    (match characters a b 1 with 0 -> resume purpose rest | other -> other)
  else if is_closure a then
    if purpose == For_total_order && distinctness a b == 0 then resume purpose rest
    else invalid_arg "compare: functional value"
  else if load a 0 == suspended_tag () || load b 0 == suspended_tag () then
    refuse "lazy values cannot be compared before they are forced"
  else if not (load a 0 == load b 0) then constructors purpose a b
  else if not (size a == size b) then sign (size a) (size b)
  else fields purpose a b 1 rest

and fields purpose a b i rest =
  let x = load a i and y = load b i in
  if i == size a then values purpose x y rest
  else if not (is_int x) then values purpose x y (Fields_remain (a, b, i + 1, rest))
  else if x == y then fields purpose a b (i + 1) rest
  else sign x y

and resume purpose = function
  | Nothing_remains -> 0
  | Fields_remain (a, b, i, rest) -> fields purpose a b i rest

let difference a b = values For_equality a b Nothing_remains
let order a b = values For_order a b Nothing_remains
let compare a b = if is_int a then sign a b else values For_total_order a b Nothing_remains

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
