let rec fold f acc = function [] -> acc | x :: xs -> fold f (f acc x) xs
let add a b = a + b
let rec upto n acc = if n = 0 then acc else upto (n - 1) (n :: acc)

let rec repeat times xs acc =
  if times = 0 then acc else repeat (times - 1) xs (fold add acc xs)

let () =
  let arg i = int_of_string Sys.argv.(i) in
  print_int (repeat (arg 2) (upto (arg 1) []) 0)
