(* run: *)
(* exit: 4 *)
(* stderr: refused: the identity of two closures *)
let make n = fun () -> n
let () = print_string (string_of_bool (make 1 == make 1))
