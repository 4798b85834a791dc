(* run: *)
(* expect: [5;3;4;1;-1;0;-1] *)
(* expect: [1;4;1;5;5;1;4;1;3;0;5;1;4;1;3;9;1;2;1;2;3] *)
(* expect: 3141531415012[0;1;2;3;1;4;1;5;3;2;6;4;9;5;1;4;1;3] *)
(* expect: 31415[4;1;5;4;5] *)
(* expect: 31415[3;3;1;1;4;4;1;1;5;5;3;1;1;5;3;1;4;1;5] *)
(* expect: 51413[-14;10;52] *)
(* expect: [9;1;16;1;25;10;2;8;2;6;1;3;2;4] *)
(* expect: 018320628210 *)
(* expect: 3143[0;1;1;0;1;0;1;0] *)
(* expect: 314314[-1;4;2;-4] *)
(* expect: [10;-1;20;10;-1] *)
(* expect: [1;0] *)
(* expect: [2;1;1;1;7;20;30;10;30;8] *)
(* expect: 31415[4;3;1;1;5;14;0;3;4;8;9;1;1;-3;-4;-5;1;2;3;4;3;1;4;1;5] *)
(* expect: hd *)
(* expect: tl *)
(* expect: nth *)
(* expect: List.nth *)
(* expect: List.init *)
(* expect: Not_found *)
(* expect: 12List.map2 *)
(* expect: List.take *)
(* expect: List.combine *)
(* expect: List.iter2 *)
(* quiet: *)
open List

let ints xs = print_endline ("[" ^ String.concat ";" (map string_of_int xs) ^ "]")
let flags bs = ints (map Bool.to_int bs)
let maybe os = ints (map (Option.value ~default:(-1)) os)
let fails f = print_endline (try ignore (f ()); "no" with Failure m | Invalid_argument m -> m | Not_found -> "Not_found")
let seen x = print_int x; x
let even x = seen x mod 2 = 0
let xs = [ 3; 1; 4; 1; 5 ]
let pairs = [ (1, 10); (2, 20); (1, 30) ]

let () =
  ints [ length xs; hd xs; nth xs 2; compare_lengths xs []; compare_lengths [] xs; compare_length_with xs 5; compare_length_with xs 9 ];
  ints (tl xs @ rev xs @ cons 0 (rev_append xs [ 9 ]) @ append [ 1 ] [ 2 ] @ concat [ [ 1 ]; []; [ 2; 3 ] ] @ flatten []);
  ints (init 3 seen @ map seen xs @ mapi ( + ) xs @ rev_map seen xs);
  ints (filter even xs @ filteri (fun i _ -> i > 2) xs @ filter_map (fun x -> if x > 3 then Some x else None) xs);
  ints (concat_map (fun x -> [ seen x; x ]) xs @ take 2 xs @ drop 3 xs @ take_while (( < ) 2) xs @ drop_while (( < ) 2) xs);
  ints [ fold_left ( - ) 0 xs; fold_right (fun x acc -> seen x - acc) xs 0; fold_left2 (fun a x y -> a + (x * y)) 0 xs xs ];
  ints (map2 ( * ) xs xs @ rev_map2 ( + ) xs xs @ fold_right2 (fun x y l -> x :: y :: l) [ 1; 2 ] [ 3; 4 ] []);
  iteri (fun i x -> print_int (i * x)) xs; iter2 (fun x y -> print_int (x + y)) xs xs; print_newline ();
  flags [ for_all even xs; exists even xs; mem 4 xs; memq 9 xs; for_all2 ( = ) xs xs; exists2 ( < ) xs xs; is_empty []; equal ( = ) xs [ 3 ] ];
  maybe [ nth_opt xs 9; find_opt even xs; find_index even xs; find_map (fun x -> if x > 3 then Some (-x) else None) xs ];
  maybe [ assoc_opt 1 pairs; assq_opt 3 pairs; Some (assoc 2 pairs); Some (assq 1 pairs); Some (compare Int.compare xs [ 3; 2 ]) ];
  flags [ mem_assoc 2 pairs; mem_assq 5 pairs ];
  let keys, values = split (remove_assoc 1 pairs @ remove_assq 2 pairs @ combine [ 7 ] [ 8 ]) in
  ints (keys @ values);
  let yes, no = partition even xs and total, sums = fold_left_map (fun a x -> (a + x, a)) 0 xs in
  let small, large = partition_map (fun x -> if x < 3 then Either.Left x else Either.Right (-x)) xs in
  ints (yes @ no @ (total :: sums) @ small @ large @ merge Int.compare [ 1; 4 ] [ 2; 3 ] @ of_seq (to_seq xs));
  iter fails
    [ (fun () -> [ hd [] ]); (fun () -> tl []); (fun () -> [ nth xs 9 ]); (fun () -> [ nth xs (-1) ]); (fun () -> init (-1) seen);
      (fun () -> [ find even [] ]); (fun () -> map2 (fun x _ -> seen x) [ 1; 2; 3 ] [ 1; 2; 3; 4 ]); (fun () -> take (-1) xs);
      (fun () -> map fst (combine xs [])); (fun () -> iter2 (fun _ _ -> ()) xs []; []) ]
