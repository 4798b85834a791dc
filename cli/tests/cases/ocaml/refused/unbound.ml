(* run: *)
(* exit: 1 *)
(* stderr: unbound value `lenght` *)
(* stderr: did you mean `length`? *)
(* stderr: unbound constructor `Nod` *)
(* stderr: unbound record field `nmae` *)
type t = Node of { name : int }
let length = 1
let () = ignore (lenght, Nod, fun r -> r.nmae)
