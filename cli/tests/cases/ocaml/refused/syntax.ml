(* run: *)
(* exit: 1 *)
(* stderr: error[syntax] *)
(* stderr: syntax.ml:6: *)
let fine = 1
let broken = (1 + ) * 2
