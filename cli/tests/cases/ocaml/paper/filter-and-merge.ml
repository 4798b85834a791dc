(* run: *)
(* expect: true *)
(* quiet: *)
(* The listing is from Allain, Bour, Clément, Pottier and Scherer (POPL 2025), as printed. *)
let[@tail_mod_cons] rec filter p =
  function
  | [] -> []
  | x :: xs ->
    if p x
    then x :: filter p xs
    else filter p xs

let[@tail_mod_cons] rec merge cmp l1 l2 =
  match l1, l2 with
  | [], l | l, [] -> l
  | h1 :: t1, h2 :: t2 ->
      if cmp h1 h2 <= 0
      then h1 :: merge cmp t1 l2
      else h2 :: merge cmp l1 t2

(* The driver. *)
let long = List.init 300_000 Fun.id
let evens = filter (fun n -> n mod 2 = 0) long and odds = filter (fun n -> n mod 2 = 1) long
let () = Printf.printf "%b\n" (merge compare evens odds = long)
