(* run: *)
(* expect: 1 2 *)
(* exit: 4 *)
(* stderr: refused: the order of this table depends on types *)
let table = Hashtbl.of_seq (List.to_seq [ (Exit, 1); (Not_found, 2) ])
let () = Printf.printf "%d %d\n" (Hashtbl.find table Exit) (Hashtbl.find table Not_found)
let () = Hashtbl.iter (fun _ n -> print_int n) table
