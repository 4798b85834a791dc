(* run: *)
(* expect: printed first *)
(* expect: held back *)
(* expect: (1, a)@ *)
(* expect: (2, b)3 *)
(* expect: before 77 *)
(* expect: xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx *)
(* expect: y *)
(* expect: after 78 *)
(* expect: at exit *)
(* expect: flushed at the end *)
(* quiet: *)
let pair formatter (a, b) = Format.fprintf formatter "(%d, %a)" a Format.pp_print_string b

let () =
  at_exit (fun () -> print_endline "at exit");
  Format.printf "held back@\n";
  print_endline "printed first";
  Format.printf "%a@@@." pair (1, "a");
  print_endline (Format.asprintf "%a" pair (2, "b") ^ Format.sprintf "%d" 3);
  Format.printf "%s@\n" (String.make 77 'x');
  print_endline "before 77";
  Format.printf "y@\n";
  print_endline "after 78";
  Format.printf "@?";
  Format.printf "flushed at the end\n"
