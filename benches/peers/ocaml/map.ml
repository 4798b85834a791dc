let[@tail_mod_cons] rec map_tmc f = function
  | [] -> []
  | x :: xs -> let y = f x in y :: map_tmc f xs

let rec map_nontail f = function
  | [] -> []
  | x :: xs -> let y = f x in y :: map_nontail f xs

let succ n = n + 1
let rec upto n acc = if n = 0 then acc else upto (n - 1) (n :: acc)
let rec sum xs acc = match xs with [] -> acc | x :: xs -> sum xs (acc + x)

let rec repeat map times xs last =
  if times = 0 then sum !last 0
  else (last := map succ xs; repeat map (times - 1) xs last)

let () =
  let arg i = int_of_string Sys.argv.(i) in
  print_int (repeat (if arg 1 = 1 then map_tmc else map_nontail) (arg 3) (upto (arg 2) []) (ref []))
