external not : bool -> bool = "%boolnot"
external ( && ) : bool -> bool -> bool = "%sequand"
external ( || ) : bool -> bool -> bool = "%sequor"

let to_int b = if b then 1 else 0
let to_float b = if b then 1. else 0.
let to_string = string_of_bool
let compare a b = to_int a - to_int b
let equal a b = compare a b = 0
let hash = Hashing.hash
let seeded_hash = Hashing.seeded_hash
