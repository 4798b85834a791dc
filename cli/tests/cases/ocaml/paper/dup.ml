(* run: *)
(* expect: 1 1 2 2 3 3 *)
(* quiet: *)
(* The listing is from Allain, Bour, Clément, Pottier and Scherer (POPL 2025), as printed. *)
let rec dup = function [] -> [] | x :: xs -> x :: x :: dup xs

(* The driver. *)
let show xs = print_endline (String.concat " " (List.map string_of_int xs))
let () = show (dup [ 1; 2; 3 ])
