(* run: *)
(* exit: 4 *)
(* stderr: uncaught exception Failure "first" *)
(* stderr: at-exit-that-raises-after-an-exception.ml:6:10 *)
let () = at_exit (fun () -> raise Exit)
let () = failwith "first"
