external length : 'a array -> int = "%array_length"
external get : 'a array -> int -> 'a = "%array_safe_get"
external set : 'a array -> int -> 'a -> unit = "%array_safe_set"
external unsafe_get : 'a array -> int -> 'a = "%array_unsafe_get"
external unsafe_set : 'a array -> int -> 'a -> unit = "%array_unsafe_set"

open struct
  (* What `a.(i)` means. *)
  module Array = struct
    external get : 'a array -> int -> 'a = "%array_safe_get"
    external set : 'a array -> int -> 'a -> unit = "%array_safe_set"
  end

  external tag : unit -> 'a = "array_tag"

  (* Its elements are all still to be set. *)
  let blank name count =
    if count < 0 || count >= 1 lsl 54 then invalid_arg name else Runtime.new_block (tag ()) count

  let check name a from count = if from < 0 || count < 0 || count > length a - from then invalid_arg name
end

let make count x =
  let a = blank "Array.make" count in
  for i = 0 to count - 1 do unsafe_set a i x done;
  a

let create_float count =
  if count < 0 || count >= 1 lsl 54 then invalid_arg "Float.Array.create" else make count 0.

let init count f =
  let a = blank "Array.init" count in
  for i = 0 to count - 1 do unsafe_set a i (f i) done;
  a

let init_matrix rows columns f =
  if columns < 0 then invalid_arg "Array.init_matrix";
  if rows < 0 then invalid_arg "Array.make";
  init rows (fun row -> init columns (fun column -> f row column))

let make_matrix rows columns x =
  if columns < 0 then invalid_arg "Array.make_matrix";
  init_matrix rows columns (fun _ _ -> x)

let sub a from count = check "Array.sub" a from count; Runtime.slice (tag ()) a from count
let copy a = sub a 0 (length a)
let append a b = Runtime.join (tag ()) a b

let fill a from count x =
  check "Array.fill" a from count;
  for i = from to from + count - 1 do unsafe_set a i x done

let blit source from target at count =
  check "Array.blit" source from count;
  check "Array.blit" target at count;
  Runtime.copy source from target at count

let iteri f a = for i = 0 to length a - 1 do f i (unsafe_get a i) done
let iter f a = iteri (fun _ x -> f x) a
let mapi f a = init (length a) (fun i -> f i (unsafe_get a i))
let map f a = init (length a) (fun i -> f (unsafe_get a i))
let mapi_inplace f a = iteri (fun i x -> unsafe_set a i (f i x)) a
let map_inplace f a = iteri (fun i x -> unsafe_set a i (f x)) a

let fold_left f first a =
  let rec from i acc = if i < length a then from (i + 1) (f acc (unsafe_get a i)) else acc in
  from 0 first

let fold_right f a last =
  let rec below i acc = if i > 0 then below (i - 1) (f (unsafe_get a (i - 1)) acc) else acc in
  below (length a) last

let fold_left_map f first a =
  let acc = ref first in
  let images = map (fun x -> let next, y = f !acc x in acc := next; y) a in
  (!acc, images)

let to_list a = fold_right (fun x rest -> x :: rest) a []

let of_list xs =
  let a = blank "" (List.length xs) in
  List.iteri (unsafe_set a) xs;
  a

let concat arrays = of_list (List.concat_map to_list arrays)

open struct
  let same_length message a b = if length a <> length b then invalid_arg message
end

let iter2 f a b =
  same_length "Array.iter2: arrays must have the same length" a b;
  iteri (fun i x -> f x (unsafe_get b i)) a

let map2 f a b =
  same_length "Array.map2: arrays must have the same length" a b;
  mapi (fun i x -> f x (unsafe_get b i)) a

let combine a b = same_length "Array.combine" a b; map2 (fun x y -> (x, y)) a b
let split pairs = (map fst pairs, map snd pairs)

let find_mapi f a =
  let rec from i =
    if i = length a then None else match f i (unsafe_get a i) with None -> from (i + 1) | found -> found
  in
  from 0

let find_map f a = find_mapi (fun _ x -> f x) a
let find_opt p a = find_mapi (fun _ x -> if p x then Some x else None) a
let find_index p a = find_mapi (fun i x -> if p x then Some i else None) a
let exists p a = find_index p a <> None
let for_all p a = not (exists (fun x -> not (p x)) a)
let mem wanted a = exists (fun x -> compare x wanted = 0) a
let memq wanted a = exists (fun x -> x == wanted) a

open struct
  let rec some_pair_gives answer p a b i =
    i < length a && (p a.(i) b.(i) == answer || some_pair_gives answer p a b (i + 1))
end

let exists2 p a b = same_length "Array.exists2" a b; some_pair_gives true p a b 0
let for_all2 p a b = same_length "Array.for_all2" a b; not (some_pair_gives false p a b 0)

(* A heap sort with three children to a node. It is not stable, so only the same comparisons as
   OCaml's leave equal elements in the same places. *)
let sort cmp a =
  let greatest_child size parent =
    let first = (3 * parent) + 1 in
    let greater i j = if j < size && cmp a.(i) a.(j) < 0 then j else i in
    if first < size then greater (greater first (first + 1)) (first + 2) else -1
  in
  let rec sink x i =
    let child = greatest_child (length a) i in
    if child >= 0 && cmp a.(child) x > 0 then (a.(i) <- a.(child); sink x child) else a.(i) <- x
  in
  let rec open_leaf size i =
    match greatest_child size i with -1 -> i | child -> a.(i) <- a.(child); open_leaf size child
  in
  let rec rise x i =
    let parent = (i - 1) / 3 in
    if i > 0 && cmp a.(parent) x < 0 then (a.(i) <- a.(parent); rise x parent) else a.(i) <- x
  in
  for i = ((length a + 1) / 3) - 1 downto 0 do sink a.(i) i done;
  for last = length a - 1 downto 1 do
    let x = a.(last) in
    a.(last) <- a.(0);
    rise x (open_leaf last 0)
  done

let stable_sort cmp a =
  let by_insertion from stop =
    let rec insert x i =
      if i > from && cmp a.(i - 1) x > 0 then (a.(i) <- a.(i - 1); insert x (i - 1)) else a.(i) <- x
    in
    for i = from + 1 to stop - 1 do insert a.(i) i done
  in
  let rec merge front i j stop at =
    if i < length front then
      if j = stop || cmp front.(i) a.(j) <= 0 then (a.(at) <- front.(i); merge front (i + 1) j stop (at + 1))
      else (a.(at) <- a.(j); merge front i (j + 1) stop (at + 1))
  in
  let rec between from stop =
    if stop - from <= 5 then by_insertion from stop
    else begin
      let middle = (from + stop) / 2 in
      between middle stop;
      between from middle;
      merge (sub a from (middle - from)) 0 middle stop from
    end
  in
  between 0 (length a)

let fast_sort = stable_sort

(* Fisher and Yates's, from the end. *)
let shuffle ~rand a =
  for last = length a - 1 downto 1 do
    let chosen = rand (last + 1) in
    if chosen < 0 || chosen > last then
      invalid_arg
        ("Array.shuffle: 'rand " ^ string_of_int (last + 1) ^ "' returned " ^ string_of_int chosen
       ^ ", out of expected range [0; " ^ string_of_int last ^ "]");
    let x = a.(last) in
    a.(last) <- a.(chosen);
    a.(chosen) <- x
  done

let to_seqi a = Seq.init (length a) (fun i -> (i, unsafe_get a i))
let to_seq a = Seq.init (length a) (unsafe_get a)
let of_seq seq = of_list (List.of_seq seq)

[@@@lacks "Floatarray"]
