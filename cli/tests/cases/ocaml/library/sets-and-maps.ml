(* run: *)
(* expect: 4 2 1 3 8 6 5 7 10 9 11 12 *)
(* expect: 7 4 2 1 3 6 5 10 9 8 12 11 *)
(* expect: 5 2 1 3 8 6 7 10 9 11 12 *)
(* expect: 21 8 4 2 1 3 6 5 7 10 9 12 11 18 15 30 24 27 33 36 *)
(* expect: true false true *)
(* expect: dcba2 10 20 *)
(* quiet: *)
module S = Set.Make (Int)
module M = Map.Make (String)

let show xs = print_endline (String.concat " " (List.map string_of_int xs))

(* `for_all` visits a node before its children, which shows the shape of the tree. *)
let shape set =
  let seen = ref [] in
  ignore (S.for_all (fun x -> seen := x :: !seen; true) set);
  show (List.rev !seen)

let () =
  let rising = S.of_seq (Seq.init 12 succ) and at_once = S.of_list (List.init 12 succ) in
  List.iter shape [ rising; at_once; S.remove 4 rising; S.union rising (S.map (( * ) 3) at_once) ];
  Printf.printf "%b %b %b\n" (S.equal rising at_once) (rising = at_once) (S.add 3 rising == rising);
  let a = M.of_list [ ("a", 1); ("b", 2); ("c", 3) ] and b = M.of_list [ ("c", 10); ("d", 20) ] in
  let both = M.merge (fun key x y -> print_string key; if y = None then x else y) a b in
  show (List.map snd (M.bindings (M.update "a" (fun _ -> None) both)))
