(* run: *)
(* expect: -1 1 2 *)
(* expect: 1 0 2 0 -3 -3 -3 *)
(* expect: 1 0 2 0 *)
(* expect: 99999 100000 *)
(* expect: 2 0 2 *)
(* stderr: keeps a frame under `try` *)
exception Bad of int

let check x = if x < 0 then raise (Bad x) else x
let[@tail_mod_cons] rec map f = function [] -> [] | x :: rest -> let y = f x in y :: map f rest

(* The hole is filled under the handler, and filled again by it. *)
let[@tail_mod_cons] rec until_bad = function
  | [] -> []
  | x :: rest -> x :: (try 0 :: (ignore (check x); until_bad rest) with Bad n -> [ n; n ])

(* The cases are outside the handler, so this is a loop. *)
let[@tail_mod_cons] rec skipping = function
  | [] -> []
  | x :: rest -> (match check x with y -> y :: skipping rest | exception Bad _ -> skipping rest)

let[@tail_mod_cons] rec in_handler n = if n = 0 then [] else try raise Exit with Exit -> n :: in_handler (n - 1)
let show xs = print_endline (String.concat " " (List.map string_of_int xs))

let () =
  let long = List.init 100_000 (fun i -> if i = 99_990 then -1 else i) in
  show (try map check long with Bad n -> n :: map check [ 1; 2 ]);
  show (until_bad [ 1; 2; -3; 4 ]);
  show (until_bad [ 1; 2 ]);
  show [ List.length (skipping long); List.length (in_handler 100_000) ];
  show (map (fun x -> try List.length (map check [ 1; x ]) with Bad _ -> 0) [ 1; -1; 1 ])
