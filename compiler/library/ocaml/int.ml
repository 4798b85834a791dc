external neg : int -> int = "%negint"
external add : int -> int -> int = "%addint"
external sub : int -> int -> int = "%subint"
external mul : int -> int -> int = "%mulint"
external div : int -> int -> int = "%divint"
external rem : int -> int -> int = "%modint"
external succ : int -> int = "%succint"
external pred : int -> int = "%predint"
external logand : int -> int -> int = "%andint"
external logor : int -> int -> int = "%orint"
external logxor : int -> int -> int = "%xorint"
external shift_left : int -> int -> int = "%lslint"
external shift_right : int -> int -> int = "%asrint"

let zero = 0
let one = 1
let minus_one = -1
let max_int = max_int
let min_int = min_int
let abs = abs
let lognot = lnot
let shift_right_logical = ( lsr )
let equal a b = a = b
let compare = Runtime.sign
let min = min
let max = max
let to_string = string_of_int

[@@@float_arithmetic "to_float of_float"]
[@@@lacks "hash seeded_hash"]
