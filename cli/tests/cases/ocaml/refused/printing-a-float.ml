(* run: *)
(* exit: 1 *)
(* stderr: printing-a-float.ml:5:14 *)
(* stderr: printing-a-float.ml:6:13 *)
let unused = print_float 1.
let other = Printf.printf "%f" 1.
