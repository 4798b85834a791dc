(* run: *)
(* expect: bcad *)
let rec a = (print_string "a"; 1 :: a)
and b = (print_string "b"; 3)
and c = (print_string "c"; succ 1)
and d = (print_string "d"; 2 :: a)

let () = print_newline ()
