(* run: *)
(* expect: false true false false true *)
(* Where `==` is used on what is plainly a float, two equal floats are still two. *)
let a = 1.0
let b = 0.5 +. 0.5
let is_zero x = x == 0.0
let one () = 1.0
let () = Printf.printf "%b %b %b %b %b\n" (a == b) (a == a) (is_zero 0.0) (List.memq a [ b ]) (one () == one ())
