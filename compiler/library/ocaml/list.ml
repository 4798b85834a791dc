(* A function here keeps a frame for each element exactly where OCaml 5.3's does, and calls the
   functions that it is given in the same order. *)

let is_empty = function [] -> true | _ -> false
let cons x xs = x :: xs
let hd = function x :: _ -> x | [] -> failwith "hd"
let tl = function _ :: xs -> xs | [] -> failwith "tl"

let length xs =
  let rec count n = function _ :: rest -> count (n + 1) rest | [] -> n in
  count 0 xs

let rec compare_lengths xs ys =
  match xs, ys with
  | _ :: xs, _ :: ys -> compare_lengths xs ys
  | _ -> compare (is_empty ys) (is_empty xs)

let rec compare_length_with xs n =
  match xs with
  | _ :: rest when n > 0 -> compare_length_with rest (n - 1)
  | _ :: _ -> 1
  | [] -> compare 0 n

let rec drop n xs =
  match xs with
  | _ when n < 0 -> invalid_arg "List.drop"
  | _ :: rest when n > 0 -> drop (n - 1) rest
  | _ -> xs

let nth_opt xs n =
  if n < 0 then invalid_arg "List.nth";
  match drop n xs with x :: _ -> Some x | [] -> None

let nth xs n = match nth_opt xs n with Some x -> x | None -> failwith "nth"

let append = ( @ )
let rec rev_append xs back = match xs with x :: rest -> rev_append rest (x :: back) | [] -> back
let rev xs = rev_append xs []
let rec concat = function xs :: rest -> xs @ concat rest | [] -> []
let flatten = concat

let init count f =
  let[@tail_mod_cons] rec from i = if i < count then let x = f i in x :: from (i + 1) else [] in
  if count < 0 then invalid_arg "List.init" else from 0

(* Walking *)

let rec iter f = function x :: rest -> f x; iter f rest | [] -> ()

let iteri f xs =
  let rec from i = function x :: rest -> f i x; from (i + 1) rest | [] -> () in
  from 0 xs

let rec fold_left f acc = function x :: rest -> fold_left f (f acc x) rest | [] -> acc
let rec fold_right f xs last = match xs with x :: rest -> f x (fold_right f rest last) | [] -> last

let[@tail_mod_cons] rec map f = function
  | x :: rest -> let y = f x in y :: map f rest
  | [] -> []

let mapi f xs =
  let[@tail_mod_cons] rec from i = function
    | x :: rest -> let y = f i x in y :: from (i + 1) rest
    | [] -> []
  in
  from 0 xs

let rev_map f xs = fold_left (fun ys x -> f x :: ys) [] xs

let[@tail_mod_cons] rec filter_map f = function
  | x :: rest -> (match f x with Some y -> y :: filter_map f rest | None -> filter_map f rest)
  | [] -> []

let concat_map f xs =
  let[@tail_mod_cons] rec emit ys xs =
    match ys, xs with
    | y :: more, _ -> y :: emit more xs
    | [], x :: rest -> emit (f x) rest
    | [], [] -> []
  in
  emit [] xs

let fold_left_map f first xs =
  let acc = ref first in
  let ys = map (fun x -> let next, y = f !acc x in acc := next; y) xs in
  (!acc, ys)

(* Two lists *)

open struct
  let ended name xs ys result = if is_empty xs && is_empty ys then result else invalid_arg name
end

let rec iter2 f xs ys =
  match xs, ys with x :: xs, y :: ys -> f x y; iter2 f xs ys | _ -> ended "List.iter2" xs ys ()

(* OCaml's takes two elements at a time, and so skips the last call if the lengths then differ. *)
let[@tail_mod_cons] rec map2 f xs ys =
  match xs, ys with
  | x :: x' :: xs, y :: y' :: ys -> let z = f x y in let z' = f x' y' in z :: z' :: map2 f xs ys
  | [ x ], [ y ] -> [ f x y ]
  | _ -> (ended [@tailcall false]) "List.map2" xs ys []

let rev_map2 f xs ys =
  let rec onto zs xs ys =
    match xs, ys with x :: xs, y :: ys -> onto (f x y :: zs) xs ys | _ -> ended "List.rev_map2" xs ys zs
  in
  onto [] xs ys

let rec fold_left2 f acc xs ys =
  match xs, ys with
  | x :: xs, y :: ys -> fold_left2 f (f acc x y) xs ys
  | _ -> ended "List.fold_left2" xs ys acc

let rec fold_right2 f xs ys last =
  match xs, ys with
  | x :: xs, y :: ys -> f x y (fold_right2 f xs ys last)
  | _ -> ended "List.fold_right2" xs ys last

let rec for_all2 p xs ys =
  match xs, ys with x :: xs, y :: ys -> p x y && for_all2 p xs ys | _ -> ended "List.for_all2" xs ys true

let rec exists2 p xs ys =
  match xs, ys with x :: xs, y :: ys -> p x y || exists2 p xs ys | _ -> ended "List.exists2" xs ys false

let rec combine xs ys =
  match xs, ys with x :: xs, y :: ys -> (x, y) :: combine xs ys | _ -> ended "List.combine" xs ys []

let rec split = function
  | (x, y) :: rest -> (match split rest with xs, ys -> (x :: xs, y :: ys))
  | [] -> ([], [])

(* Searching *)

let rec drop_while p = function x :: rest when p x -> drop_while p rest | xs -> xs
let rec for_all p = function x :: rest -> if p x then for_all p rest else false | [] -> true
let rec exists p = function x :: rest -> if p x then true else exists p rest | [] -> false
let rec find_opt p = function x :: rest -> if p x then Some x else find_opt p rest | [] -> None
let find p xs = match find_opt p xs with Some x -> x | None -> raise Not_found

let find_mapi f xs =
  let rec from i = function
    | x :: rest -> (match f i x with None -> from (i + 1) rest | found -> found)
    | [] -> None
  in
  from 0 xs

let find_map f xs = find_mapi (fun _ x -> f x) xs
let find_index p xs = find_mapi (fun i x -> if p x then Some i else None) xs
let mem wanted xs = exists (fun x -> compare x wanted = 0) xs
let memq wanted xs = exists (fun x -> x == wanted) xs

let[@tail_mod_cons] rec filter p = function
  | x :: rest when p x -> x :: filter p rest
  | _ :: rest -> filter p rest
  | [] -> []

let find_all = filter

let filteri p xs =
  let i = ref (-1) in
  filter (fun x -> incr i; p !i x) xs

let take count xs =
  let[@tail_mod_cons] rec first n = function x :: rest when n > 0 -> x :: first (n - 1) rest | _ -> [] in
  if count < 0 then invalid_arg "List.take" else first count xs

let[@tail_mod_cons] rec take_while p = function x :: rest when p x -> x :: take_while p rest | _ -> []

let partition_map f xs =
  let sort_into (lefts, rights) x =
    match f x with Either.Left y -> (y :: lefts, rights) | Either.Right y -> (lefts, y :: rights)
  in
  let lefts, rights = fold_left sort_into ([], []) xs in
  (rev lefts, rev rights)

let partition p xs =
  let others = ref [] in
  let chosen = filter (fun x -> p x || (others := x :: !others; false)) xs in
  (chosen, rev !others)

(* Association lists *)

open struct
  let has_key key (own, _) = compare own key = 0
  let has_same_key key (own, _) = own == key
  let value_if_any = function Some (_, value) -> Some value | None -> None
end

let assoc key pairs = snd (find (has_key key) pairs)
let assq key pairs = snd (find (has_same_key key) pairs)
let assoc_opt key pairs = value_if_any (find_opt (has_key key) pairs)
let assq_opt key pairs = value_if_any (find_opt (has_same_key key) pairs)
let mem_assoc key pairs = exists (has_key key) pairs
let mem_assq key pairs = exists (has_same_key key) pairs

let rec remove_assoc key = function
  | pair :: rest -> if has_key key pair then rest else pair :: remove_assoc key rest
  | [] -> []

let rec remove_assq key = function
  | pair :: rest -> if has_same_key key pair then rest else pair :: remove_assq key rest
  | [] -> []

(* Sorting *)

let rec merge cmp xs ys =
  match xs, ys with
  | x :: more, y :: _ when cmp x y <= 0 -> x :: merge cmp more ys
  | _ :: _, y :: more -> y :: merge cmp xs more
  | [], rest | rest, [] -> rest

(* A merge builds its result backwards, so the halves of a rising run are sorted falling. *)
open struct
  (* Negative if `x`, which came earlier, stays first; 0 if `y` is to be dropped. *)
  let placing cmp unique rising x y =
    let c = cmp x y in
    if c = 0 && unique then 0 else if (c <= 0) = rising then -1 else 1

  let two cmp unique rising x y =
    match placing cmp unique rising x y with 0 -> [ x ] | -1 -> [ x; y ] | _ -> [ y; x ]

  let three cmp unique rising x y z =
    match two cmp unique rising x y with
    | [ a; b ] as pair -> (
      match placing cmp unique rising b z with
      | 0 -> pair
      | -1 -> [ a; b; z ]
      | _ -> two cmp unique rising a z @ [ b ])
    | _ -> two cmp unique rising y z

  let rec merge_onto cmp unique rising merged xs ys =
    match xs, ys with
    | x :: more_xs, y :: more_ys -> (
      match placing cmp unique rising x y with
      | -1 -> merge_onto cmp unique rising (x :: merged) more_xs ys
      | 1 -> merge_onto cmp unique rising (y :: merged) xs more_ys
      | _ -> merge_onto cmp unique rising (x :: merged) more_xs more_ys)
    | [], rest | rest, [] -> rev_append rest merged

  (* These three give the first `n` elements in order, and the others. *)
  let at_most_three cmp unique rising n = function
    | x :: y :: rest when n = 2 -> (two cmp unique rising x y, rest)
    | x :: y :: z :: rest when n = 3 -> (three cmp unique rising x y z, rest)
    | xs -> (xs, [])

  (* Each has a recursion of its own, so that a report names the function that was called. *)
  let rec sort cmp rising n xs =
    if n <= 3 then at_most_three cmp false rising n xs
    else
      let front, rest = sort cmp (not rising) (n / 2) xs in
      let back, rest = sort cmp (not rising) (n - (n / 2)) rest in
      (merge_onto cmp false (not rising) [] front back, rest)

  let rec sort_uniq cmp rising n xs =
    if n <= 3 then at_most_three cmp true rising n xs
    else
      let front, rest = sort_uniq cmp (not rising) (n / 2) xs in
      let back, rest = sort_uniq cmp (not rising) (n - (n / 2)) rest in
      (merge_onto cmp true (not rising) [] front back, rest)
end

let sort cmp xs = fst (sort cmp true (length xs) xs)
let stable_sort = sort
let fast_sort = sort
let sort_uniq cmp xs = fst (sort_uniq cmp true (length xs) xs)

let rec equal eq xs ys =
  match xs, ys with x :: xs, y :: ys -> eq x y && equal eq xs ys | _ -> is_empty xs && is_empty ys

let rec compare cmp xs ys =
  match xs, ys with
  | x :: xs, y :: ys -> (match cmp x y with 0 -> compare cmp xs ys | other -> other)
  | _ -> compare_lengths xs ys

let rec to_seq xs () = match xs with x :: rest -> Seq.Cons (x, to_seq rest) | [] -> Seq.Nil
let[@tail_mod_cons] rec of_seq seq = match seq () with Seq.Cons (x, rest) -> x :: of_seq rest | Seq.Nil -> []
