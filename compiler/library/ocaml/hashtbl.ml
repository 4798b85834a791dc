(* Programs print what they iterate over, so each binding is where OCaml has it: in the same bucket of as
   many, at the same place. The records have OCaml's fields too, for `=` and for hashing. *)

type ('a, 'b) t = {
  mutable table_length__ : int;
  mutable table_buckets__ : ('a, 'b) cell array;
  mutable table_seed__ : int;
  (* How many buckets `reset` goes back to. It is negated while a traversal is under way. *)
  mutable table_start__ : int;
}

(* Wherever a cell is expected, there may be `No_cell__`. *)
and ('a, 'b) cell = { mutable cell_key__ : 'a; mutable cell_data__ : 'b; mutable cell_next__ : ('a, 'b) cell }
and no_cell = No_cell__

type statistics = {
  num_bindings : int;
  num_buckets : int;
  max_bucket_length : int;
  bucket_histogram : int array;
}

let hash = Hashing.hash
let seeded_hash = Hashing.seeded_hash
let seeded_hash_param = Hashing.seeded_hash_param
let hash_param meaningful total v = seeded_hash_param meaningful total 0 v

open struct
  let randomized = ref false
  let new_seed () = Runtime.random_seed () land 0x3fff_ffff
  let new_cell key data next = { cell_key__ = key; cell_data__ = data; cell_next__ = next }
  let bucket_count table = Array.length table.table_buckets__

  (* Puts `cell` after `previous`, or first in its bucket. *)
  let link buckets i previous cell =
    if previous == No_cell__ then buckets.(i) <- cell else previous.cell_next__ <- cell

  let rec fold_cells f cell acc =
    if cell == No_cell__ then acc
    else
      let next = cell.cell_next__ in
      fold_cells f next (f cell.cell_key__ cell.cell_data__ acc)

  let rec fold_buckets f buckets i acc =
    if i = Array.length buckets then acc
    else fold_buckets f buckets (i + 1) (fold_cells f (Array.unsafe_get buckets i) acc)

  (* Set in the seed, above the bits that count, once a key's hash has been guessed. *)
  let has_guessed = 0x1_0000_0000
  let is_guess key = Hashing.best_hash 0 key >= Hashing.guessed

  (* All functions hash alike here, so they meet in a bucket where OCaml would not have compared them. *)
  let equal_guesses a b = try Runtime.equivalent a b with Invalid_argument _ when is_guess a -> false

  let holds_guess table =
    table.table_seed__ >= has_guessed
    && fold_buckets (fun key _ found -> found || is_guess key) table.table_buckets__ 0 false

  let check_order table =
    if holds_guess table then
      let same_as_last key _ last =
        match last with
        | Some other when not (equal_guesses key other) ->
          Runtime.refuse "the order of this table depends on types or addresses: rename any constructor of its keys that two types share, declare fields that hold floats as `float`, or use a `Map`"
        | _ -> Some key
      in
      ignore (fold_buckets same_as_last table.table_buckets__ 0 None)

  let traverse table walk =
    let toggle () = table.table_start__ <- -table.table_start__ in
    check_order table;
    if table.table_start__ < 0 then walk ()
    else begin
      toggle ();
      match walk () with result -> toggle (); result | exception e -> toggle (); raise e
    end

  (* Gives the table `count` new buckets, and keeps the order within each. A traversal goes on with the old
     ones, so their cells can only be reused if there is none. *)
  let redistribute index table count reuses_cells =
    let old = table.table_buckets__ in
    let buckets = Array.make count No_cell__ and lasts = Array.make count No_cell__ in
    let rec move cell =
      if cell != No_cell__ then begin
        let i = index table cell.cell_key__ and next = cell.cell_next__ in
        let moved = if reuses_cells then cell else new_cell cell.cell_key__ cell.cell_data__ No_cell__ in
        moved.cell_next__ <- No_cell__;
        link buckets i lasts.(i) moved;
        lasts.(i) <- moved;
        move next
      end
    in
    table.table_buckets__ <- buckets;
    for i = 0 to Array.length old - 1 do move old.(i) done

  let rec sequence pick buckets i cell () =
    if cell != No_cell__ then
      Seq.Cons (pick cell.cell_key__ cell.cell_data__, sequence pick buckets i cell.cell_next__)
    else if i = Array.length buckets then Seq.Nil
    else sequence pick buckets (i + 1) buckets.(i) ()

  let sequence_of pick table = check_order table; sequence pick table.table_buckets__ 0 No_cell__
end

let randomize () = randomized := true
let is_randomized () = !randomized

let create ?(random = !randomized) wanted =
  let rec enough count = if count >= wanted || count >= 1 lsl 53 then count else enough (2 * count) in
  let count = enough 16 and seed = if random then new_seed () else 0 in
  let buckets = Array.make count No_cell__ in
  { table_length__ = 0; table_buckets__ = buckets; table_seed__ = seed; table_start__ = count }

let length table = table.table_length__

let clear table =
  if length table > 0 then Array.fill table.table_buckets__ 0 (bucket_count table) No_cell__;
  table.table_length__ <- 0

let reset table =
  let count = abs table.table_start__ in
  if count = bucket_count table then clear table
  else (table.table_buckets__ <- Array.make count No_cell__; table.table_length__ <- 0)

let copy table =
  let[@tail_mod_cons] rec cells cell =
    if cell == No_cell__ then cell
    else
      { cell_key__ = cell.cell_key__; cell_data__ = cell.cell_data__; cell_next__ = cells cell.cell_next__ }
  in
  { table with table_buckets__ = Array.map cells table.table_buckets__ }

let fold f table first = traverse table (fun () -> fold_buckets f table.table_buckets__ 0 first)
let iter f table = fold (fun key data () -> f key data) table ()

let filter_map_inplace f table =
  let rec sift i kept cell =
    if cell == No_cell__ then link table.table_buckets__ i kept cell
    else
      let next = cell.cell_next__ in
      match f cell.cell_key__ cell.cell_data__ with
      | Some data -> link table.table_buckets__ i kept cell; cell.cell_data__ <- data; sift i cell next
      | None -> table.table_length__ <- length table - 1; sift i kept next
  in
  traverse table (fun () ->
    for i = 0 to bucket_count table - 1 do sift i No_cell__ table.table_buckets__.(i) done)

let stats table =
  check_order table;
  let lengths = Array.map (fun cell -> fold_cells (fun _ _ n -> n + 1) cell 0) table.table_buckets__ in
  let max_bucket_length = Array.fold_left max 0 lengths in
  let bucket_histogram = Array.make (max_bucket_length + 1) 0 in
  Array.iter (fun n -> bucket_histogram.(n) <- bucket_histogram.(n) + 1) lengths;
  { num_bindings = length table; num_buckets = bucket_count table; max_bucket_length; bucket_histogram }

let to_seq table = sequence_of (fun key data -> (key, data)) table
let to_seq_keys table = sequence_of (fun key _ -> key) table
let to_seq_values table = sequence_of (fun _ data -> data) table

open struct
  (* What depends on the keys. `equal` gets its arguments in the same order as from OCaml. *)
  module type KEY = sig
    val index : ('a, 'b) t -> 'a -> int
    val equal : ('a, 'b) t -> 'a -> 'a -> bool
  end

  module Keyed (Key : KEY) = struct
    open struct
      let bucket table key = table.table_buckets__.(Key.index table key)

      let rec search table key cell =
        if cell == No_cell__ || Key.equal table key cell.cell_key__ then cell
        else search table key cell.cell_next__

      let rec search_flipped table key cell =
        if cell == No_cell__ || Key.equal table cell.cell_key__ key then cell
        else search_flipped table key cell.cell_next__

      let insert table i key data =
        let buckets = table.table_buckets__ in
        buckets.(i) <- { cell_key__ = key; cell_data__ = data; cell_next__ = buckets.(i) };
        table.table_length__ <- table.table_length__ + 1;
        let doubled = 2 * Array.length buckets in
        if table.table_length__ > doubled then redistribute Key.index table doubled (table.table_start__ > 0)
    end

    let add table key data = insert table (Key.index table key) key data
    let mem table key = search_flipped table key (bucket table key) != No_cell__

    let find table key =
      let cell = search table key (bucket table key) in
      if cell == No_cell__ then raise Not_found else cell.cell_data__

    let find_opt table key =
      let cell = search table key (bucket table key) in
      if cell == No_cell__ then None else Some cell.cell_data__

    let find_all table key =
      let[@tail_mod_cons] rec from cell =
        let found = search_flipped table key cell in
        if found == No_cell__ then [] else found.cell_data__ :: from found.cell_next__
      in
      from (bucket table key)

    let replace table key data =
      let i = Key.index table key in
      let cell = search_flipped table key table.table_buckets__.(i) in
      if cell == No_cell__ then insert table i key data
      else (cell.cell_key__ <- key; cell.cell_data__ <- data)

    let remove table key =
      let i = Key.index table key in
      let rec after previous cell =
        if cell == No_cell__ then ()
        else if not (Key.equal table cell.cell_key__ key) then after cell cell.cell_next__
        else begin
          table.table_length__ <- table.table_length__ - 1;
          link table.table_buckets__ i previous cell.cell_next__
        end
      in
      after No_cell__ table.table_buckets__.(i)

    let add_seq table seq = Seq.iter (fun (key, data) -> add table key data) seq
    let replace_seq table seq = Seq.iter (fun (key, data) -> replace table key data) seq
    let of_seq seq = let table = create 16 in replace_seq table seq; table
  end

  module Any_key = struct
    let equal table a b =
      if Runtime.is_int a then a = b
      else if table.table_seed__ < has_guessed then Runtime.equivalent a b
      else equal_guesses a b

    let index table key =
      let hash = Hashing.best_hash table.table_seed__ key in
      if hash >= Hashing.guessed then table.table_seed__ <- table.table_seed__ lor has_guessed;
      hash land (Array.length table.table_buckets__ - 1)
  end
end

include Keyed (Any_key)

let rebuild ?(random = !randomized) table =
  let rebuilt = { table with table_seed__ = (if random then new_seed () else table.table_seed__) } in
  redistribute Any_key.index rebuilt (bucket_count table) false;
  rebuilt

module type HashedType = sig
  type t
  val equal : t -> t -> bool
  val hash : t -> int
end

module type SeededHashedType = sig
  type t
  val equal : t -> t -> bool
  val seeded_hash : int -> t -> int
end

module type S = sig
  type key
  type !'a t
  val create : int -> 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val copy : 'a t -> 'a t
  val add : 'a t -> key -> 'a -> unit
  val remove : 'a t -> key -> unit
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val replace : 'a t -> key -> 'a -> unit
  val mem : 'a t -> key -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val fold : (key -> 'a -> 'acc -> 'acc) -> 'a t -> 'acc -> 'acc
  val length : 'a t -> int
  val stats : 'a t -> statistics
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_keys : 'a t -> key Seq.t
  val to_seq_values : 'a t -> 'a Seq.t
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
end

module type SeededS = sig
  include S
  val create : ?random:bool -> int -> 'a t
end

module MakeSeeded (H : SeededHashedType) = struct
  type key = H.t
  type nonrec 'a t = (key, 'a) t

  include Keyed (struct
    let equal _ a b = H.equal a b
    let index table key = H.seeded_hash table.table_seed__ key land (Array.length table.table_buckets__ - 1)
  end)

  let create = create
  let clear = clear
  let reset = reset
  let copy = copy
  let length = length
  let iter = iter
  let fold = fold
  let filter_map_inplace = filter_map_inplace
  let stats = stats
  let to_seq = to_seq
  let to_seq_keys = to_seq_keys
  let to_seq_values = to_seq_values
end

module Make (H : HashedType) = struct
  include MakeSeeded (struct
    include H
    let seeded_hash _ key = hash key
  end)

  let create wanted = create ~random:false wanted
  let of_seq seq = let table = create 16 in replace_seq table seq; table
end
