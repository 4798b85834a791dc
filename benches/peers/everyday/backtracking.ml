(* Exceptions as control flow: the ways to pay a sum, and queens that give up by raising. *)

exception Dead_end

let rec pay coins amount =
  if amount = 0 then []
  else
    match coins with
    | [] -> raise Dead_end
    | coin :: smaller ->
      if coin > amount then pay smaller amount
      else (try coin :: pay coins (amount - coin) with Dead_end -> pay smaller amount)

let rec check_free column distance = function
  | [] -> ()
  | other :: rest ->
    if other = column || abs (other - column) = distance then raise Dead_end;
    check_free column (distance + 1) rest

let queens n =
  let rec place row board =
    let rec attempt column =
      if column > n then raise Dead_end
      else
        try
          check_free column 1 board;
          place (row + 1) (column :: board)
        with Dead_end -> attempt (column + 1)
    in
    if row > n then board else attempt 1
  in
  place 1 []

let () =
  let paid = ref 0 in
  for amount = 1 to 900 do
    match pay [ 50; 20; 12; 8 ] amount with
    | coins -> paid := !paid + List.length coins
    | exception Dead_end -> ()
  done;
  Printf.printf "%d\n" !paid;
  for n = 4 to 21 do
    Printf.printf "%d " (List.hd (queens n))
  done;
  print_newline ()
