let rec split = function [] -> ([], []) | (x, y) :: l -> let xs, ys = split l in (x :: xs, y :: ys)
let rec length = function [] -> 0 | _ :: l -> 1 + length l

let rec all_some = function
  | [] -> Some []
  | None :: _ -> None
  | Some x :: l -> (match all_some l with Some xs -> Some (x :: xs) | None -> None)

let apply k v = k v
let rec down n = if n = 0 then [] else n :: apply down (n - 1)

type tree = Leaf | Node of tree * tree
let rec mirror = function Leaf -> Leaf | Node (l, r) -> Node (mirror r, mirror l)

let sum l = List.fold_right ( + ) l 0
let rec flatten = function [] -> [] | l :: r -> l @ flatten r
let rec lines () = try let l = read_line () in l :: lines () with End_of_file -> []
let rec backwards f = function [] -> [] | x :: l -> let r = backwards f l in f x :: r
