(* run: *)
(* exit: 1 *)
(* stderr: writing files is not supported *)
(* stderr: opening-a-file-to-write.ml:6:14 *)
(* stderr: here, and in 1 more place *)
let unused = open_out "never.txt"
let () = close_out unused
