type 'a t = unit -> 'a node
and 'a node = Nil | Cons of 'a * 'a t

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
  if count < 0 then invalid_arg "Seq.drop" else after count seq

let rec take_while p seq () =
  match seq () with Cons (x, rest) when p x -> Cons (x, take_while p rest) | _ -> Nil

let rec drop_while p seq () =
  match seq () with Cons (x, rest) when p x -> drop_while p rest () | node -> node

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

[@@@lacks "
  fold_lefti find_index find_mapi iter2 fold_left2 for_all2 exists2 equal compare group once
  transpose sorted_merge product map_product partition_map partition of_dispenser to_dispenser"]
