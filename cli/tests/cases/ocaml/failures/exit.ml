(* run: *)
(* expect: hook *)
(* exit: 7 *)
(* stderr: reported *)
let () = at_exit (fun () -> print_endline "hook")
let () = Printf.eprintf "%s\n" "reported"; try exit 7 with _ -> print_endline "caught"
