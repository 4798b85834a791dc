type t = int

let min = 0
let max = 0x10ffff
let bom = 0xfeff
let rep = 0xfffd
let is_valid n = (min <= n && n < 0xd800) || (0xe000 <= n && n <= max)
let succ u = if u = max then invalid_arg "U+10FFFF has no successor" else if u = 0xd7ff then 0xe000 else u + 1
let pred u = if u = min then invalid_arg "U+0000 has no predecessor" else if u = 0xe000 then 0xd7ff else u - 1

let of_int n = if is_valid n then n else invalid_arg (Printf.sprintf "%X is not a Unicode scalar value" n)
let unsafe_of_int n = n
let to_int u = u
let is_char u = u < 256
let of_char = int_of_char
let unsafe_to_char = Char.unsafe_chr

let to_char u =
  if is_char u then unsafe_to_char u else invalid_arg (Printf.sprintf "U+%04X is not a latin1 character" u)

let equal a b = a == b
let compare = compare
let hash u = Hashing.hash u
let seeded_hash seed u = Hashing.seeded_hash seed u
let utf_8_byte_length u = if u < 0x80 then 1 else if u < 0x800 then 2 else if u < 0x10000 then 3 else 4
let utf_16_byte_length u = if u < 0x10000 then 2 else 4

(* The bits are OCaml's, since `compare` and `Hashtbl.hash` show them: one for validity, three for
   the length and 24 for the character. *)
type utf_decode = int

let utf_decode length u = (1 lsl 27) lor (length lsl 24) lor u
let utf_decode_invalid length = (length lsl 24) lor rep
let utf_decode_is_valid decoded = decoded asr 27 = 1
let utf_decode_length decoded = (decoded asr 24) land 7
let utf_decode_uchar decoded = decoded land 0xffffff
