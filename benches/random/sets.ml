(* Random operations on sets. Each comparison and callback is printed, and `Hashtbl.hash_param` shows the
   shape of each tree. *)

let () = Random.init (int_of_string Sys.argv.(1))
let say n = print_int n; print_char ' '
let yes b = print_string (if b then "yes " else "no ")

(* The last digit is not compared, to show which of two equal elements is kept. *)
module S = Set.Make (struct
  type t = int
  let compare a b = say a; say b; (a / 10) - (b / 10)
end)

let range = [| 60; 300; 1500 |].(Random.int 3)
let element () = Random.int range
let elements () = List.init (Random.int (1 lsl Random.int 8)) (fun _ -> element ())
let pool = Array.make 6 S.empty
let some_set () = pool.(Random.int (Array.length pool))
let maybe = function Some x -> say x | None -> print_string "none "
let found f = match f () with x -> say x | exception Not_found -> print_string "Not_found "

let test () =
  let modulus = 1 + Random.int 9 and wanted = Random.bool () in
  fun x -> say x; x mod modulus = 0 = wanted

let change () =
  match Random.int 4 with
  | 0 -> fun x -> say x; x
  | 1 -> fun x -> say x; (x + 10) mod range
  | 2 -> fun x -> say x; if x mod 7 = 0 then range - x else x
  | _ -> fun x -> say x; x * 7 mod range

let step () =
  let a = some_set () in
  let b = some_set () in
  let x = element () in
  let keep set =
    say (Hashtbl.hash_param 256 256 set);
    yes (set == a);
    yes (set == b);
    if not (S.is_empty set) || Random.int 8 = 0 then pool.(Random.int (Array.length pool)) <- set
  in
  let above y = say y; y >= x and below y = say y; y <= x in
  match Random.int 30 with
  | 0 | 1 | 2 -> keep (S.add x a)
  | 3 | 4 -> keep (S.remove x a)
  | 5 | 6 -> keep (S.union a b)
  | 7 -> keep (S.inter a b)
  | 8 -> keep (S.diff a b)
  | 9 -> yes (S.disjoint a b); yes (S.disjoint (S.diff a b) b)
  | 10 -> yes (S.subset a b); yes (S.subset (S.filter (test ()) a) a)
  | 11 -> say (S.compare a b); yes (S.equal a b); yes (a = b); say (compare a b)
  | 12 -> keep (S.of_list (elements ()))
  | 13 -> keep (S.of_seq (List.to_seq (elements ())))
  | 14 -> keep (S.add_seq (List.to_seq (elements ())) a)
  | 15 -> keep (S.filter (test ()) a)
  | 16 -> keep (S.map (change ()) a)
  | 17 ->
    let p = test () in
    let f = change () in
    keep (S.filter_map (fun x -> if p x then None else Some (f x)) a)
  | 18 -> let chosen, others = S.partition (test ()) a in keep chosen; keep others
  | 19 -> let low, present, high = S.split x a in keep low; yes present; keep high
  | 20 -> yes (S.mem x a); maybe (S.find_opt x a); found (fun () -> S.find x a)
  | 21 -> maybe (S.find_first_opt above a); found (fun () -> S.find_first above a)
  | 22 -> maybe (S.find_last_opt below a); found (fun () -> S.find_last below a)
  | 23 ->
    List.iter (fun f -> maybe (f a)) [ S.min_elt_opt; S.max_elt_opt; S.choose_opt ];
    List.iter (fun f -> found (fun () -> f a)) [ S.min_elt; S.max_elt; S.choose ]
  | 24 -> yes (S.for_all (test ()) a); yes (S.exists (test ()) a)
  | 25 -> S.iter say a; say (S.fold (fun x sum -> x - (2 * sum)) a 0); say (S.cardinal a)
  | 26 -> List.iter say (S.elements a); yes (S.to_list a = List.of_seq (S.to_seq a))
  | 27 -> Seq.iter say (S.to_rev_seq a)
  | 28 -> let seq = S.to_seq_from x a in yes true; Seq.iter say seq
  | _ -> keep (S.singleton x)

let () = for _ = 1 to 3000 do step (); print_char '\n' done

module Labelled = MoreLabels.Set.Make (Int)

let () =
  let set = Labelled.of_list (0 :: range :: elements ()) and f x = x mod 3 = 0 in
  let open Labelled in
  List.iter (iter ~f:say) [ map set ~f:succ; filter set ~f; fst (partition set ~f) ];
  iter (filter_map set ~f:Option.some) ~f:say;
  List.iter say [ fold set ~init:1 ~f:( - ); find_first set ~f:(( < ) 0); find_last set ~f:(( > ) range) ];
  List.iter maybe [ find_first_opt set ~f:(( < ) 9); find_last_opt set ~f:(( > ) 9) ];
  List.iter yes [ for_all set ~f; exists set ~f ]
