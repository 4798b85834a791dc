(* run: *)
(* expect: true *)
type float = int
type point = { x : float; y : float }

let () = print_endline (string_of_bool (Hashtbl.hash { x = 1; y = 2 } = Hashtbl.hash (1, 2)))
