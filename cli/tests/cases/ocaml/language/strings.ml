(* run: *)
(* expect: This literal is longer than one piece, so that it is put together from several of them before anything runs. *)
(* expect: a	b\ABCé\na|}b *)
(* expect: 2 0 . *)
(* expect: true true *)
(* quiet: *)
let long = "This literal is longer than one piece, \
            so that it is put together from several of them before anything runs."

let () =
  print_endline long;
  print_endline ("a\tb\\\065\x42\o103\u{e9}" ^ {|\n|} ^ {x|a|}b|x});
  Printf.printf "%d %d %c\n" (String.length "é") (String.length "") long.[String.length long - 1];
  Printf.printf "%b %b\n" ("" ^ "" = "") (long = String.sub long 0 (String.length long))
