(* run: *)
(* expect: 123 *)
(* expect: 456 *)
(* expect: 478 *)
(* expect: made *)
(* expect: 3 *)
(* expect: made *)
(* expect: 7 *)
(* expect: 123 *)
(* expect: 41 *)
(* expect: 0 *)
(* expect: 2 *)
(* expect: 30 *)
(* expect: 2 *)
(* expect: 102 *)
(* expect: 106 *)
(* expect: 112 *)
(* expect: 13 *)
(* quiet: *)
let show = Printf.printf "%d\n"
let add3 a b c = (100 * a) + (10 * b) + c
let apply f x = f x
let compose f g x = f (g x)
let make_adder n = print_endline "made"; fun m -> n + m

let rec even n = n = 0 || odd (n - 1)
and odd n = n <> 0 && even (n - 1)

let counter =
  let count = ref 0 in
  fun () -> incr count; !count

let sum_to limit step =
  let rec up i acc = if i > limit then acc else down (i + step) (acc + i)
  and down i acc = up i (acc * 1) in
  up 0 0

let () =
  show (apply (apply (apply add3 1) 2) 3);
  let f = apply add3 4 in
  show (f 5 6);
  show (apply f 7 8);
  show (make_adder 1 2);
  show ((Sys.opaque_identity make_adder) 3 4);
  show ((Sys.opaque_identity add3) 1 2 3);
  show (compose succ (( * ) 2) 20);
  show (if even 100001 then 1 else 0);
  ignore (counter ());
  show (counter ());
  show (sum_to 10 2);
  show ((function (a, b) -> a - b) (5, 3));
  let closures = List.map (fun i -> let j = i * i in fun k -> i + j + k) [ 1; 2; 3 ] in
  List.iter (fun f -> show (f 100)) closures;
  let x = 1 in
  let get () = x in
  let x = 2 in
  let both x' = get () + x + x' in
  show (both 10)
