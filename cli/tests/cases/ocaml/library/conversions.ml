(* run: *)
(* expect: 0 -12 7 1000 31 -3 15 12 no no no no no no *)
(* expect: 4611686018427387903 no -4611686018427387904 no *)
(* expect: -1 no -1 no no *)
(* expect: [   42] [42   ] [-0042] [+42] [ 42] [007] [   1] [2  ] [-4611686018427387904] *)
(* expect: [ff] [FF] [0xff] [10] [010] [9223372036854775807] [0000beef] [0x000a] [7fffffffffffffff] *)
(* expect: [a] [     b] [c     ] ["q\n"] [x] ['\t'] [true] [ false] 100% *)
(* expect: <1> t *)
(* expect: -1plain *)
(* expect: nothing yet *)
(* expect: first and second *)
(* expect: true \'\000 *)
(* quiet: *)
let () =
  let read text = match int_of_string_opt text with Some n -> string_of_int n | None -> "no" in
  let all texts = print_endline (String.concat " " (List.map read texts)) in
  all [ "0"; "-12"; "+7"; "1_000"; "0x1F"; "-0b11"; "0o17"; "0u12"; ""; "-"; "_1"; "1a"; "0x"; " 1" ];
  all [ "4611686018427387903"; "4611686018427387904"; "-4611686018427387904"; "-4611686018427387905" ];
  all [ "0x7fffffffffffffff"; "0x8000000000000000"; "0u9223372036854775807"; "0u9223372036854775808"; "99999999999999999999" ];
  Printf.printf "[%5d] [%-5d] [%05d] [%+d] [% d] [%.3d] [%*d] [%-*d] [%i]\n" 42 42 (-42) 42 42 7 4 1 3 2 min_int;
  Printf.printf "[%x] [%X] [%#x] [%o] [%#o] [%u] [%08x] [%#06x] [%x]\n" 255 255 255 8 8 (-1) 48879 10 (-1);
  Printf.printf "[%s] [%6s] [%-6s] [%S] [%c] [%C] [%b] [%6B] 100%%%!\n" "a" "b" "c" "q\n" 'x' '\t' true false;
  Printf.printf "%a %t\n" (fun channel n -> Printf.fprintf channel "<%d>" n) 1 (fun channel -> output_string channel "t");
  print_endline (Printf.sprintf "%a%s" (fun () n -> string_of_int (-n)) 1 (Printf.sprintf "plain"));
  let partial = Printf.printf "%s and %s\n" "first" in
  print_endline "nothing yet";
  partial "second";
  Printf.printf "%b %s\n" (bool_of_string "true") (Char.escaped '\'' ^ Char.escaped '\000')
