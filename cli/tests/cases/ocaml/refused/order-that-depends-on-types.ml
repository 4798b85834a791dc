(* run: *)
(* exit: 4 *)
(* stderr: refused: the order of these two constructors depends on types *)
type a = X | Y
type b = Y | X
let () = print_int (compare (X : a) Y)
