(* The natural map, which overflows. To cure it, write `let[@tail_mod_cons] rec map`. *)
let rec map f = function
  | [] -> []
  | x :: xs -> f x :: map f xs

let () =
  let numbers = List.init 1_000_000 Fun.id in
  Printf.printf "%d\n" (List.length (map succ numbers))
