type t = char

external code : char -> int = "code_of_char"
external unsafe_chr : int -> char = "char_of_code"

let chr n = if n land 255 = n then unsafe_chr n else invalid_arg "Char.chr"
let escaped c = Formats.escaped '\'' c
let lowercase_ascii c = if 'A' <= c && c <= 'Z' then unsafe_chr (code c + 32) else c
let uppercase_ascii c = if 'a' <= c && c <= 'z' then unsafe_chr (code c - 32) else c
let compare a b = code a - code b
let equal a b = a == b
let hash c = Hashing.hash c
let seeded_hash seed c = Hashing.seeded_hash seed c
