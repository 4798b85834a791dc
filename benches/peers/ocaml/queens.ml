let rec safe (column : int) distance placed =
  match placed with
  | [] -> true
  | other :: placed ->
    other <> column && other <> column + distance && other <> column - distance
    && safe column (distance + 1) placed

let rec solve (n : int) row placed = if row = n then 1 else columns n row placed n 0

and columns n row placed column acc =
  if column = 0 then acc
  else if safe column 1 placed then
    columns n row placed (column - 1) (acc + solve n (row + 1) (column :: placed))
  else columns n row placed (column - 1) acc

let () = print_int (solve (int_of_string Sys.argv.(1)) 0 [])
