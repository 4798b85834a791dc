(* The natural map, in constant stack. *)
let[@tail_mod_cons] rec map f = function
  | [] -> []
  | x :: xs -> f x :: map f xs

let () =
  let numbers = List.init 1_000_000 Fun.id in
  Printf.printf "%d\n" (List.length (map succ numbers))
