(* run: one -2 *)
(* expect: helper runs first *)
(* expect: 42 mine one -2 *)
let secret = "mine"

open Helper

let () = Printf.printf "%d %s %s %s\n" (double 21) secret Sys.argv.(1) Sys.argv.(2)
