(* run: *)
(* expect: 754 *)
(* expect: 740341147 467691270709912232 false *)
(* expect: -1 -1690042131878278708 *)
(* expect: 0.246060845687 *)
(* expect: Random.int *)
(* expect: 900150983cd24fb0d6963f7d28e17f72 *)
(* quiet: *)
let () =
  Printf.printf "%d\n" (Random.int 1000);
  Random.init 42;
  Printf.printf "%d %d %b\n" (Random.bits ()) (Random.full_int max_int) (Random.bool ());
  let state = Random.split () in
  Printf.printf "%d %Ld\n" (Random.State.int_in_range state ~min:(-9) ~max:9) (Random.State.bits64 state);
  print_endline (string_of_float (Random.State.float state 1.));
  (try ignore (Random.int 0) with Invalid_argument message -> print_endline message);
  print_endline (Digest.to_hex (Digest.string "abc"))
