(* run: *)
(* expect: -1 1 0 *)
(* expect: -1 -1 -1 1 0 *)
(* expect: -1 1 -1 *)
(* expect: -1 1 1 1 *)
(* expect: -1 -1 1 *)
(* expect: -1 1 *)
(* expect: -1 *)
(* expect: -1 1 -1 *)
(* expect: 1 1 1 -1 -1 *)
(* expect: -1 *)
(* expect: 0 *)
(* expect: true true true false *)
(* expect: true false true true true *)
(* expect: compare: functional value *)
(* expect: true *)
(* quiet: *)
type colour = Red | Green | Blue
type t = B of int | Z | A of string * t | Y
type r = { major : int; minor : string }

let signs pairs = print_endline (String.concat " " (List.map (fun (a, b) -> string_of_int (compare a b)) pairs))
let rec deep n acc = if n = 0 then acc else deep (n - 1) (A ("", acc))

type left = End | Left of left * int

let rec leaning n acc = if n = 0 then acc else leaning (n - 1) (Left (acc, n))
let attempt f = try string_of_bool (f ()) with Invalid_argument m -> m

let () =
  signs [ (Red, Blue); (Blue, Green); (Red, Red) ];
  signs [ (Z, Y); (Y, B 0); (B 9, A ("", Z)); (A ("a", Y), A ("a", Z)); (B 1, B 1) ];
  signs [ ([], [ 1 ]); ([ 1; 2 ], [ 1 ]); ([ 1; 2 ], [ 2 ]) ];
  signs [ ("", "a"); ("b", "ab"); ("ab", "a"); ("\255", "a") ];
  signs [ ([||], [| 0 |]); ([| 9 |], [| 1; 1 |]); ([| 1; 2 |], [| 1; 1 |]) ];
  signs [ ((1, 'a', false), (1, 'a', true)); ((1, 'b', false), (1, 'a', true)) ];
  signs [ ({ major = 1; minor = "z" }, { major = 2; minor = "a" }) ];
  signs [ (None, Some 0); (Some 1, Some (-1)); (Some min_int, Some max_int) ];
  signs [ (`Apple, `Pear); (`Zebra, `Ant); (`Big 1, `Zebra); (`Big 1, `Small 0); (`Long_name, `A) ];
  signs [ (deep 100_000 Z, deep 100_000 Y) ];
  signs [ (leaning 100_000 End, leaning 100_000 End) ];
  Printf.printf "%b %b %b %b\n" ("a" < "b") (max [ 1 ] [ 0; 5 ] = [ 1 ]) (Some 'x' >= None) (ref 1 <> ref 1);
  let text = "a" and f x = x and constant () = [ 1; 2 ] in
  Printf.printf "%b %b %b %b %b\n" (text == text) (ref 0 == ref 0) (text.[0] == "ba".[1]) (f == f) (constant () == constant ());
  print_endline (attempt (fun () -> f = f));
  print_endline (attempt (fun () -> compare f f = 0 && (1, f) <> (2, f)))
