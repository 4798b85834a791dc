(* run: --deny-warnings *)
(* expect: 300000 *)
(* stderr: `ocamlc` transforms this call, but `ocamlopt` does not *)
let[@tail_mod_cons] rec range (i, j) = if i = j then [] else let next = (i + 1, j) in i :: range next
let () = Printf.printf "%d\n" (List.length (range (0, 300_000)))
