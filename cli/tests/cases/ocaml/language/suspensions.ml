(* run: *)
(* expect: 012: 3 *)
(* expect: 34: 5 *)
(* expect: once failed *)
(* expect: failed *)
(* expect: undefined *)
(* expect: true false true *)
(* quiet: *)
type 'a stream = Cons of 'a * 'a stream Lazy.t

let rec from n = Cons (n, lazy (print_int n; from (n + 1)))
let rec nth n (Cons (x, rest)) = if n = 0 then x else nth (n - 1) (Lazy.force rest)
let attempt f = try string_of_int (f ()) with Failure m -> m | Lazy.Undefined -> "undefined"

let () =
  let naturals = from 0 in
  Printf.printf ": %d\n" (nth 3 naturals);
  Printf.printf ": %d\n" (nth 5 naturals);
  let failing = lazy (print_string "once "; failwith "failed") in
  print_endline (attempt (fun () -> Lazy.force failing));
  print_endline (attempt (fun () -> Lazy.force failing));
  let knot = ref (lazy 0) in
  knot := lazy (Lazy.force !knot + 1);
  print_endline (attempt (fun () -> Lazy.force !knot));
  Printf.printf "%b %b %b\n" (Lazy.is_val (lazy 1)) (Lazy.is_val (lazy (1 + 1))) (lazy 1 = Lazy.from_val 1)
