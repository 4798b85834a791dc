(* run: *)
(* expect: -12 "ab c" 15 16 *)
(* expect: ab 18 A *)
(* expect: 16 3 *)
(* expect: scanf: bad input at char number 2: character 'x' is not a decimal digit *)
(* expect: scanf: bad input at char number 19: int_of_string *)
(* expect: the end *)
(* expect: none *)
(* expect: bad input: format type mismatch between "%s" and "%d" *)
(* quiet: *)
let attempt f = print_endline (try f () with Scanf.Scan_failure message -> message | End_of_file -> "the end")
let number source = Scanf.bscanf source " %i" Fun.id

let () =
  attempt (fun () -> Scanf.sscanf " -1_2 ab c:1.5e1" " %d %s@:%f%n" (Printf.sprintf "%d %S %g %d"));
  attempt (fun () -> Scanf.sscanf "abc12 \"\\065\"" "%2[a-z]%_c%Lx %S%!" (Printf.sprintf "%s %Ld %s"));
  attempt (fun () -> Scanf.sscanf "0x10, 0b11" "%r,%r" number number (Printf.sprintf "%d %d"));
  attempt (fun () -> Scanf.sscanf "1 x" "%_d %d" string_of_int);
  attempt (fun () -> Scanf.sscanf "4611686018427387904" "%d" string_of_int);
  attempt (fun () -> Scanf.sscanf "" "%d" string_of_int);
  attempt (fun () -> Option.value (Scanf.sscanf_opt "b" "a%s" Fun.id) ~default:"none");
  attempt (fun () -> string_of_format (Scanf.format_from_string "%s" "%d"))
