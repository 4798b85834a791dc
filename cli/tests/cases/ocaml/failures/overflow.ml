(* run: *)
(* exit: 3 *)
(* stderr: times in `copy` *)
(* stderr: mark `copy` with `[@tail_mod_cons]` *)
(* run: library *)
(* exit: 3 *)
(* stderr: this is in `List.fold_right` *)
let rec copy = function [] -> [] | x :: xs -> x :: copy xs

let () =
  let long = List.init 1_000_000 Fun.id in
  try ignore (if Array.length Sys.argv > 1 then List.fold_right List.cons long [] else copy long)
  with Not_found -> ()
