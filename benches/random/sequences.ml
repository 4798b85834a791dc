(* Random operations on sequences, arrays, queues and stacks. Each callback is printed, and each time that a
   sequence is forced. *)

let () = Random.init (int_of_string Sys.argv.(1))
let say n = print_int n; print_char ' '
let yes b = print_string (if b then "yes " else "no ")
let maybe = function Some x -> say x | None -> print_string "none "
let numbers () = List.init (Random.int 7) (fun _ -> Random.int 6)
let test () = let limit = Random.int 7 in fun x -> say x; x mod 7 < limit
let sum x y = say x; say y; (10 * x) + y
let order x y = say x; say y; x - y
let at_most x y = order x y <= 0
let even i x = if sum i x mod 4 = 0 then Some x else None

let repeat count step =
  for _ = 1 to count do
    (try step () with
     | Invalid_argument message -> print_string message
     | Seq.Forced_twice -> print_string "twice"
     | Queue.Empty -> print_string "no queue"
     | Stack.Empty -> print_string "no stack");
    print_char '\n'
  done

let source () =
  let name = Char.chr (97 + Random.int 26) in
  let rec from xs () = print_char name; match xs with x :: rest -> Seq.Cons (x, from rest) | [] -> Seq.Nil in
  from (numbers ())

let rec sequence depth =
  let inner _ = sequence (depth - 1) in
  let either (a, b) = if Random.bool () then a else b in
  let joined rows = Seq.flat_map (fun row -> Seq.cons (-1) row) rows in
  match if depth = 0 then 0 else Random.int 26 with
  | 0 -> source ()
  | 1 -> joined (Seq.group at_most (inner ()))
  | 2 -> Seq.once (source ())
  | 3 -> joined (Seq.transpose (List.to_seq (List.init (Random.int 4) (fun _ -> source ()))))
  | 4 -> Seq.sorted_merge order (inner ()) (inner ())
  | 5 -> Seq.map (fun (x, y) -> sum x y) (Seq.product (source ()) (source ()))
  | 6 -> Seq.take 9 (Seq.map_product sum (Seq.cycle (source ())) (Seq.ints 0))
  | 7 -> either (Seq.partition (test ()) (inner ()))
  | 8 ->
    let p = test () in
    either (Seq.partition_map (fun x -> if p x then Either.Left x else Either.Right (-x)) (inner ()))
  | 9 -> Seq.of_dispenser (Seq.to_dispenser (inner ()))
  | 10 -> Seq.map_product sum (source ()) (source ())
  | 11 -> Seq.append (inner ()) (inner ())
  | 12 -> Seq.interleave (inner ()) (inner ())
  | 13 -> Seq.map2 sum (inner ()) (inner ())
  | 14 -> Seq.take (Random.int 6 - 1) (inner ())
  | 15 -> Seq.drop (Random.int 6 - 1) (inner ())
  | 16 -> Seq.take_while (test ()) (inner ())
  | 17 -> Seq.drop_while (test ()) (inner ())
  | 18 -> Seq.memoize (inner ())
  | 19 -> Seq.scan order 0 (inner ())
  | 20 -> Seq.mapi sum (inner ())
  | 21 -> Seq.filter_map (even 2) (inner ())
  | 22 -> either (Seq.unzip (Seq.zip (inner ()) (inner ())))
  | 23 -> Seq.init (Random.int 5 - 1) (sum 1)
  | 24 -> Seq.take 4 (Seq.iterate (sum 1) 0)
  | _ -> Seq.concat (Seq.map (fun _ -> source ()) (source ()))

let () =
  repeat 2500 @@ fun () ->
  let xs = sequence (Random.int 3) in
  let ys = if Random.int 4 = 0 then xs else sequence (Random.int 2) in
  match Random.int 12 with
  | 0 -> say (Seq.fold_lefti (fun acc i x -> sum i x - acc) 0 xs)
  | 1 -> maybe (Seq.find_index (test ()) xs)
  | 2 -> maybe (Seq.find_mapi even xs)
  | 3 -> Seq.iter2 (fun x y -> say (sum x y)) xs ys
  | 4 -> say (Seq.fold_left2 (fun acc x y -> sum x y - acc) 0 xs ys)
  | 5 -> yes (Seq.for_all2 at_most xs ys)
  | 6 -> yes (Seq.exists2 at_most xs ys)
  | 7 -> yes (Seq.equal at_most xs ys)
  | 8 -> say (Seq.compare order xs ys)
  | _ -> Seq.iter say xs; say (Seq.length xs)

let () =
  repeat 800 @@ fun () ->
  let open StdLabels in
  let a = Array.of_list (numbers ()) in
  let b = if Random.bool () then Array.map ~f:(fun _ -> Random.int 6) a else Array.of_list (numbers ()) in
  let small () = Random.int 5 - 1 and show = Array.iter ~f:say in
  (match Random.int 14 with
   | 0 -> let last, c = Array.fold_left_map a ~init:1 ~f:(fun acc x -> (sum acc x, acc)) in say last; show c
   | 1 -> yes (Array.for_all2 a b ~f:at_most)
   | 2 -> yes (Array.exists2 a b ~f:at_most)
   | 3 -> Array.shuffle a ~rand:(fun n -> say n; if Random.int 20 = 0 then 2 * small () else Random.int n)
   | 4 -> say (Array.length (Array.create_float (small ())))
   | 5 -> Array.blit ~len:(small ()) ~dst:a ~src:b ~src_pos:(small ()) ~dst_pos:(small ())
   | 6 -> Array.fill a 9 ~len:(small ()) ~pos:(small ()); show (Array.sub a ~len:(small ()) ~pos:(small ()))
   | 7 -> Array.iter ~f:show (Array.init_matrix ~dimy:(small ()) ~dimx:(small ()) ~f:sum)
   | 8 -> say (Array.fold_left a ~init:1 ~f:order); say (Array.fold_right a ~init:1 ~f:order)
   | 9 -> Array.sort b ~cmp:order; Array.fast_sort a ~cmp:order; Array.mapi_inplace a ~f:sum
   | 10 -> maybe (Array.find_mapi a ~f:even); yes (Array.mem ~set:a 3); show (Array.map2 a b ~f:sum)
   | 11 -> say (List.fold_right2 (Array.to_list a) (Array.to_list b) ~init:0 ~f:(fun x y z -> sum x y - z))
   | 12 -> List.iter ~f:say (List.merge (List.init ~f:(sum 0) ~len:(small ())) (numbers ()) ~cmp:order)
   | _ -> say (List.fold_left (List.sort_uniq (numbers ()) ~cmp:order) ~init:(small ()) ~f:order));
  show a

let () =
  let queues = Array.init 3 (fun _ -> Queue.create ()) in
  repeat 1500 @@ fun () ->
  let q = queues.(Random.int 3) and other = Random.int 3 and x = Random.int 100 in
  let meddle y =
    say y;
    match Random.int 8 with 0 -> Queue.push x q | 1 -> maybe (Queue.take_opt q) | _ -> ()
  in
  (match Random.int 14 with
   | 0 | 1 | 2 -> Queue.add x q
   | 3 -> say (Queue.take q); say (Queue.pop q); Queue.drop q
   | 4 -> maybe (Queue.peek_opt q); say (Queue.peek q); say (Queue.top q)
   | 5 -> if q != queues.(other) then Queue.transfer q queues.(other)
   | 6 -> queues.(other) <- Queue.copy q
   | 7 -> Queue.iter meddle q
   | 8 -> say (Queue.fold (fun acc y -> meddle y; y - acc) 0 q)
   | 9 -> let seq = Queue.to_seq q in meddle x; Seq.iter meddle seq
   | 10 -> Queue.add_seq q (source ())
   | 11 -> queues.(other) <- Queue.of_seq (source ())
   | 12 -> say (compare q queues.(other)); say (Hashtbl.hash q)
   | _ -> Queue.clear q);
  say (Queue.length q);
  yes (Queue.is_empty q)

let () =
  let stacks = Array.init 3 (fun _ -> Stack.create ()) in
  repeat 1000 @@ fun () ->
  let s = stacks.(Random.int 3) and other = Random.int 3 and x = Random.int 100 in
  let meddle y =
    say y;
    match Random.int 8 with 0 -> Stack.push x s | 1 -> maybe (Stack.pop_opt s) | _ -> ()
  in
  (match Random.int 13 with
   | 0 | 1 | 2 -> Stack.push x s
   | 3 -> say (Stack.pop s); Stack.drop s
   | 4 -> maybe (Stack.top_opt s); say (Stack.top s)
   | 5 -> stacks.(other) <- Stack.copy s
   | 6 -> Stack.iter meddle s
   | 7 -> say (Stack.fold (fun acc y -> meddle y; y - acc) 0 s)
   | 8 -> let seq = Stack.to_seq s in meddle x; Seq.iter meddle seq
   | 9 -> Stack.add_seq s (source ())
   | 10 -> stacks.(other) <- Stack.of_seq (source ())
   | 11 -> say (compare s stacks.(other)); say (Hashtbl.hash s)
   | _ -> Stack.clear s);
  say (Stack.length s);
  yes (Stack.is_empty s)
