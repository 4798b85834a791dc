(* Random operations on maps. Each comparison and callback is printed, and `Hashtbl.hash_param` shows the
   shape of each tree. *)

let () = Random.init (int_of_string Sys.argv.(1))
let say n = print_int n; print_char ' '
let yes b = print_string (if b then "yes " else "no ")

(* The last digit is not compared, to show which of two equal keys is kept. *)
module M : Map.S with type key = int = Map.Make (struct
  type t = int
  let compare a b = say a; say b; (a / 10) - (b / 10)
end)

let range = [| 60; 300; 1500 |].(Random.int 3)
let binding _ = let key = Random.int range in (key, Random.int 4)
let bindings () = List.init (Random.int (1 lsl Random.int 8)) binding
let pool = Array.make 6 M.empty
let some_map () = pool.(Random.int (Array.length pool))
let pair (k, v) = say k; say v
let maybe show = function Some x -> show x | None -> print_string "none "
let found show f = match f () with x -> show x | exception Not_found -> print_string "Not_found "
let sometimes v = if Random.int 4 = 0 then None else Some (v land 3)

let test () =
  let modulus = 1 + Random.int 9 and wanted = Random.bool () in
  fun k v -> pair (k, v); k mod modulus = 0 = wanted

let step () =
  let a = some_map () in
  let b = some_map () in
  let key, value = binding () in
  let keep map =
    say (Hashtbl.hash_param 256 256 map);
    yes (map == a);
    yes (map == b);
    if not (M.is_empty map) || Random.int 8 = 0 then pool.(Random.int (Array.length pool)) <- map
  in
  let above k = say k; k >= key and below k = say k; k <= key in
  match Random.int 30 with
  | 0 | 1 | 2 -> keep (M.add key value a)
  | 3 | 4 -> keep (M.remove key a)
  | 5 | 6 -> keep (M.update key (fun old -> maybe say old; sometimes value) a)
  | 7 | 8 -> keep (M.union (fun k x y -> say k; pair (x, y); sometimes (x + y)) a b)
  | 9 -> keep (M.merge (fun k x y -> say k; maybe say x; maybe say y; sometimes k) a b)
  | 10 -> M.iter (fun _ -> List.iter say) (M.add_to_list key 9 (M.map (fun v -> [ v ]) a))
  | 11 ->
    say (M.compare (fun x y -> pair (x, y); x - y) a b);
    yes (M.equal (fun x y -> pair (x, y); x = y) a b);
    yes (a = b);
    say (compare a b)
  | 12 -> keep (M.of_list (bindings ()))
  | 13 -> keep (M.of_seq (List.to_seq (bindings ())))
  | 14 -> keep (M.add_seq (List.to_seq (bindings ())) a)
  | 15 -> keep (M.filter (test ()) a)
  | 16 -> keep (M.map (fun v -> say v; v) a); keep (M.mapi (fun k v -> say k; (k + v) land 3) a)
  | 17 -> keep (M.filter_map (fun k v -> say k; sometimes v) a)
  | 18 -> let chosen, others = M.partition (test ()) a in keep chosen; keep others
  | 19 -> let low, present, high = M.split key a in keep low; maybe say present; keep high
  | 20 -> yes (M.mem key a); maybe say (M.find_opt key a); found say (fun () -> M.find key a)
  | 21 -> maybe pair (M.find_first_opt above a); found pair (fun () -> M.find_first above a)
  | 22 -> maybe pair (M.find_last_opt below a); found pair (fun () -> M.find_last below a)
  | 23 ->
    List.iter (fun f -> maybe pair (f a)) [ M.min_binding_opt; M.max_binding_opt; M.choose_opt ];
    List.iter (fun f -> found pair (fun () -> f a)) [ M.min_binding; M.max_binding; M.choose ]
  | 24 -> yes (M.for_all (test ()) a); yes (M.exists (test ()) a)
  | 25 -> say (M.fold (fun k v sum -> k + v - (2 * sum)) a 0); say (M.cardinal a)
  | 26 -> List.iter pair (M.bindings a); yes (M.to_list a = List.of_seq (M.to_seq a))
  | 27 -> Seq.iter pair (M.to_rev_seq a)
  | 28 -> let seq = M.to_seq_from key a in yes true; Seq.iter pair seq
  | _ -> keep (M.singleton key value)

let () = for _ = 1 to 3000 do step (); print_char '\n' done

module Labelled = MoreLabels.Map.Make (Int)

let () =
  let pairs = bindings () in
  let open Labelled in
  let m = of_list pairs |> add ~data:1 ~key:0 |> update ~f:(fun _ -> Some 2) ~key:range in
  let f k v = (k + v) mod 3 = 0 and show m = List.iter pair (bindings m) in
  List.iter show [ map m ~f:succ; mapi m ~f:( - ); filter m ~f; fst (partition m ~f) ];
  show (filter_map m ~f:(fun _ -> sometimes));
  show (union m m ~f:(fun k _ _ -> sometimes k));
  show (merge m empty ~f:(fun _ v _ -> v));
  List.iter pair [ find_first m ~f:(( < ) 0); find_last m ~f:(( > ) range) ];
  List.iter (maybe pair) [ find_first_opt m ~f:(( < ) 9); find_last_opt m ~f:(( > ) 9) ];
  List.iter yes [ for_all m ~f; exists m ~f; equal m m ~cmp:( < ); compare m m ~cmp:( - ) = 0 ];
  List.iter say (find 1 (add_to_list empty ~data:2 ~key:1))
