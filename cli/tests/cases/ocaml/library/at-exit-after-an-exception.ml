(* run: *)
(* expect: bye *)
(* exit: 4 *)
(* stderr: uncaught exception Failure "x" *)
let () = at_exit (fun () -> print_string "bye\n"); failwith "x"
