(* run: *)
(* exit: 4 *)
(* stderr: <fun> has the wrong type here *)
(* This one is not valid OCaml: `map_` is given `f` where it takes the list. *)
(* The listing is from Allain, Bour, Clément, Pottier and Scherer (POPL 2025), as printed. *)
let map f li =
  let rec map_ acc = function
  | [] -> List.rev acc
  | x :: xs -> map_ (f x :: acc) xs
  in map_ [] f li

(* The driver. *)
let () = ignore (map succ [ 1; 2; 3 ])
