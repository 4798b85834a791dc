type 'a t = unit -> 'a node
and 'a node = Nil | Cons of 'a * 'a t

exception Forced_twice

(* Making *)

let empty () = Nil
let cons x rest () = Cons (x, rest)
let return x = cons x empty
let rec repeat x () = Cons (x, repeat x)
let rec forever f () = Cons (f (), forever f)
let rec ints n () = Cons (n, ints (n + 1))
let rec unfold f state () = match f state with Some (x, next) -> Cons (x, unfold f next) | None -> Nil

let init count f =
  if count < 0 then invalid_arg "Seq.init";
  unfold (fun i -> if i < count then Some (f i, i + 1) else None) 0

let iterate f first = cons first (unfold (fun x -> let y = f x in Some (y, y)) first)
let rec of_dispenser next () = match next () with Some x -> Cons (x, of_dispenser next) | None -> Nil

(* Consuming *)

let uncons seq = match seq () with Cons (x, rest) -> Some (x, rest) | Nil -> None
let is_empty seq = match seq () with Cons _ -> false | Nil -> true
let rec fold_left f acc seq = match seq () with Cons (x, rest) -> fold_left f (f acc x) rest | Nil -> acc
let iter f seq = fold_left (fun () x -> f x) () seq
let iteri f seq = ignore (fold_left (fun i x -> f i x; i + 1) 0 seq)
let length seq = fold_left (fun n _ -> n + 1) 0 seq

let rec find_map f seq =
  match seq () with
  | Cons (x, rest) -> (match f x with None -> find_map f rest | found -> found)
  | Nil -> None

let find p seq = find_map (fun x -> if p x then Some x else None) seq
let exists p seq = match find p seq with Some _ -> true | None -> false
let for_all p seq = not (exists (fun x -> not (p x)) seq)

let fold_lefti f first seq =
  let rec from i acc seq = match seq () with Cons (x, rest) -> from (i + 1) (f acc i x) rest | Nil -> acc in
  from 0 first seq

let find_mapi f seq =
  let i = ref (-1) in
  find_map (fun x -> incr i; f !i x) seq

let find_index p seq = find_mapi (fun i x -> if p x then Some i else None) seq

let to_dispenser seq =
  let remaining = ref seq in
  fun () -> match !remaining () with Cons (x, rest) -> remaining := rest; Some x | Nil -> None

(* Transforming *)

let rec map f seq () = match seq () with Cons (x, rest) -> Cons (f x, map f rest) | Nil -> Nil

let mapi f seq =
  let rec from i seq () = match seq () with Cons (x, rest) -> Cons (f i x, from (i + 1) rest) | Nil -> Nil in
  from 0 seq

let rec filter_map f seq () =
  match seq () with
  | Cons (x, rest) -> (match f x with Some y -> Cons (y, filter_map f rest) | None -> filter_map f rest ())
  | Nil -> Nil

let rec filter p seq () =
  match seq () with
  | Cons (x, rest) when p x -> Cons (x, filter p rest)
  | Cons (_, rest) -> filter p rest ()
  | Nil -> Nil

let scan f first seq =
  let rec after acc seq () =
    match seq () with Cons (x, rest) -> let next = f acc x in Cons (next, after next rest) | Nil -> Nil
  in
  cons first (after first seq)

let take count seq =
  let rec first n seq () =
    if n = 0 then Nil else match seq () with Cons (x, rest) -> Cons (x, first (n - 1) rest) | Nil -> Nil
  in
  if count < 0 then invalid_arg "Seq.take" else first count seq

let drop count seq =
  let rec after n seq () =
    match seq () with Cons (_, rest) when n > 0 -> after (n - 1) rest () | node -> node
  in
  if count < 0 then invalid_arg "Seq.drop" else if count = 0 then seq else after count seq

let rec take_while p seq () =
  match seq () with Cons (x, rest) when p x -> Cons (x, take_while p rest) | _ -> Nil

let rec drop_while p seq () =
  match seq () with Cons (x, rest) when p x -> drop_while p rest () | node -> node

let rec group eq seq () =
  match seq () with
  | Cons (x, rest) -> Cons (cons x (take_while (eq x) rest), group eq (drop_while (eq x) rest))
  | Nil -> Nil

let partition p seq = (filter p seq, filter (fun x -> not (p x)) seq)

let partition_map f seq =
  let side pick = filter_map (fun x -> pick (f x)) seq in
  (side Either.find_left, side Either.find_right)

let rec once seq =
  let is_spent = ref false in
  fun () ->
    if !is_spent then raise Forced_twice;
    is_spent := true;
    match seq () with Cons (x, rest) -> Cons (x, once rest) | Nil -> Nil

let rec memoize seq =
  let node = lazy (match seq () with Cons (x, rest) -> Cons (x, memoize rest) | Nil -> Nil) in
  fun () -> Runtime.force node

(* Combining *)

let rec append front back () =
  match front () with Cons (x, rest) -> Cons (x, append rest back) | Nil -> back ()

let rec flat_map f seq () =
  match seq () with Cons (x, rest) -> append (f x) (flat_map f rest) () | Nil -> Nil

let concat_map = flat_map
let concat seqs = flat_map (fun seq -> seq) seqs

let cycle seq () =
  let rec again () = append seq again () in
  match seq () with Cons (x, rest) -> Cons (x, append rest again) | Nil -> Nil

let rec map2 f xs ys () =
  match xs () with
  | Nil -> Nil
  | Cons (x, xs) -> (match ys () with Cons (y, ys) -> Cons (f x y, map2 f xs ys) | Nil -> Nil)

let zip xs ys = map2 (fun x y -> (x, y)) xs ys
let unzip pairs = (map fst pairs, map snd pairs)
let split = unzip

let rec interleave xs ys () =
  match xs () with Cons (x, rest) -> Cons (x, interleave ys rest) | Nil -> ys ()

let sorted_merge cmp xs ys () =
  let rec lesser a b =
    match a, b with
    | Cons (x, xs), Cons (y, ys) ->
      if cmp x y <= 0 then Cons (x, fun () -> lesser (xs ()) b) else Cons (y, fun () -> lesser a (ys ()))
    | Nil, node | node, Nil -> node
  in
  let first = xs () in
  lesser first (ys ())

open struct
  let heads_and_tails rows = unzip (filter_map uncons rows)
end

(* Like OCaml's, it goes through the rows twice to find that they have ended. *)
let rec transpose rows () =
  let column, rest = heads_and_tails rows in
  if is_empty column then (assert (is_empty rest); Nil) else Cons (column, transpose rest)

(* By diagonals, so that both may be infinite. Each takes one element from every row that has begun. *)
let map_product f xs ys =
  let rec diagonals begun xs () =
    match xs () with
    | Nil -> transpose begun ()
    | Cons (x, xs) -> (
      let diagonal, rows = heads_and_tails begun in
      match map (fun y -> f x y) ys () with
      | Cons (first, row) -> Cons (cons first diagonal, diagonals (cons row rows) xs)
      | Nil -> Cons (diagonal, diagonals rows xs))
  in
  concat (diagonals empty xs)

let product xs ys = map_product (fun x y -> (x, y)) xs ys

(* Consuming two *)

let fold_left2 f first xs ys = fold_left (fun acc (x, y) -> f acc x y) first (zip xs ys)
let iter2 f xs ys = iter ignore (map2 f xs ys)
let exists2 p xs ys = exists (fun holds -> holds) (map2 p xs ys)
let for_all2 p xs ys = for_all (fun holds -> holds) (map2 p xs ys)

let rec compare cmp xs ys =
  let first = xs () in
  match first, ys () with
  | Cons (x, xs), Cons (y, ys) -> (match cmp x y with 0 -> compare cmp xs ys | other -> other)
  | Nil, Nil -> 0
  | Nil, Cons _ -> -1
  | Cons _, Nil -> 1

let equal eq xs ys = compare (fun x y -> if eq x y then 0 else 1) xs ys = 0
