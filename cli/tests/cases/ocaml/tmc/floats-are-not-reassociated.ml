(* run: --extended-tmc *)
(* expect: 1. *)
(* stderr: arithmetic on floats is left alone: in another order, it would round differently *)
(* From the left, the sum would be 0. *)
let[@tail_mod_arith] rec sum = function [] -> 0. | x :: xs -> x +. sum xs
let () = print_endline (string_of_float (sum [ 1.; 1e100; -1e100 ]))
