(* run: *)
(* expect: Not_found *)
(* expect: Stdlib.Exit *)
(* expect: Stack overflow *)
(* expect: File "a.ml", line 1, characters 2-8: Assertion failed *)
(* expect: Exceptions.Pair(_) *)
(* expect: Exceptions.Many(-1, "a\n", 97, 2., 1, _) *)
(* expect: 1 *)
(* expect: Fun.Finally_raised: 3 *)
(* expect: Failure("x") *)
(* expect: Sys_error("/no/such/folder: No such file or directory") *)
(* quiet: *)
type colour = Red | Green

exception Many of int * string * char * float * colour * int list
exception Pair of (int * int)

let show e = print_endline (Printexc.to_string e)

let () =
  List.iter show [ Not_found; Exit; Stack_overflow; Assert_failure ("a.ml", 1, 2); Pair (1, 2) ];
  show (Many (-1, "a\n", 'a', 2., Green, [ 1 ]));
  Printexc.register_printer (function Pair (a, _) -> Some (string_of_int a) | _ -> None);
  Printexc.register_printer (fun _ -> raise Exit);
  List.iter show [ Pair (1, 2); Fun.Finally_raised (Pair (3, 4)); Failure "x" ];
  try ignore (Sys.is_directory "/no/such/folder") with e -> show e
