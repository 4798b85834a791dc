(* run: *)
(* expect: 13571 3 5 7 *)
(* expect: 1 1 2 2 9 9 8 8 *)
(* expect: 12483 7 15 31 *)
(* expect: 0 1 2 0 1 2 0 *)
(* expect: 0 5 1 8 2 *)
(* expect: 3 5 *)
(* expect: 010 1 0 1 *)
(* expect: 1 1 0 1 1 *)
(* expect: 2 5 3 *)
(* expect: -1 3 *)
(* expect: 0 1 1 *)
(* expect: 2 2 7 *)
(* expect: 0 1 1 *)
(* expect: 5 1 *)
(* expect: 1 2 9 9 1 *)
(* expect: 0 3 3 1 2 -1 -1 *)
(* expect: 12 2 *)
(* quiet: *)
let ints xs = print_endline (String.concat " " (List.map string_of_int xs))
let seq s = ints (List.of_seq s)
let flags bs = ints (List.map Bool.to_int bs)
let seen x = print_int x; x

let () =
  let open Seq in
  let naturals = ints 0 in
  seq (take 4 (map seen (filter (fun n -> n mod 2 = 1) naturals)));
  seq (append (init 2 succ) (cons 9 (return 8)) |> flat_map (fun x -> take 2 (repeat x)));
  seq (take 5 (iterate (fun x -> 2 * seen x) 1) |> scan ( + ) 0 |> drop 2);
  seq (unfold (fun n -> if n > 2 then None else Some (n, n + 1)) 0 |> cycle |> take 7);
  seq (zip naturals (List.to_seq [ 5; 6 ]) |> mapi (fun i (a, b) -> i + a + b) |> interleave (take 3 naturals));
  seq (naturals |> drop_while (( > ) 3) |> take_while (( > ) 6) |> filter_map (fun x -> if x = 4 then None else Some x));
  let once = memoize (map seen (take 2 naturals)) in
  seq (append once once);
  flags [ is_empty empty; exists (( = ) 5) naturals; for_all (( > ) 3) naturals; length once = 2; find (( < ) 1) naturals = Some 2 ]

let () =
  ints Option.[ get (map succ (some 1)); value (bind none some) ~default:5; fold ~none:0 ~some:succ (join (Some (Some 2))) ];
  ints Option.(compare Int.compare None (Some 1) :: to_list (Some 3));
  flags Option.[ is_some none; equal ( = ) (Some 1) (Some 1); to_result ~none:0 None = Error 0 ];
  ints Result.[ get_ok (bind (ok 1) (fun x -> Ok (x + 1))); get_error (map_error succ (error 1)); value (map succ (Error ())) ~default:7 ];
  flags Result.[ is_ok (join (Ok (Error 1))); to_option (Ok 1) = Some 1; compare ~ok:Int.compare ~error:Int.compare (Ok 9) (Error 0) < 0 ];
  ints Either.[ fold ~left:succ ~right:pred (map ~left:succ ~right:succ (right 5)); Option.get (find_left (left 1)) ];
  ints Fun.[ id 1; const 2 3; flip ( - ) 1 10; compose succ (( * ) 2) 4; Bool.to_int (negate not true) ];
  ints Int.[ add one minus_one; abs (neg 3); rem 7 4; shift_right_logical min_int 62; max 1 2; compare 1 2; lognot zero ];
  ints Lazy.[ force (map succ (from_fun (fun () -> seen 1))); force (map_val succ (from_val 1)) ]
