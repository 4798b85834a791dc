(* Height-balanced trees, in which two siblings differ by at most 2. They take the same shapes as OCaml's,
   since a shape shows in `=`, in a hash, and in the order of comparisons and callbacks. *)

module type OrderedType = sig
  type t
  val compare : t -> t -> int
end

module type S = sig
  type elt
  type t
  val empty : t
  val add : elt -> t -> t
  val singleton : elt -> t
  val remove : elt -> t -> t
  val union : t -> t -> t
  val inter : t -> t -> t
  val disjoint : t -> t -> bool
  val diff : t -> t -> t
  val cardinal : t -> int
  val elements : t -> elt list
  val min_elt : t -> elt
  val min_elt_opt : t -> elt option
  val max_elt : t -> elt
  val max_elt_opt : t -> elt option
  val choose : t -> elt
  val choose_opt : t -> elt option
  val find : elt -> t -> elt
  val find_opt : elt -> t -> elt option
  val find_first : (elt -> bool) -> t -> elt
  val find_first_opt : (elt -> bool) -> t -> elt option
  val find_last : (elt -> bool) -> t -> elt
  val find_last_opt : (elt -> bool) -> t -> elt option
  val iter : (elt -> unit) -> t -> unit
  val fold : (elt -> 'acc -> 'acc) -> t -> 'acc -> 'acc
  val map : (elt -> elt) -> t -> t
  val filter : (elt -> bool) -> t -> t
  val filter_map : (elt -> elt option) -> t -> t
  val partition : (elt -> bool) -> t -> t * t
  val split : elt -> t -> t * bool * t
  val is_empty : t -> bool
  val mem : elt -> t -> bool
  val equal : t -> t -> bool
  val compare : t -> t -> int
  val subset : t -> t -> bool
  val for_all : (elt -> bool) -> t -> bool
  val exists : (elt -> bool) -> t -> bool
  val to_list : t -> elt list
  val of_list : elt list -> t
  val to_seq_from : elt -> t -> elt Seq.t
  val to_seq : t -> elt Seq.t
  val to_rev_seq : t -> elt Seq.t
  val add_seq : elt Seq.t -> t -> t
  val of_seq : elt Seq.t -> t
end

(* The last field is the height. *)
type 'a tree = Set_empty__ | Set_node__ of 'a tree * 'a * 'a tree * int

open struct
  external same : 'a -> 'a -> bool = "same"

  let height = function Set_node__ (_, _, _, height) -> height | Set_empty__ -> 0
  let leaf x = Set_node__ (Set_empty__, x, Set_empty__, 1)

  let node left x right =
    let a = height left and b = height right in
    Set_node__ (left, x, right, 1 + if a > b then a else b)

  (* For sides that differ by at most 3. *)
  let balance left x right =
    let a = height left and b = height right in
    if a > b + 2 then
      let (Set_node__ (outer, y, inner, _)) = left in
      match inner with
      | Set_node__ (l, z, r, h) when h > height outer -> node (node outer y l) z (node r x right)
      | _ -> node outer y (node inner x right)
    else if b > a + 2 then
      let (Set_node__ (inner, y, outer, _)) = right in
      match inner with
      | Set_node__ (l, z, r, h) when h > height outer -> node (node left x l) z (node r y outer)
      | _ -> node (node left x inner) y outer
    else Set_node__ (left, x, right, 1 + if a > b then a else b)

  (* For sides of any heights. *)
  let rec join left x right =
    match left, right with
    | Set_node__ (l, y, r, h), _ when right == Set_empty__ || h > height right + 2 ->
      balance l y (join r x right)
    | _, Set_node__ (l, y, r, h) when left == Set_empty__ || h > height left + 2 ->
      balance (join left x l) y r
    | _ -> node left x right

  let rec least = function
    | Set_node__ (left, x, _, _) -> if left == Set_empty__ then x else least left
    | Set_empty__ -> raise Not_found

  let rec greatest = function
    | Set_node__ (_, x, right, _) -> if right == Set_empty__ then x else greatest right
    | Set_empty__ -> raise Not_found

  let rec without_least (Set_node__ (left, x, right, _)) =
    if left == Set_empty__ then right else balance (without_least left) x right

  (* Two sides with nothing between them. *)
  let glue build left right =
    if left == Set_empty__ then right
    else if right == Set_empty__ then left
    else build left (least right) (without_least right)

  let join_if is_kept left x right = if is_kept then join left x right else glue join left right

  (* A search gives the node that it has found, or the empty tree. *)
  let element = function Set_node__ (_, x, _, _) -> x | Set_empty__ -> raise Not_found
  let element_opt = function Set_node__ (_, x, _, _) -> Some x | Set_empty__ -> None

  let rec first_where p best = function
    | Set_node__ (left, x, right, _) as set ->
      if p x then first_where p set left else first_where p best right
    | Set_empty__ -> best

  let rec last_where p best = function
    | Set_node__ (left, x, right, _) as set ->
      if p x then last_where p set right else last_where p best left
    | Set_empty__ -> best

  (* A path lists the nodes whose element and far side are still to come, the nearest first. *)
  let rec leftmost path = function
    | Set_node__ (left, _, _, _) as set -> leftmost (set :: path) left
    | Set_empty__ -> path

  let rec rightmost path = function
    | Set_node__ (_, _, right, _) as set -> rightmost (set :: path) right
    | Set_empty__ -> path

  let rec rising path () =
    match path with
    | Set_node__ (_, x, right, _) :: above -> Seq.Cons (x, rising (leftmost above right))
    | _ -> Seq.Nil

  let rec falling path () =
    match path with
    | Set_node__ (left, x, _, _) :: above -> Seq.Cons (x, falling (rightmost above left))
    | _ -> Seq.Nil

  let of_sorted xs =
    let rest = ref xs in
    let rec take count =
      if count = 0 then Set_empty__
      else
        let left = take (count / 2) in
        let (x :: later) = !rest in
        rest := later;
        node left x (take ((count - 1) / 2))
    in
    take (List.length xs)
end

module Make (Ord : OrderedType) = struct
  type elt = Ord.t
  type t = elt tree

  let empty = Set_empty__
  let singleton = leaf
  let is_empty set = set == Set_empty__

  (* Searching *)

  open struct
    let rec search wanted = function
      | Set_node__ (left, x, right, _) as set ->
        let c = Ord.compare wanted x in
        if c = 0 then set else search wanted (if c < 0 then left else right)
      | Set_empty__ -> Set_empty__
  end

  let mem x set = search x set != Set_empty__
  let find x set = element (search x set)
  let find_opt x set = element_opt (search x set)
  let find_first p set = element (first_where p Set_empty__ set)
  let find_first_opt p set = element_opt (first_where p Set_empty__ set)
  let find_last p set = element (last_where p Set_empty__ set)
  let find_last_opt p set = element_opt (last_where p Set_empty__ set)
  let min_elt = least
  let max_elt = greatest
  let min_elt_opt set = if is_empty set then None else Some (least set)
  let max_elt_opt set = if is_empty set then None else Some (greatest set)
  let choose = min_elt
  let choose_opt = min_elt_opt

  (* One element *)

  let rec add added = function
    | Set_node__ (left, x, right, _) as set ->
      let c = Ord.compare added x in
      if c = 0 then set
      else if c < 0 then let l = add added left in if same l left then set else balance l x right
      else let r = add added right in if same r right then set else balance left x r
    | Set_empty__ -> leaf added

  let rec remove removed = function
    | Set_node__ (left, x, right, _) as set ->
      let c = Ord.compare removed x in
      if c = 0 then glue balance left right
      else if c < 0 then let l = remove removed left in if same l left then set else balance l x right
      else let r = remove removed right in if same r right then set else balance left x r
    | Set_empty__ -> Set_empty__

  let rec split pivot = function
    | Set_node__ (left, x, right, _) ->
      let c = Ord.compare pivot x in
      if c = 0 then (left, true, right)
      else if c < 0 then let below, found, above = split pivot left in (below, found, join above x right)
      else let below, found, above = split pivot right in (join left x below, found, above)
    | Set_empty__ -> (Set_empty__, false, Set_empty__)

  (* Two sets *)

  let rec union a b =
    match a, b with
    | Set_empty__, set | set, Set_empty__ -> set
    | _, Set_node__ (_, x, _, 1) -> add x a
    | Set_node__ (_, x, _, 1), _ -> add x b
    | Set_node__ (left, x, right, h), _ when h >= height b ->
      let below, _, above = split x b in
      join (union left below) x (union right above)
    | _, Set_node__ (left, x, right, _) ->
      let below, _, above = split x a in
      join (union below left) x (union above right)

  let rec inter a b =
    match a with
    | Set_node__ (left, x, right, _) when b != Set_empty__ ->
      let below, found, above = split x b in
      join_if found (inter left below) x (inter right above)
    | _ -> Set_empty__

  let rec diff a b =
    match a with
    | Set_node__ (left, x, right, _) when b != Set_empty__ ->
      let below, found, above = split x b in
      join_if (not found) (diff left below) x (diff right above)
    | _ -> a

  let rec disjoint a b =
    match a with
    | Set_node__ _ when same a b -> false
    | Set_node__ (left, x, right, _) when b != Set_empty__ ->
      let below, found, above = split x b in
      (not found) && disjoint left below && disjoint right above
    | _ -> true

  (* The halves of `a` that it builds are not balanced, which does not matter here. *)
  let rec subset a b =
    match a, b with
    | Set_node__ (left, x, right, _), Set_node__ (below, y, above, _) ->
      let c = Ord.compare x y in
      if c = 0 then subset left below && subset right above
      else if c < 0 then subset (node left x Set_empty__) below && subset right b
      else subset (node Set_empty__ x right) above && subset left b
    | _ -> is_empty a

  let compare a b =
    let rec along xs ys =
      match xs, ys with
      | Set_node__ (_, x, after_x, _) :: xs, Set_node__ (_, y, after_y, _) :: ys ->
        let c = Ord.compare x y in
        if c <> 0 then c else along (leftmost xs after_x) (leftmost ys after_y)
      | [], [] -> 0
      | [], _ -> -1
      | _ -> 1
    in
    along (leftmost [] a) (leftmost [] b)

  let equal a b = compare a b = 0

  (* Walking *)

  let rec cardinal = function
    | Set_node__ (left, _, right, _) -> cardinal left + 1 + cardinal right
    | Set_empty__ -> 0

  let rec iter f = function
    | Set_node__ (left, x, right, _) -> iter f left; f x; iter f right
    | Set_empty__ -> ()

  let rec fold f set acc =
    match set with Set_node__ (left, x, right, _) -> fold f right (f x (fold f left acc)) | Set_empty__ -> acc

  let rec for_all p = function
    | Set_node__ (left, x, right, _) -> p x && for_all p left && for_all p right
    | Set_empty__ -> true

  let rec exists p = function
    | Set_node__ (left, x, right, _) -> p x || exists p left || exists p right
    | Set_empty__ -> false

  (* Transforming *)

  let rec filter p = function
    | Set_node__ (left, x, right, _) as set ->
      let l = filter p left in
      let is_kept = p x in
      let r = filter p right in
      if is_kept && same l left && same r right then set else join_if is_kept l x r
    | Set_empty__ -> Set_empty__

  let rec partition p = function
    | Set_node__ (left, x, right, _) ->
      let left_in, left_out = partition p left in
      let is_in = p x in
      let right_in, right_out = partition p right in
      (join_if is_in left_in x right_in, join_if (not is_in) left_out x right_out)
    | Set_empty__ -> (Set_empty__, Set_empty__)

  open struct
    (* For parts that may no longer be in order. *)
    let gather left x right =
      let follows_left = is_empty left || Ord.compare (greatest left) x < 0 in
      if follows_left && (is_empty right || Ord.compare x (least right) < 0) then join left x right
      else union left (add x right)
  end

  let rec filter_map f = function
    | Set_node__ (left, x, right, _) as set -> (
      let l = filter_map f left in
      let image = f x in
      let r = filter_map f right in
      match image with
      | Some y -> if same l left && same y x && same r right then set else gather l y r
      | None -> glue gather l r)
    | Set_empty__ -> Set_empty__

  let map f set = filter_map (fun x -> Some (f x)) set

  (* Converting *)

  let elements set =
    let rec onto later = function
      | Set_node__ (left, x, right, _) -> onto (x :: onto later right) left
      | Set_empty__ -> later
    in
    onto [] set

  let to_list = elements

  let of_list xs =
    if List.compare_length_with xs 5 > 0 then of_sorted (List.sort_uniq Ord.compare xs)
    else List.fold_left (fun set x -> add x set) Set_empty__ xs

  let to_seq set = rising (leftmost [] set)
  let to_rev_seq set = falling (rightmost [] set)

  let to_seq_from low set =
    let rec descend path = function
      | Set_node__ (left, x, right, _) as set ->
        let c = Ord.compare x low in
        if c = 0 then set :: path else if c < 0 then descend path right else descend (set :: path) left
      | Set_empty__ -> path
    in
    rising (descend [] set)

  let add_seq seq set = Seq.fold_left (fun set x -> add x set) set seq
  let of_seq seq = add_seq seq Set_empty__
end
