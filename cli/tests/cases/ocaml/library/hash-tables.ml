(* run: *)
(* expect: 911466517 840920576 791031830 256347020 648017920 841516429 965264649 *)
(* expect: 838342416 212694181 335935117 *)
(* expect: 15 22 18 19 27 17 1 10 26 28 1 11 23 25 0 9 4 5 12 13 3 7 8 16 24 14 21 29 2 6 20 2 *)
(* expect: 22 19 1 28 1 25 16 100 10 13 7 *)
(* expect: 32 -31 -1 *)
(* expect: 1 -2 *)
(* quiet: *)
type shape = Dot | Line of int * float | Named of { name : string }

let show xs = print_endline (String.concat " " (List.map string_of_int xs))
let keys table = Hashtbl.fold (fun key _ later -> key :: later) table []

let () =
  show Hashtbl.[ hash (-1); hash "hello"; hash 'a'; hash (-0.); hash 5L; hash [| nan |]; hash (`A [ () ]) ];
  show Hashtbl.[ hash (Dot, Line (1, 2.), Named { name = "" }); seeded_hash 7 "x"; hash_param 1 3 [ 1; 2 ] ];
  let table = Hashtbl.create 1 in
  for i = 1 to 32 do Hashtbl.add table (i mod 30) i done;
  show (keys table);
  (* The table grows during the traversal. *)
  Hashtbl.iter (fun key _ -> if key < 3 then Hashtbl.replace table (key + 100) 0) table;
  Hashtbl.filter_map_inplace (fun key n -> if key mod 3 = 1 then Some (-n) else None) table;
  Hashtbl.remove table 4;
  show (keys table);
  show ((Hashtbl.stats table).num_buckets :: Hashtbl.find_all table 1)

module Folded = Hashtbl.Make (struct
  type t = int
  let equal a b = abs a = abs b
  let hash = abs
end)

let () = show (List.of_seq (Folded.to_seq_keys (Folded.of_seq (List.to_seq [ (2, ()); (1, ()); (-2, ()) ]))))
