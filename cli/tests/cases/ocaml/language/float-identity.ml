(* run: *)
(* expect: true true *)
(* A literal that is a block is built once, so it can serve as a sentinel. *)
let rec last n = if n = 0 then 1.5e30 else last (n - 1)
let none () = -1e-30
let () = Printf.printf "%b %b\n" (last 1 == last 2) (none () == none ())
