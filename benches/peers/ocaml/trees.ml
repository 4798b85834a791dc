type tree = Leaf | Node of tree * tree

(* Without the opaque field, the compiler would share one constant block among all the leaves. *)
let rec make depth =
  if depth = 0 then Node (Sys.opaque_identity Leaf, Leaf)
  else Node (make (depth - 1), make (depth - 1))

let rec size = function Leaf -> 0 | Node (left, right) -> 1 + size left + size right

let rec churn times depth acc =
  if times = 0 then acc else churn (times - 1) depth (acc + size (make depth))

let rec rounds depth times acc =
  if depth < 4 then acc else rounds (depth - 2) (times * 4) (churn times depth acc)

let () =
  let depth = int_of_string Sys.argv.(1) in
  let lasting = make depth in
  let total = rounds depth 16 0 in
  print_int (total + size lasting)
