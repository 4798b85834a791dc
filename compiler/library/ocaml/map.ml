(* The trees of `Set`, with a value beside each key. They take the same shapes as OCaml's too. *)

module type OrderedType = sig
  type t
  val compare : t -> t -> int
end

module type S = sig
  type key
  type !+'a t
  val empty : 'a t
  val add : key -> 'a -> 'a t -> 'a t
  val add_to_list : key -> 'a -> 'a list t -> 'a list t
  val update : key -> ('a option -> 'a option) -> 'a t -> 'a t
  val singleton : key -> 'a -> 'a t
  val remove : key -> 'a t -> 'a t
  val merge : (key -> 'a option -> 'b option -> 'c option) -> 'a t -> 'b t -> 'c t
  val union : (key -> 'a -> 'a -> 'a option) -> 'a t -> 'a t -> 'a t
  val cardinal : 'a t -> int
  val bindings : 'a t -> (key * 'a) list
  val min_binding : 'a t -> key * 'a
  val min_binding_opt : 'a t -> (key * 'a) option
  val max_binding : 'a t -> key * 'a
  val max_binding_opt : 'a t -> (key * 'a) option
  val choose : 'a t -> key * 'a
  val choose_opt : 'a t -> (key * 'a) option
  val find : key -> 'a t -> 'a
  val find_opt : key -> 'a t -> 'a option
  val find_first : (key -> bool) -> 'a t -> key * 'a
  val find_first_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val find_last : (key -> bool) -> 'a t -> key * 'a
  val find_last_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val fold : (key -> 'a -> 'acc -> 'acc) -> 'a t -> 'acc -> 'acc
  val map : ('a -> 'b) -> 'a t -> 'b t
  val mapi : (key -> 'a -> 'b) -> 'a t -> 'b t
  val filter : (key -> 'a -> bool) -> 'a t -> 'a t
  val filter_map : (key -> 'a -> 'b option) -> 'a t -> 'b t
  val partition : (key -> 'a -> bool) -> 'a t -> 'a t * 'a t
  val split : key -> 'a t -> 'a t * 'a option * 'a t
  val is_empty : 'a t -> bool
  val mem : key -> 'a t -> bool
  val equal : ('a -> 'a -> bool) -> 'a t -> 'a t -> bool
  val compare : ('a -> 'a -> int) -> 'a t -> 'a t -> int
  val for_all : (key -> 'a -> bool) -> 'a t -> bool
  val exists : (key -> 'a -> bool) -> 'a t -> bool
  val to_list : 'a t -> (key * 'a) list
  val of_list : (key * 'a) list -> 'a t
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_rev_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_from : key -> 'a t -> (key * 'a) Seq.t
  val add_seq : (key * 'a) Seq.t -> 'a t -> 'a t
  val of_seq : (key * 'a) Seq.t -> 'a t
end

(* The last field is the height. *)
type ('k, 'v) tree = Map_empty__ | Map_node__ of ('k, 'v) tree * 'k * 'v * ('k, 'v) tree * int

open struct
  (* Unlike `==`, it does not refuse closures, which maps often hold. *)
  external same : 'a -> 'a -> bool = "same"

  let height = function Map_node__ (_, _, _, _, height) -> height | Map_empty__ -> 0
  let leaf k v = Map_node__ (Map_empty__, k, v, Map_empty__, 1)

  let node left k v right =
    let a = height left and b = height right in
    Map_node__ (left, k, v, right, 1 + if a > b then a else b)

  (* For sides that differ by at most 3. *)
  let balance left k v right =
    let a = height left and b = height right in
    if a > b + 2 then
      let (Map_node__ (outer, k1, v1, inner, _)) = left in
      match inner with
      | Map_node__ (l, k2, v2, r, h) when h > height outer ->
        node (node outer k1 v1 l) k2 v2 (node r k v right)
      | _ -> node outer k1 v1 (node inner k v right)
    else if b > a + 2 then
      let (Map_node__ (inner, k1, v1, outer, _)) = right in
      match inner with
      | Map_node__ (l, k2, v2, r, h) when h > height outer ->
        node (node left k v l) k2 v2 (node r k1 v1 outer)
      | _ -> node (node left k v inner) k1 v1 outer
    else Map_node__ (left, k, v, right, 1 + if a > b then a else b)

  (* For sides of any heights. *)
  let rec join left k v right =
    match left, right with
    | Map_node__ (l, k1, v1, r, h), _ when right == Map_empty__ || h > height right + 2 ->
      balance l k1 v1 (join r k v right)
    | _, Map_node__ (l, k1, v1, r, h) when left == Map_empty__ || h > height left + 2 ->
      balance (join left k v l) k1 v1 r
    | _ -> node left k v right

  (* A search gives the node that it has found, or the empty tree. *)
  let value = function Map_node__ (_, _, v, _, _) -> v | Map_empty__ -> raise Not_found
  let value_opt = function Map_node__ (_, _, v, _, _) -> Some v | Map_empty__ -> None
  let binding = function Map_node__ (_, k, v, _, _) -> (k, v) | Map_empty__ -> raise Not_found
  let binding_opt = function Map_node__ (_, k, v, _, _) -> Some (k, v) | Map_empty__ -> None
  let rec least = function Map_node__ ((Map_node__ _ as left), _, _, _, _) -> least left | map -> map
  let rec greatest = function Map_node__ (_, _, _, (Map_node__ _ as right), _) -> greatest right | map -> map

  let rec first_where p best = function
    | Map_node__ (left, k, _, right, _) as map ->
      if p k then first_where p map left else first_where p best right
    | Map_empty__ -> best

  let rec last_where p best = function
    | Map_node__ (left, k, _, right, _) as map ->
      if p k then last_where p map right else last_where p best left
    | Map_empty__ -> best

  let rec without_least (Map_node__ (left, k, v, right, _)) =
    if left == Map_empty__ then right else balance (without_least left) k v right

  (* Two sides with nothing between them. *)
  let glue build left right =
    match least right with
    | Map_node__ (_, k, v, _, _) ->
      if left == Map_empty__ then right else build left k v (without_least right)
    | Map_empty__ -> left

  let join_if is_kept left k v right = if is_kept then join left k v right else glue join left right

  let join_opt left k value right =
    match value with Some v -> join left k v right | None -> glue join left right

  (* A path lists the nodes whose binding and far side are still to come, the nearest first. *)
  let rec leftmost path = function
    | Map_node__ (left, _, _, _, _) as map -> leftmost (map :: path) left
    | Map_empty__ -> path

  let rec rightmost path = function
    | Map_node__ (_, _, _, right, _) as map -> rightmost (map :: path) right
    | Map_empty__ -> path

  let rec rising path () =
    match path with
    | Map_node__ (_, k, v, right, _) :: above -> Seq.Cons ((k, v), rising (leftmost above right))
    | _ -> Seq.Nil

  let rec falling path () =
    match path with
    | Map_node__ (left, k, v, _, _) :: above -> Seq.Cons ((k, v), falling (rightmost above left))
    | _ -> Seq.Nil
end

module Make (Ord : OrderedType) = struct
  type key = Ord.t
  type 'a t = (key, 'a) tree

  let empty = Map_empty__
  let singleton = leaf
  let is_empty map = map == Map_empty__

  (* Searching *)

  open struct
    let rec search key = function
      | Map_node__ (left, k, _, right, _) as map ->
        let c = Ord.compare key k in
        if c = 0 then map else search key (if c < 0 then left else right)
      | Map_empty__ -> Map_empty__
  end

  let mem key map = search key map != Map_empty__
  let find key map = value (search key map)
  let find_opt key map = value_opt (search key map)
  let find_first p map = binding (first_where p Map_empty__ map)
  let find_first_opt p map = binding_opt (first_where p Map_empty__ map)
  let find_last p map = binding (last_where p Map_empty__ map)
  let find_last_opt p map = binding_opt (last_where p Map_empty__ map)
  let min_binding map = binding (least map)
  let min_binding_opt map = binding_opt (least map)
  let max_binding map = binding (greatest map)
  let max_binding_opt map = binding_opt (greatest map)
  let choose = min_binding
  let choose_opt = min_binding_opt

  (* One key *)

  let rec add key value = function
    | Map_node__ (left, k, v, right, h) as map ->
      let c = Ord.compare key k in
      if c = 0 then if same v value then map else Map_node__ (left, key, value, right, h)
      else if c < 0 then let l = add key value left in if same l left then map else balance l k v right
      else let r = add key value right in if same r right then map else balance left k v r
    | Map_empty__ -> leaf key value

  let rec update key f = function
    | Map_node__ (left, k, v, right, h) as map ->
      let c = Ord.compare key k in
      if c = 0 then
        match f (Some v) with
        | Some value -> if same v value then map else Map_node__ (left, key, value, right, h)
        | None -> glue balance left right
      else if c < 0 then let l = update key f left in if same l left then map else balance l k v right
      else let r = update key f right in if same r right then map else balance left k v r
    | Map_empty__ -> (match f None with Some value -> leaf key value | None -> Map_empty__)

  let remove key map = update key (fun _ -> None) map
  let add_to_list key x map = update key (function Some xs -> Some (x :: xs) | None -> Some [ x ]) map

  let rec split pivot = function
    | Map_node__ (left, k, v, right, _) ->
      let c = Ord.compare pivot k in
      if c = 0 then (left, Some v, right)
      else if c < 0 then let below, found, above = split pivot left in (below, found, join above k v right)
      else let below, found, above = split pivot right in (join left k v below, found, above)
    | Map_empty__ -> (Map_empty__, None, Map_empty__)

  (* Two maps. The root of the higher one splits the other. *)

  let rec merge f a b =
    match a, b with
    | Map_node__ (left, k, v, right, h), _ when h >= height b ->
      let below, found, above = split k b in
      join_opt (merge f left below) k (f k (Some v) found) (merge f right above)
    | _, Map_node__ (left, k, v, right, _) ->
      let below, found, above = split k a in
      join_opt (merge f below left) k (f k found (Some v)) (merge f above right)
    | _ -> Map_empty__

  let rec union f a b =
    match a, b with
    | Map_empty__, map | map, Map_empty__ -> map
    | Map_node__ (left, k, v, right, h), _ when h >= height b -> (
      let below, found, above = split k b in
      let l = union f left below and r = union f right above in
      match found with Some other -> join_opt l k (f k v other) r | None -> join l k v r)
    | _, Map_node__ (left, k, v, right, _) -> (
      let below, found, above = split k a in
      let l = union f below left and r = union f above right in
      match found with Some other -> join_opt l k (f k other v) r | None -> join l k v r)

  let compare cmp a b =
    let rec along xs ys =
      match xs, ys with
      | Map_node__ (_, k1, v1, after1, _) :: xs, Map_node__ (_, k2, v2, after2, _) :: ys ->
        let c = match Ord.compare k1 k2 with 0 -> cmp v1 v2 | c -> c in
        if c <> 0 then c else along (leftmost xs after1) (leftmost ys after2)
      | [], [] -> 0
      | [], _ -> -1
      | _ -> 1
    in
    along (leftmost [] a) (leftmost [] b)

  let equal eq a b = compare (fun x y -> if eq x y then 0 else 1) a b = 0

  (* Walking *)

  let rec cardinal = function
    | Map_node__ (left, _, _, right, _) -> cardinal left + 1 + cardinal right
    | Map_empty__ -> 0

  let rec iter f = function
    | Map_node__ (left, k, v, right, _) -> iter f left; f k v; iter f right
    | Map_empty__ -> ()

  let rec fold f map acc =
    match map with
    | Map_node__ (left, k, v, right, _) -> fold f right (f k v (fold f left acc))
    | Map_empty__ -> acc

  let rec for_all p = function
    | Map_node__ (left, k, v, right, _) -> p k v && for_all p left && for_all p right
    | Map_empty__ -> true

  let rec exists p = function
    | Map_node__ (left, k, v, right, _) -> p k v || exists p left || exists p right
    | Map_empty__ -> false

  (* Transforming *)

  let rec mapi f = function
    | Map_node__ (left, k, v, right, h) ->
      let l = mapi f left in
      let image = f k v in
      Map_node__ (l, k, image, mapi f right, h)
    | Map_empty__ -> Map_empty__

  let map f map = mapi (fun _ v -> f v) map

  let rec filter p = function
    | Map_node__ (left, k, v, right, _) as map ->
      let l = filter p left in
      let is_kept = p k v in
      let r = filter p right in
      if is_kept && same l left && same r right then map else join_if is_kept l k v r
    | Map_empty__ -> Map_empty__

  let rec filter_map f = function
    | Map_node__ (left, k, v, right, _) ->
      let l = filter_map f left in
      let image = f k v in
      join_opt l k image (filter_map f right)
    | Map_empty__ -> Map_empty__

  let rec partition p = function
    | Map_node__ (left, k, v, right, _) ->
      let left_in, left_out = partition p left in
      let is_in = p k v in
      let right_in, right_out = partition p right in
      (join_if is_in left_in k v right_in, join_if (not is_in) left_out k v right_out)
    | Map_empty__ -> (Map_empty__, Map_empty__)

  (* Converting *)

  let bindings map =
    let rec onto later = function
      | Map_node__ (left, k, v, right, _) -> onto ((k, v) :: onto later right) left
      | Map_empty__ -> later
    in
    onto [] map

  let to_list = bindings
  let of_list pairs = List.fold_left (fun map (k, v) -> add k v map) Map_empty__ pairs
  let to_seq map = rising (leftmost [] map)
  let to_rev_seq map = falling (rightmost [] map)

  let to_seq_from low map =
    let rec descend path = function
      | Map_node__ (left, k, _, right, _) as map ->
        let c = Ord.compare k low in
        if c = 0 then map :: path else if c < 0 then descend path right else descend (map :: path) left
      | Map_empty__ -> path
    in
    rising (descend [] map)

  let add_seq seq map = Seq.fold_left (fun map (k, v) -> add k v map) map seq
  let of_seq seq = add_seq seq Map_empty__
end
