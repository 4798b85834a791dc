(* run: *)
(* expect: 123300000 2 3 4 *)
(* quiet: *)
(* The listing is from Allain, Bour, Clément, Pottier and Scherer (POPL 2025), as printed. *)
let[@tail_mod_cons] rec map f = function
| [] -> []
| x :: xs -> f x :: map f xs

(* The driver. *)
let long = List.init 300_000 Fun.id
let show xs = print_endline (String.concat " " (List.map string_of_int xs))
let () = show (List.length (map succ long) :: map (fun x -> print_int x; x + 1) [ 1; 2; 3 ])
