(* Okasaki's insertion. *)
type colour = Red | Black
type tree = Leaf | Node of colour * tree * int * tree

let balance colour left key right =
  match colour, left, key, right with
  | Black, Node (Red, Node (Red, a, x, b), y, c), z, d
  | Black, Node (Red, a, x, Node (Red, b, y, c)), z, d
  | Black, a, x, Node (Red, Node (Red, b, y, c), z, d)
  | Black, a, x, Node (Red, b, y, Node (Red, c, z, d)) ->
    Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))
  | _ -> Node (colour, left, key, right)

let rec add x tree =
  match tree with
  | Leaf -> Node (Red, Leaf, x, Leaf)
  | Node (colour, left, key, right) ->
    if x < key then balance colour (add x left) key right
    else if x > key then balance colour left key (add x right)
    else tree

let insert x tree =
  match add x tree with
  | Node (_, left, key, right) -> Node (Black, left, key, right)
  | Leaf -> assert false

let rec fill n seed tree =
  if n = 0 then tree else fill (n - 1) (seed * 48271 mod 2147483647) (insert seed tree)

let rec depths tree depth =
  match tree with
  | Leaf -> 0
  | Node (_, left, _, right) -> depth + depths left (depth + 1) + depths right (depth + 1)

let rec repeat times size acc =
  if times = 0 then acc else repeat (times - 1) size (acc + depths (fill size times Leaf) 1)

let () =
  let arg i = int_of_string Sys.argv.(i) in
  print_int (repeat (arg 2) (arg 1) 0)
