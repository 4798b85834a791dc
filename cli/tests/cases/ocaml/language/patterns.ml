(* run: *)
(* expect: lower lower upper high other special *)
(* expect: 0 1 2 -4 *)
(* expect: 0 4 -1 4 *)
(* expect: 0 1 2 4 *)
(* expect: 0 5 1 *)
(* expect: 1 2 0 *)
(* expect: 2 0 *)
(* expect: 1 2 3 *)
(* quiet: *)
type r = { key : int; items : int list }

let classify = function
  | 'a' .. 'z' | '_' -> "lower"
  | 'A' .. 'Z' -> "upper"
  | ('0' .. '9' as digit) when digit > '4' -> "high"
  | '\n' | '\t' | '\\' -> "special"
  | _ -> "other"

let word = function "" -> 0 | "one" | "uno" -> 1 | "on" -> 2 | s -> -String.length s
let array = function [||] -> 0 | [| x |] -> x | [| x; _; y |] -> x + y | _ -> -1
let list = function [] -> 0 | [ x ] | [ _; x ] -> x | (_ :: _ :: rest as all) -> List.length (rest @ all)
let record = function { key = 0; _ } -> 0 | { key; items = x :: _ } -> key + x | { key = -1 | 1 } -> 1 | _ -> 2
let nested = function Some (Ok (a, _) | Error (_, a)), true -> a | None, _ | _, false -> 0
let lazily = function lazy (Some x), lazy y when x > y -> x | lazy _, _ -> 0
let (first, second), [ third ] = ((1, 2), [ 3 ])
let show ns = print_endline (String.concat " " (List.map string_of_int ns))

let () =
  print_endline (String.concat " " (List.map classify [ 'q'; '_'; 'Q'; '7'; '2'; '\n' ]));
  show (List.map word [ ""; "uno"; "on"; "ones" ]);
  show (List.map array [ [||]; [| 4 |]; [| 1; 2 |]; [| 1; 2; 3 |] ]);
  show (List.map list [ []; [ 1 ]; [ 1; 2 ]; [ 1; 2; 3 ] ]);
  show (List.map record [ { key = 0; items = [] }; { key = 2; items = [ 3 ] }; { key = -1; items = [] } ]);
  show (List.map nested [ (Some (Ok (1, 2)), true); (Some (Error (1, 2)), true); (None, true) ]);
  show [ lazily (lazy (Some (1 + 1)), lazy 1); lazily (lazy None, lazy (failwith "unforced")) ];
  show [ first; second; third ]
