(* run: *)
(* expect: abc *)
(* expect: 2 5 false *)
(* expect: -1 3 *)
(* quiet: *)
type person = { name : string; age : int }
type pet = { legs : int; name : string }
type a = Leaf | Node of int * a
type b = Leaf of int | Node of (int * b)
type state = Empty | Full | CONS of int * int | Raised of int

exception Empty

let person_name (p : person) = p.name
let renamed (p : person) = { p with name = "c" }
let rec length (t : a) = match t with Leaf -> 0 | Node (_, rest) -> 1 + length rest
let first = function Leaf n -> n | Node both -> fst both
let is_node (t : a) = match t with Node _ -> true | Leaf -> false
let take (s : state) = match s with Empty -> raise Empty | Raised n | CONS (n, _) -> n | Full -> 0

let () =
  let p = { name = "a"; age = 1 } and q = { legs = 4; name = "b" } in
  let ({ name; _ } : person) = renamed p in
  print_endline (person_name p ^ q.name ^ name);
  Printf.printf "%d %d %b\n" (length (Node (1, Node (2, Leaf)))) (first (Node (5, Leaf 6))) (is_node Leaf);
  Printf.printf "%d %d\n" (try take Empty with Empty -> -1) (take (try Raised 3 with _ -> CONS (1, 2)))
