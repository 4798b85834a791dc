(* run: *)
(* expect: 213123123 *)
(* expect: 212121 *)
(* expect: 1231231212 *)
(* expect: 212133 *)
(* expect: 020102 *)
(* expect: 312312321 *)
(* expect: 321 *)
(* expect: 123 *)
(* stderr: keeps a frame under `try` *)
(* OCaml's direct variant and its destination-passing one do not go in the same order. *)
type t = Leaf | One of t | Three of int * int * t | Both of t * t

let p n = print_int n; n
let line _ = print_newline ()
let[@tail_mod_cons] rec flat n = if n = 0 then Leaf else Three (p 1, p 2, flat (p 3 - 4 + n))
let[@tail_mod_cons] rec nested n = if n = 0 then [] else p 1 :: p 2 :: nested (n - 1)

let[@tail_mod_cons] rec branching n =
  p 1 :: (if p 2 > n then [] else if n = 2 then branching 1 else p 3 :: branching (n - 1))

let[@tail_mod_cons] rec beside n =
  if n = 0 then Leaf else Both (Three (p 1, p 2, beside (n - 1)), (beside [@tailcall]) (p 3 - 3))

let[@tail_mod_cons] rec joined n =
  let go k = p k :: p 0 :: joined (n - 1) in
  if n = 0 then [] else if n = 1 then go 1 else go 2

let[@tail_mod_cons] rec handled n = if n = 0 then [] else p 1 :: (try p 2 :: p 3 :: handled (n - 1) with Exit -> [])
let[@tail_mod_cons] rec bound n = if n = 0 then [] else p n :: (let rest = bound (n - 1) in rest)
let rec plain n = if n = 0 then [] else p n :: plain (n - 1)

let () =
  line (flat 3);
  line (nested 3);
  line (branching 4);
  line (beside 2);
  line (joined 3);
  line (handled 3);
  line (bound 3);
  line (plain 3)
