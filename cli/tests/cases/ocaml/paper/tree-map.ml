(* run: *)
(* expect: true *)
(* quiet: *)
(* The listing is from Allain, Bour, Clément, Pottier and Scherer (POPL 2025), as printed. *)
type 'a tree = Leaf of 'a | Node of 'a tree * 'a tree

let[@tail_mod_cons] rec map f = function
| Leaf v -> Leaf (f v)
| Node(t1, t2) -> Node(map f t1, (map[@tailcall]) f t2)

(* The driver. *)
let long = List.init 300_000 Fun.id
let comb f = List.fold_left (fun tree n -> Node (Leaf (f n), tree)) (Leaf (f 0)) long
let () = Printf.printf "%b\n" (map succ (comb Fun.id) = comb succ)
