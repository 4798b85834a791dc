(* run: --stack-limit 64K *)
(* exit: 4 *)
(* stderr: uncaught exception Failure "first" *)
let rec range n = if n = 0 then [] else n :: range (n - 1)
let () = at_exit (fun () -> ignore (range 1_000_000_000))
let () = failwith "first"
