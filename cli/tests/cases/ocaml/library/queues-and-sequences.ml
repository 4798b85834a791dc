(* run: *)
(* expect: 1 2 3 1 2 3 3 2 1 *)
(* expect: empty *)
(* expect: 3 *)
(* expect: 11 21 12 31 22 13 41 32 *)
(* expect: 2 2 1 1 *)
(* expect: 2 0 3 4 1 *)
(* expect: twice *)
(* quiet: *)
open StdLabels

(* Not to be taken for the two exceptions. *)
type cell = Empty | Full of int

let show seq = print_endline (String.concat ~sep:" " (List.map ~f:string_of_int (List.of_seq seq)))
let cell take from = try Full (take from) with Queue.Empty | Stack.Empty -> Empty

let () =
  let queue = Queue.of_seq (Seq.init 3 succ) and stack = Stack.of_seq (Seq.init 3 succ) in
  Queue.transfer (Queue.copy queue) queue;
  show (Seq.append (Queue.to_seq queue) (Stack.to_seq stack));
  Queue.clear queue;
  List.iter [ cell Queue.pop queue; cell Stack.pop stack ] ~f:(function
    | Empty -> print_endline "empty"
    | Full n -> show (Seq.return n));
  show (Seq.take 8 (Seq.map_product (fun x y -> (10 * x) + y) (Seq.ints 1) (Seq.ints 1)));
  show (Seq.map Seq.length (Seq.group ( = ) (Seq.sorted_merge compare (Seq.init 4 succ) (Seq.init 2 succ))));
  let a = Array.init 5 ~f:Fun.id in
  Array.shuffle a ~rand:(fun bound -> bound / 3);
  let once = Seq.once (Array.to_seq a) in
  try show once; show once with Seq.Forced_twice -> print_endline "twice"
