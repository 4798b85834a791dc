(* Hashes of random values, and random operations on hash tables, also while they are being traversed. *)

let () = Random.init (int_of_string Sys.argv.(1))
let say n = print_int n; print_char ' '
let yes b = print_string (if b then "yes " else "no ")
let pick choices = choices.(Random.int (Array.length choices))

type point = { east : float; north : float }
type entry = { title : string; mutable rest : value }

and value =
  | Nothing
  | Number of int
  | Letter of char * bool * unit
  | Text of string
  | Nought
  | Real of float
  | Reals of float array
  | Point of point
  | Boxes of int32 * int64
  | Pair of (value * value)
  | Fork of value * value * value
  | Inline of { weight : float; inner : value }
  | Entry of entry
  | Many of value list
  | Row of value array
  | Maybe of value option ref
  | Outcome of (value, int) result
  | Later of value Lazy.t
  | Tagged of [ `Plain | `Longer_name | `With of value | `Both of int * int ]

let number () = pick [| 0; -1; max_int; min_int; Random.bits (); Int64.to_int (Random.bits64 ()) |]
let text () = String.init (Random.int 12) (fun _ -> Char.chr (Random.int 256))
let real _ = pick [| 0.; -0.; nan; -.nan; infinity; neg_infinity; Int64.float_of_bits (Random.bits64 ()) |]

let rec value depth =
  let inner _ = value (depth - 1) in
  match Random.int (if depth = 0 then 9 else 20) with
  | 0 -> pick [| Nothing; Nought |]
  | 1 -> Number (number ())
  | 2 -> Letter (Char.chr (Random.int 256), Random.bool (), ())
  | 3 -> Text (text ())
  | 4 -> Real (real ())
  | 5 -> Reals (Array.init (Random.int 14) real)
  | 6 -> Point { east = real (); north = real () }
  | 7 -> Boxes (Random.bits32 (), Random.bits64 ())
  | 8 -> Tagged (pick [| `Plain; `Longer_name; `Both (1, number ()) |])
  | 9 -> Pair (inner (), inner ())
  | 10 | 11 -> Fork (inner (), inner (), inner ())
  | 12 -> Inline { weight = real (); inner = inner () }
  | 13 ->
    let cyclic = { title = text (); rest = Nothing } in
    cyclic.rest <- Pair (inner (), Entry cyclic);
    Entry cyclic
  | 14 -> Many (List.init (Random.int 5) inner)
  | 15 -> Row (Array.init (Random.int (if depth = 1 then 300 else 4)) inner)
  | 16 -> Maybe (ref (if Random.bool () then None else Some (inner ())))
  | 17 -> Outcome (if Random.bool () then Ok (inner ()) else Error (number ()))
  | 18 -> let later = lazy (inner ()) in ignore (Lazy.force later); Later later
  | _ -> Tagged (`With (inner ()))

let hashes v =
  say (Hashtbl.hash v);
  say (Hashtbl.seeded_hash (number ()) v);
  say (Hashtbl.hash_param (Random.int 300 - 5) (Random.int 300 - 5) v);
  say (Hashtbl.seeded_hash_param (Random.int 12) (Random.int 12) (number ()) v)

let () =
  for _ = 1 to 500 do
    hashes (value (Random.int 5));
    hashes (number ());
    hashes (text ());
    hashes (real ());
    print_char '\n'
  done

module Exercise (T : Hashtbl.S) = struct
  let run key_of show =
    let range = pick [| 20; 150; 2000 |] in
    let key () = key_of (Random.int range) in
    let binding _ = let key = key () in (key, Random.int 100) in
    let bindings () = List.to_seq (List.init (Random.int 60) binding) in
    let pair key data = show key; say data in
    let table = ref (T.create (Random.int 70 - 5)) in
    let rec meddle () =
      match Random.int 150 with
      | 0 when T.length !table < 300 -> T.add_seq !table (bindings ())
      | 1 | 2 | 3 | 4 | 5 | 6 -> T.remove !table (key ())
      | 7 | 8 | 9 | 10 -> T.replace !table (key ()) 0
      | 11 -> (try T.iter (fun _ _ -> meddle (); raise Exit) !table with Exit -> ())
      | _ -> ()
    in
    for _ = 1 to 600 do
      let t = !table and key, data = binding () in
      (match Random.int 24 with
       | 0 | 1 | 2 -> T.add t key data
       | 3 | 4 | 5 -> T.replace t key data
       | 6 | 7 -> T.remove t key
       | 8 -> (try say (T.find t key) with Not_found -> yes false)
       | 9 -> Option.iter say (T.find_opt t key); yes (T.mem t key)
       | 10 -> List.iter say (T.find_all t key)
       | 11 -> T.add_seq t (bindings ())
       | 12 -> T.replace_seq t (bindings ())
       | 13 -> T.iter (fun key data -> pair key data; meddle ()) t
       | 14 -> say (T.fold (fun _ data sum -> meddle (); data - (2 * sum)) t 0)
       | 15 -> T.filter_map_inplace (fun key n -> pair key n; if n mod 3 = 0 then None else Some (n + 1)) t
       | 16 -> Seq.iter (fun (key, data) -> pair key data; meddle ()) (T.to_seq t)
       | 17 -> let keys = T.to_seq_keys t in T.add_seq t (bindings ()); Seq.iter show keys
       | 18 -> Seq.iter say (T.to_seq_values t)
       | 19 -> table := T.copy t; yes (t = !table); T.clear t
       | 20 -> pick [| T.clear; T.reset; ignore; ignore |] t
       | 21 -> if Random.int 4 = 0 then table := T.of_seq (bindings ())
       | 22 -> say (Hashtbl.hash_param 256 256 t)
       | _ ->
         let { Hashtbl.num_bindings; num_buckets; max_bucket_length; bucket_histogram } = T.stats t in
         List.iter say ([ num_bindings; num_buckets; max_bucket_length ] @ Array.to_list bucket_histogram));
      say (T.length !table);
      print_char '\n'
    done
end

module Generic (Key : sig type t end) = Exercise (struct
  include Hashtbl
  type key = Key.t
  type nonrec 'a t = (key, 'a) t
  let create size = create size
  let copy table = if Random.bool () then copy table else rebuild table
end)

(* The last bit is not compared, to show which of two equal keys is kept. *)
module Noisy = struct
  type t = int
  let equal a b = say a; say b; a / 2 = b / 2
  let hash n = say n; n / 2 * -7
  let seeded_hash seed n = Hashtbl.seeded_hash seed (hash n)
end

module Ints = Generic (Int)
module Strings = Generic (String)
module Pairs = Generic (struct type t = int * char list end)
module Plain = Exercise (Hashtbl.Make (Noisy))

module Seeded = Exercise (struct
  include Hashtbl.MakeSeeded (Noisy)
  let create size = create ~random:false size
end)

let () =
  Ints.run Fun.id say;
  Strings.run string_of_int print_string;
  Pairs.run (fun n -> (n / 3, List.init (n mod 3) Char.chr)) (fun (n, _) -> say n);
  Plain.run Fun.id say;
  Seeded.run Fun.id say

(* Keys whose hash need not be OCaml's, and a table whose order is random. *)

exception Small of int
exception Large of int
type 'a twins = { one : 'a; other : 'a }

let unordered table key_of =
  for _ = 1 to 300 do
    let key = key_of (Random.int 50) in
    match Random.int 4 with
    | 0 -> Hashtbl.add table key (Random.int 100)
    | 1 -> MoreLabels.Hashtbl.replace table ~data:(Random.int 100) ~key
    | 2 -> Hashtbl.remove table key
    | _ -> List.iter say (Hashtbl.length table :: Hashtbl.find_all table key)
  done

let () =
  unordered (Hashtbl.create 1) (fun n -> [| Not_found; Exit; Small (n / 4); Large (n / 4) |].(n mod 4));
  unordered (Hashtbl.create 1) (fun n -> { one = float n; other = nan });
  unordered (Hashtbl.create ~random:true 1) string_of_int;
  yes (Hashtbl.is_randomized ());
  Hashtbl.randomize ();
  yes (Hashtbl.is_randomized ());
  unordered (Hashtbl.create 1) Fun.id
