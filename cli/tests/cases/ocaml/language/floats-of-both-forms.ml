(* run: *)
(* expect: 2098 2098 2098 2098 *)
(* expect: false true true 0 -1 *)
(* expect: 0x1p-1 0x1p+99 0x1p-98 *)
(* The machine keeps a float in a word or in a block, by its exponent. Nothing may tell which. *)
let powers = Array.init 2098 (fun i -> ldexp 1. (i - 1074))
let count holds = Array.fold_left (fun n x -> if holds x then n + 1 else n) 0 powers
let below a b = a < b
let table = Hashtbl.create 16
let () = Array.iter (fun x -> Hashtbl.replace table (x, [ x ]) ()) powers

let () =
  Printf.printf "%d %d %d %d\n"
    (count (fun x -> below (1, x) (1, x +. x) && compare (Some x) (Some (x +. x)) = -1))
    (count (fun x -> Int64.float_of_bits (Int64.bits_of_float x) = x))
    (count (fun x -> Hashtbl.mem table (x *. 1., [ x +. 0. ])))
    (count (fun x -> match x with 1. -> x = 1. | 0x1p100 -> x = 0x1p100 | _ -> x <> 1. && x <> 0x1p100))

let () =
  let row = [ nan; 1. ] in
  Printf.printf "%b %b %b %d %d\n" (row = row) (row <> row) ((0., 1) = (-0., 1)) (compare row row) (compare nan 1e-30)

let () =
  let cells = [| 1.; 0x1p100; 0x1p-99 |] in
  for i = 1 to 30_003 do
    let at = i mod 3 in
    cells.(at) <- cells.(at) *. if i land 1 = 0 then 2. else 0.5
  done;
  Printf.printf "%h %h %h\n" cells.(0) cells.(1) cells.(2)
