type expr = X | Num of int | Add of expr * expr | Mul of expr * expr | Sin of expr | Cos of expr

let add a b =
  match a, b with
  | Num 0, e | e, Num 0 -> e
  | Num m, Num n -> Num (m + n)
  | _ -> Add (a, b)

let mul a b =
  match a, b with
  | Num 0, _ | _, Num 0 -> Num 0
  | Num 1, e | e, Num 1 -> e
  | Num m, Num n -> Num (m * n)
  | _ -> Mul (a, b)

let rec derive = function
  | X -> Num 1
  | Num _ -> Num 0
  | Add (a, b) -> add (derive a) (derive b)
  | Mul (a, b) -> add (mul (derive a) b) (mul a (derive b))
  | Sin a -> mul (derive a) (Cos a)
  | Cos a -> mul (mul (Num (-1)) (derive a)) (Sin a)

let rec size = function
  | X | Num _ -> 1
  | Add (a, b) | Mul (a, b) -> 1 + size a + size b
  | Sin a | Cos a -> 1 + size a

let rec nth n e = if n = 0 then e else nth (n - 1) (derive e)

let rec repeat times order e acc =
  if times = 0 then acc else repeat (times - 1) order e (acc + size (nth order e))

let () =
  let arg i = int_of_string Sys.argv.(i) in
  print_int (repeat (arg 2) (arg 1) (Mul (Sin (Mul (X, X)), Cos (Add (X, Num 3)))) 0)
