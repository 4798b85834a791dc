(* run: *)
(* expect: Failed Sys_blocked_io *)
module Fresh () = struct exception Failed end
module Made = Fresh ()

let () = print_endline (Printexc.to_string Made.Failed ^ " " ^ Printexc.to_string Sys_blocked_io)
