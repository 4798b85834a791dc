(* An `int64` is a block of two integers: its upper 32 bits with a sign, and its lower 32 without. *)

open struct
  let high = Runtime.high
  let low = Runtime.low
  let unsigned_high n = high n land 0xffff_ffff

  (* `upper * 2^32 + lower` modulo 2^64, for any two integers. *)
  let carried upper lower =
    Runtime.make_int64 (((upper + (lower asr 32)) lsl 31) asr 31) (lower land 0xffff_ffff)

  (* With a bit to spare, so that no quotient of two such numbers overflows an `int`. *)
  let is_small n = (high n + 0x2000_0000) asr 30 = 0
end

let zero = 0L
let one = 1L
let minus_one = -1L
let max_int = 0x7fff_ffff_ffff_ffffL
let min_int = -0x8000_0000_0000_0000L

let of_int n = Runtime.make_int64 (n asr 32) (n land 0xffff_ffff)
let to_int n = (high n lsl 32) + low n
let unsigned_to_int n = if high n asr 30 = 0 then Some (to_int n) else None
let of_int32 n = of_int (Int32.to_int n)
let to_int32 n = Int32.of_int (low n)

let equal a b = low a = low b && high a = high b
let compare a b = if high a = high b then Runtime.sign (low a) (low b) else Runtime.sign (high a) (high b)
let unsigned_compare a b = if high a lxor high b < 0 then compare b a else compare a b
let min a b = if compare a b <= 0 then a else b
let max a b = if compare a b >= 0 then a else b
let hash = Hashing.hash
let seeded_hash = Hashing.seeded_hash

let logand a b = Runtime.make_int64 (high a land high b) (low a land low b)
let logor a b = Runtime.make_int64 (high a lor high b) (low a lor low b)
let logxor a b = Runtime.make_int64 (high a lxor high b) (low a lxor low b)
let lognot n = Runtime.make_int64 (-1 - high n) (0xffff_ffff - low n)

(* The count is taken modulo 64, as on x86-64. *)

open struct
  let halves_shifted_right upper lower count =
    if count >= 32 then of_int (upper asr (count - 32))
    else carried (upper asr count) (((upper lsl (32 - count)) land 0xffff_ffff) + (lower asr count))
end

let shift_left n count =
  let count = count land 63 in
  if count >= 32 then carried (low n lsl (count - 32)) 0
  else carried ((high n lsl count) + (low n asr (32 - count))) ((low n lsl count) land 0xffff_ffff)

let shift_right n count = halves_shifted_right (high n) (low n) (count land 63)
let shift_right_logical n count = halves_shifted_right (unsigned_high n) (low n) (count land 63)

let neg n = carried (-high n) (-low n)
let add a b = carried (high a + high b) (low a + low b)
let sub a b = carried (high a - high b) (low a - low b)
let succ n = carried (high n) (low n + 1)
let pred n = carried (high n) (low n - 1)
let abs n = if high n < 0 then neg n else n

(* The product of the lower halves is too wide for an `int`, so one of them is cut in two. *)
let mul a b =
  let middle = low a * (low b asr 16) in
  carried
    ((high a * low b) + (low a * high b) + (middle asr 16))
    (((middle land 0xffff) lsl 16) + (low a * (low b land 0xffff)))

(* A quarter of `n` fits an `int`. Dividing that gives a quotient which is short by at most 3. *)
let unsigned_div n divisor =
  let rec correct quotient rest =
    if unsigned_compare rest divisor < 0 then quotient else correct (succ quotient) (sub rest divisor)
  in
  if high divisor asr 30 <> 0 then correct zero n
  else
    let estimate = shift_left (of_int (to_int (shift_right_logical n 2) / to_int divisor)) 2 in
    correct estimate (sub n (mul estimate divisor))

let unsigned_rem n divisor = sub n (mul (unsigned_div n divisor) divisor)

let div n divisor =
  if is_small n && is_small divisor then of_int (to_int n / to_int divisor)
  else
    let quotient = unsigned_div (abs n) (abs divisor) in
    if high n lxor high divisor < 0 then neg quotient else quotient

let rem n divisor =
  if is_small n && is_small divisor then of_int (to_int n mod to_int divisor)
  else sub n (mul (div n divisor) divisor)

let bits_of_float x = Runtime.make_int64 (Runtime.float_high x) (Runtime.float_low x)
let float_of_bits n = Runtime.make_float (high n) (low n)

(* Both terms are exact, so this rounds only once. *)
let to_float n = (float_of_int (high n) *. 0x1p32) +. float_of_int (low n)

(* Floats beyond an `int` are even. What is out of range gives `min_int`, as on x86-64. *)
let of_float x =
  let magnitude = abs_float x in
  if magnitude < 0x1p62 then of_int (int_of_float x)
  else if magnitude < 0x1p63 then shift_left (of_int (int_of_float (x /. 2.))) 1
  else min_int

(* Half of any number fits an `int`. *)
let to_string n =
  if is_small n then string_of_int (to_int n)
  else
    let odd = low n land 1 in
    let half = (high n lsl 31) + (low n asr 1) + if high n < 0 then odd else 0 in
    string_of_int (half / 5) ^ string_of_int ((2 * Stdlib.abs (half mod 5)) + odd)

open struct
  let character text i = if i < String.length text then text.[i] else ' '

  let digit = function
    | '0' .. '9' as c -> int_of_char c - int_of_char '0'
    | 'a' .. 'f' as c -> int_of_char c - int_of_char 'a' + 10
    | 'A' .. 'F' as c -> int_of_char c - int_of_char 'A' + 10
    | _ -> 16

  (* The digits from `i` on, as 64 bits without a sign. *)
  let rec unsigned text base i upper lower =
    if upper > 0xffff_ffff then None
    else if i = String.length text then Some (carried upper lower)
    else if text.[i] = '_' then unsigned text base (i + 1) upper lower
    else if digit text.[i] >= base then None
    else
      let lower = (lower * base) + digit text.[i] in
      unsigned text base (i + 1) ((upper * base) + (lower asr 32)) (lower land 0xffff_ffff)
end

(* After a prefix such as `0x`, the digits may fill the sign bit too. *)
let of_string_opt text =
  let sign = character text 0 in
  let start = if sign = '-' || sign = '+' then 1 else 0 in
  let base, prefix =
    match character text start, character text (start + 1) with
    | '0', ('x' | 'X') -> (16, 2)
    | '0', ('o' | 'O') -> (8, 2)
    | '0', ('b' | 'B') -> (2, 2)
    | '0', ('u' | 'U') -> (10, 2)
    | _ -> (10, 0)
  in
  if digit (character text (start + prefix)) >= base then None
  else
    match unsigned text base (start + prefix) 0 0 with
    | Some n when prefix > 0 || high n >= 0 || (sign = '-' && equal n min_int) ->
      Some (if sign = '-' then neg n else n)
    | _ -> None

let of_string text = match of_string_opt text with Some n -> n | None -> failwith "Int64.of_string"

[@@@lacks "of_nativeint to_nativeint"]
