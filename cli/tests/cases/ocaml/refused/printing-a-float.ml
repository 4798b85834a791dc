(* run: *)
(* exit: 1 *)
(* stderr: printing-a-float.ml:4:14 *)
let unused = print_float 1.
