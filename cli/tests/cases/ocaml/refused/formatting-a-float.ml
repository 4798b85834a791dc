(* run: *)
(* exit: 1 *)
(* stderr: formatting-a-float.ml:4:13 *)
let other = Printf.printf "%f" 1.
