(* Needs `-I` with the folder of OCaml's own library. *)
module Words = Map.Make (String)
module Numbers = Set.Make (Int)

let count counts word = Words.update word (fun n -> Some (1 + Option.value n ~default:0)) counts

let () =
  let counts = List.fold_left count Words.empty (String.split_on_char ' ' "to be or not to be") in
  Words.iter (Printf.printf "%s %d\n") (Words.remove "or" counts);
  let squares = Numbers.of_list (List.init 1000 (fun n -> n * n mod 997)) in
  let small, _ = Numbers.partition (fun n -> n < 20) squares in
  Printf.printf "%d %d\n" (Numbers.cardinal squares) (Numbers.max_elt (Numbers.diff squares small));
  Seq.iter (Printf.printf "%d ") (Numbers.to_seq (Numbers.union small (Numbers.singleton 2)));
  print_endline (try string_of_int (Words.find "question" counts) with Not_found -> "not found")
