(* run: *)
(* expect: 3212 3 4 *)
(* quiet: *)
(* The listing is from Allain, Bour, Clément, Pottier and Scherer (POPL 2025), as printed. *)
let rec map f = function
| [] -> []
| x :: xs -> f x :: map f xs

(* The driver. *)
let show xs = print_endline (String.concat " " (List.map string_of_int xs))
let () = show (map (fun x -> print_int x; x + 1) [ 1; 2; 3 ])
