(* Floats in records and arrays: gravity, a product of matrices, an integral and the Mandelbrot set. *)

type vector = { x : float; y : float; z : float }
type body = { mutable position : vector; mutable velocity : vector; mass : float }

let add a b = { x = a.x +. b.x; y = a.y +. b.y; z = a.z +. b.z }
let scale k a = { x = k *. a.x; y = k *. a.y; z = k *. a.z }
let norm a = sqrt ((a.x *. a.x) +. (a.y *. a.y) +. (a.z *. a.z))

let advance bodies dt =
  Array.iter
    (fun body ->
      Array.iter
        (fun other ->
          if other != body then begin
            let towards = add other.position (scale (-1.) body.position) in
            let distance = norm towards +. 0.1 in
            body.velocity <- add body.velocity (scale (dt *. other.mass /. (distance *. distance *. distance)) towards)
          end)
        bodies)
    bodies;
  Array.iter (fun body -> body.position <- add body.position (scale dt body.velocity)) bodies

let multiply a b =
  let n = Array.length a in
  let product = Array.make_matrix n n 0. in
  for i = 0 to n - 1 do
    for j = 0 to n - 1 do
      let sum = ref 0. in
      for k = 0 to n - 1 do sum := !sum +. (a.(i).(k) *. b.(k).(j)) done;
      product.(i).(j) <- !sum
    done
  done;
  product

let integral f a b steps =
  let width = (b -. a) /. float_of_int steps in
  let rec from i total = if i = steps then total else from (i + 1) (total +. f (a +. (width *. float_of_int i))) in
  width *. from 0 0.

let escapes_after cr ci =
  let zr = ref 0. and zi = ref 0. and rounds = ref 0 in
  while !rounds < 200 && (!zr *. !zr) +. (!zi *. !zi) <= 4. do
    let next = (!zr *. !zr) -. (!zi *. !zi) +. cr in
    zi := (2. *. !zr *. !zi) +. ci;
    zr := next;
    incr rounds
  done;
  !rounds

let () =
  let body i =
    let t = float_of_int i in
    { position = { x = cos t; y = sin t; z = t /. 10. }; velocity = { x = 0.; y = 0.; z = 0. }; mass = 1. +. t }
  in
  let bodies = Array.init 10 body in
  for _ = 1 to 100_000 do advance bodies 1e-6 done;
  Printf.printf "%.6f\n" (norm bodies.(0).position);
  let matrix = Array.init 200 (fun i -> Array.init 200 (fun j -> 1. /. float_of_int (i + j + 1))) in
  let power = ref matrix in
  for _ = 1 to 10 do power := multiply !power matrix done;
  Printf.printf "%.6f\n" !power.(3).(5);
  Printf.printf "%.6f\n" (integral (fun x -> 4. /. (1. +. (x *. x))) 0. 1. 30_000_000);
  let total = ref 0 in
  for row = 0 to 799 do
    for column = 0 to 799 do
      total := !total + escapes_after ((float_of_int column /. 320.) -. 2.) ((float_of_int row /. 320.) -. 1.25)
    done
  done;
  Printf.printf "%d\n" !total
