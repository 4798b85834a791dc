let[@tail_mod_cons] rec merge (xs : int list) ys =
  match xs, ys with
  | [], rest | rest, [] -> rest
  | x :: xs', y :: ys' -> if x <= y then x :: merge xs' ys else y :: merge xs ys'

let rec split xs left right =
  match xs with
  | [] -> (left, right)
  | x :: xs -> split xs (x :: right) left

let rec sort xs =
  match xs with
  | [] | [_] -> xs
  | _ -> let (left, right) = split xs [] [] in merge (sort left) (sort right)

let rec random n seed acc =
  if n = 0 then acc else random (n - 1) (seed * 48271 mod 2147483647) (seed :: acc)

let rec digest xs acc =
  match xs with [] -> acc | x :: xs -> digest xs ((acc * 31 + x) mod 1000003)

let rec repeat times xs acc =
  if times = 0 then acc else repeat (times - 1) xs (digest (sort xs) acc)

let () =
  let arg i = int_of_string Sys.argv.(i) in
  print_int (repeat (arg 2) (random (arg 1) 1 []) 0)
