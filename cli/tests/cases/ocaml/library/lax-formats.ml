(* run: *)
(* expect: [   true][a][   abc][abc   ][a    ] *)
(* OCaml takes these with -no-strict-formats. *)
let () = Printf.printf "[%.7b][%5c][%6.2s][%-.6s][%.*s]\n" true 'a' "abc" "abc" (-5) "a"
