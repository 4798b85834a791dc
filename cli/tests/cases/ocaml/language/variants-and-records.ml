(* run: *)
(* expect: 0 *)
(* expect: 12 *)
(* expect: 6 *)
(* expect: 20 *)
(* expect: 2 *)
(* expect: 1 7 10 2 *)
(* expect: abc *)
(* expect: nothing *)
(* expect: 1 *)
(* expect: xy *)
(* quiet: *)
type shape = Point | Circle of int | Box of int * int | Pair of (int * int) | Named of { name : string; mutable size : int }
type point = { x : int; mutable y : int }
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

let area = function
  | Point -> 0
  | Circle r -> 3 * r * r
  | Box (w, h) -> w * h
  | Pair both -> fst both * snd both
  | Named { size; _ } -> size

let rec insert x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, v, r) when x < v -> Node (insert x l, v, r)
  | Node (l, v, r) -> Node (l, v, insert x r)

let rec elements = function Leaf -> [] | Node (l, v, r) -> elements l @ (v :: elements r)
let describe = function `Nothing -> "nothing" | `One n -> string_of_int n | `Two (a, b) -> a ^ b

let () =
  let named = Named { name = "n"; size = 1 } in
  (match named with Named n -> n.size <- n.size + String.length n.name | _ -> ());
  List.iter (fun s -> Printf.printf "%d\n" (area s)) [ Point; Circle 2; Box (2, 3); Pair (4, 5); named ];
  let p = { y = 2; x = 1 } in
  let q = { p with x = 10 } in
  p.y <- 7;
  let { x; y = other } = q in
  Printf.printf "%d %d %d %d\n" p.x p.y x other;
  print_endline (String.concat "" (elements (List.fold_right insert [ "b"; "c"; "a" ] Leaf)));
  let both = ("x", "y") in
  List.iter (fun v -> print_endline (describe v)) [ `Nothing; `One 1; `Two both ]
