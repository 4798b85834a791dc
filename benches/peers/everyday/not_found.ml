(* `Not_found` in a loop: lookups in association lists, strings and a table, most of which miss. *)

let prices = [ (2, 30); (3, 45); (5, 10); (7, 99); (11, 5); (13, 61) ]
let price item = try List.assoc item prices with Not_found -> 0
let first_multiple n = try List.find (fun x -> x mod n = 0) [ 12; 35; 64; 99 ] with Not_found -> -1

let lines = [| "name=value"; "# a comment"; ""; "verbose"; "depth=12"; "[section]" |]
let key_length line = match String.index line '=' with at -> at | exception Not_found -> 0

let () =
  let squares = Hashtbl.create 64 in
  for i = 1 to 100 do Hashtbl.add squares (i * i) i done;
  let total = ref 0 in
  for i = 1 to 5_000_000 do
    total := !total + price (i mod 17) + first_multiple ((i mod 23) + 1);
    total := !total + key_length lines.(i mod Array.length lines);
    try total := !total + Hashtbl.find squares (i mod 10_000) with Not_found -> incr total
  done;
  Printf.printf "%d\n" !total
