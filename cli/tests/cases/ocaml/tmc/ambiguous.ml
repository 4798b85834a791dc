(* run: *)
(* exit: 1 *)
(* stderr: error[ambiguous-tmc] *)
(* stderr: ambiguous.ml:9:69 *)
(* run: --no-tmc *)
(* quiet: *)
type t = Leaf | Node of t * t

let[@tail_mod_cons] rec never_called t = if t = Leaf then Leaf else Node (never_called t, never_called t)
