(* run: *)
(* expect: 300000 *)
(* quiet: *)
(* The listing is from Allain, Bour, Clément, Pottier and Scherer (POPL 2025), as printed. *)
type 'a tree = Empty | Node of 'a tree * 'a * 'a tree

let[@tail_mod_cons] rec tree_of_list = function
| [] -> Empty
| x :: xs -> Node(Empty, x, tree_of_list xs)

(* The driver. *)
let long = List.init 300_000 Fun.id
let rec depth n = function Empty -> n | Node (_, _, right) -> depth (n + 1) right
let () = Printf.printf "%d\n" (depth 0 (tree_of_list long))
