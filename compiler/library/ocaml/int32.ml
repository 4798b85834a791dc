(* An `int32` is a block of one signed integer, so most functions work on that and then wrap. *)

let of_int n = Runtime.make_int32 ((n lsl 31) asr 31)
let to_int = Runtime.high

open struct
  let unsigned n = to_int n land 0xffff_ffff
end

let zero = 0l
let one = 1l
let minus_one = -1l
let max_int = 0x7fff_ffffl
let min_int = -0x8000_0000l

let neg n = of_int (-to_int n)
let add a b = of_int (to_int a + to_int b)
let sub a b = of_int (to_int a - to_int b)
let mul a b = of_int (to_int a * to_int b)
let div a b = of_int (to_int a / to_int b)
let rem a b = of_int (to_int a mod to_int b)
let unsigned_div a b = of_int (unsigned a / unsigned b)
let unsigned_rem a b = of_int (unsigned a mod unsigned b)
let succ n = of_int (to_int n + 1)
let pred n = of_int (to_int n - 1)
let abs n = if to_int n < 0 then neg n else n

let logand a b = Runtime.make_int32 (to_int a land to_int b)
let logor a b = Runtime.make_int32 (to_int a lor to_int b)
let logxor a b = Runtime.make_int32 (to_int a lxor to_int b)
let lognot n = Runtime.make_int32 (-1 - to_int n)

(* The count is taken modulo 32, as on x86-64. *)
let shift_left n count = of_int (to_int n lsl (count land 31))
let shift_right n count = Runtime.make_int32 (to_int n asr (count land 31))
let shift_right_logical n count = of_int (unsigned n asr (count land 31))

let compare a b = Runtime.sign (to_int a) (to_int b)
let unsigned_compare a b = Runtime.sign (unsigned a) (unsigned b)
let equal a b = to_int a = to_int b
let min a b = if to_int a <= to_int b then a else b
let max a b = if to_int a >= to_int b then a else b
let hash = Hashing.hash
let seeded_hash = Hashing.seeded_hash

let unsigned_to_int n = Some (unsigned n)
let to_float n = float_of_int (to_int n)

(* What is out of range gives `min_int`, as on x86-64. *)
let of_float x = if abs_float x < 0x1p31 then of_int (int_of_float x) else min_int

let to_string n = string_of_int (to_int n)

(* After a prefix such as `0x`, the digits may fill the sign bit too. *)
let of_string_opt text =
  match int_of_string_opt text with
  | None -> None
  | Some n ->
    let has_prefix = String.exists (function 'A' .. 'Z' | 'a' .. 'z' -> true | _ -> false) text in
    let magnitude = if text.[0] = '-' then -n else n in
    if magnitude asr 32 = 0 && (has_prefix || to_int (of_int n) = n) then Some (of_int n) else None

let of_string text = match of_string_opt text with Some n -> n | None -> failwith "Int32.of_string"

(* Single precision has 23 bits of fraction for 52, and a bias of 127 for 1023. A NaN keeps its sign and the
   top of its payload, and comes out quiet. *)

open struct
  let single_infinity = 0x7f80_0000

  (* Ties go to the even neighbour. *)
  let shift_rounding n count = (n + (1 lsl (count - 1)) - 1 + ((n asr count) land 1)) asr count
end

let bits_of_float x =
  let high = Runtime.float_high x in
  let exponent = ((high asr 20) land 0x7ff) - 1023 + 127 in
  let significand = (((high land 0xf_ffff) + 0x10_0000) lsl 32) + Runtime.float_low x in
  let magnitude =
    if x <> x then 0x7fc0_0000 lor (significand asr 29)
    else if exponent < -23 then 0
    else if exponent < 1 then shift_rounding significand (30 - exponent)
    else Stdlib.min single_infinity (((exponent - 1) lsl 23) + shift_rounding significand 29)
  in
  Runtime.make_int32 ((high land -0x8000_0000) + magnitude)

let float_of_bits bits =
  let exponent = (to_int bits asr 23) land 0xff and fraction = to_int bits land 0x7f_ffff in
  let magnitude =
    if exponent = 0 then ldexp (float_of_int fraction) (-149)
    else if exponent < 0xff then ldexp (float_of_int (0x80_0000 + fraction)) (exponent - 150)
    else if fraction = 0 then infinity
    else Runtime.make_float (0x7ff8_0000 lor (fraction asr 3)) ((fraction land 7) lsl 29)
  in
  if to_int bits < 0 then -.magnitude else magnitude
