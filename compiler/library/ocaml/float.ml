external neg : float -> float = "%negfloat"
external abs : float -> float = "%absfloat"
external add : float -> float -> float = "%addfloat"
external sub : float -> float -> float = "%subfloat"
external mul : float -> float -> float = "%mulfloat"
external div : float -> float -> float = "%divfloat"
external fma : float -> float -> float -> float = "float_fma"
external next_after : float -> float -> float = "float_next_after"
external cbrt : float -> float = "float_cbrt"
external exp2 : float -> float = "float_exp2"
external log2 : float -> float = "float_log2"
external erf : float -> float = "float_erf"
external erfc : float -> float = "float_erfc"
external trunc : float -> float = "float_trunc"
external round : float -> float = "float_round"

let rem = mod_float
let pow = ( ** )
let sqrt = sqrt
let exp = exp
let expm1 = expm1
let log = log
let log10 = log10
let log1p = log1p
let cos = cos
let sin = sin
let tan = tan
let acos = acos
let asin = asin
let atan = atan
let atan2 = atan2
let hypot = hypot
let cosh = cosh
let sinh = sinh
let tanh = tanh
let acosh = acosh
let asinh = asinh
let atanh = atanh
let ceil = ceil
let floor = floor
let copy_sign = copysign
let frexp = frexp
let ldexp = ldexp
let modf = modf
let classify_float = classify_float
let of_int = float_of_int
let to_int = int_of_float
let of_string = float_of_string
let of_string_opt = float_of_string_opt
let to_string = string_of_float

let zero = 0.
let one = 1.
let minus_one = -1.
let pi = 0x1.921fb54442d18p1
let infinity = infinity
let neg_infinity = neg_infinity
let nan = nan
let quiet_nan = nan
let signaling_nan = Runtime.make_float 0x7ff0_0000 1
let max_float = max_float
let min_float = min_float
let epsilon = epsilon_float

let sign_bit x = Runtime.float_high x < 0
let is_finite x = Runtime.float_high x land 0x7ff0_0000 <> 0x7ff0_0000
let is_infinite x = Runtime.float_high x land 0x7fff_ffff = 0x7ff0_0000 && Runtime.float_low x = 0
let is_nan x = not (is_finite x || is_infinite x)
let is_integer x = is_finite x && trunc x = x
let succ x = next_after x infinity
let pred x = next_after x neg_infinity

let compare = compare
let equal a b = compare a b = 0
let hash = Hashing.hash
let seeded_hash = Hashing.seeded_hash

open struct
  (* It puts `-0.` before `0.`, and decides which of two NaNs is given. *)
  let precedes a b = a < b || (sign_bit a && not (sign_bit b))

  let nan_or a other = if is_nan a then a else other
  let number_or a other = if is_nan a then other else a
end

let min a b = if precedes a b then nan_or b a else nan_or a b
let max a b = if precedes a b then nan_or a b else nan_or b a
let min_num a b = if precedes a b then number_or a b else number_or b a
let max_num a b = if precedes a b then number_or b a else number_or a b
let min_max a b = if is_nan a || is_nan b then (nan, nan) else if precedes a b then (a, b) else (b, a)
let min_max_num a b = if is_nan a then (b, b) else if is_nan b then (a, a) else min_max a b

(* A `floatarray` is an ordinary array here, so only the messages differ. `include Array` would bring in
   names that OCaml's lacks, and hide the program's own under `open`. *)

open struct
  let check_range name a from count =
    if from < 0 || count < 0 || count > Array.length a - from then invalid_arg name

  let check_lengths name a b =
    if Array.length a <> Array.length b then invalid_arg (name ^ ": arrays must have the same length")
end

module Array = struct
  let length = Array.length
  let get = Array.get
  let set = Array.set
  let unsafe_get = Array.unsafe_get
  let unsafe_set = Array.unsafe_set
  let make = Array.make
  let append = Array.append
  let concat = Array.concat
  let copy = Array.copy
  let to_list = Array.to_list
  let of_list = Array.of_list
  let iter = Array.iter
  let iteri = Array.iteri
  let map = Array.map
  let mapi = Array.mapi
  let map_inplace = Array.map_inplace
  let mapi_inplace = Array.mapi_inplace
  let fold_left = Array.fold_left
  let fold_right = Array.fold_right
  let for_all = Array.for_all
  let exists = Array.exists
  let mem = Array.mem
  let find_opt = Array.find_opt
  let find_index = Array.find_index
  let find_map = Array.find_map
  let find_mapi = Array.find_mapi
  let sort = Array.sort
  let stable_sort = Array.stable_sort
  let fast_sort = Array.fast_sort
  let to_seq = Array.to_seq
  let to_seqi = Array.to_seqi
  let of_seq = Array.of_seq

  let create count =
    if count < 0 || count > Sys.max_floatarray_length then invalid_arg "Float.Array.create";
    make count 0.

  let init count f =
    if count < 0 then invalid_arg "Float.Array.init";
    let a = create count in
    for i = 0 to count - 1 do unsafe_set a i (f i) done;
    a

  let make_matrix rows columns x =
    if columns < 0 then invalid_arg "Float.Array.make_matrix";
    Array.make_matrix rows columns x

  let init_matrix rows columns f =
    if columns < 0 then invalid_arg "Float.Array.init_matrix";
    if rows < 0 then invalid_arg "Array.make";
    Array.init rows (fun row -> init columns (f row))

  let sub a from count = check_range "Float.Array.sub" a from count; Array.sub a from count
  let fill a from count x = check_range "Float.Array.fill" a from count; Array.fill a from count x

  (* The small `a` is OCaml's. *)
  let blit source from target at count =
    check_range "Float.array.blit" source from count;
    check_range "Float.array.blit" target at count;
    Array.blit source from target at count

  let iter2 f a b = check_lengths "Float.Array.iter2" a b; Array.iter2 f a b
  let map2 f a b = check_lengths "Float.Array.map2" a b; Array.map2 f a b
  let mem_ieee wanted a = exists (fun x -> x = wanted) a
  let map_to_array = map
  let map_from_array = map

  let shuffle ~rand a =
    for i = length a - 1 downto 1 do
      let j = rand (i + 1) in
      let x = a.(i) in
      a.(i) <- a.(j);
      a.(j) <- x
    done
end

module ArrayLabels = struct
  include Array

  let init count ~f = init count f
  let make_matrix ~dimx ~dimy x = make_matrix dimx dimy x
  let init_matrix ~dimx ~dimy ~f = init_matrix dimx dimy f
  let sub a ~pos ~len = sub a pos len
  let fill a ~pos ~len x = fill a pos len x
  let blit ~src ~src_pos ~dst ~dst_pos ~len = blit src src_pos dst dst_pos len
  let iter ~f a = iter f a
  let iteri ~f a = iteri f a
  let map ~f a = map f a
  let map_inplace ~f a = map_inplace f a
  let mapi ~f a = mapi f a
  let mapi_inplace ~f a = mapi_inplace f a
  let fold_left ~f ~init a = fold_left f init a
  let fold_right ~f a ~init = fold_right f a init
  let iter2 ~f a b = iter2 f a b
  let map2 ~f a b = map2 f a b
  let for_all ~f a = for_all f a
  let exists ~f a = exists f a
  let mem x ~set = mem x set
  let mem_ieee x ~set = mem_ieee x set
  let find_opt ~f a = find_opt f a
  let find_index ~f a = find_index f a
  let find_map ~f a = find_map f a
  let find_mapi ~f a = find_mapi f a
  let sort ~cmp a = sort cmp a
  let stable_sort ~cmp a = stable_sort cmp a
  let fast_sort ~cmp a = fast_sort cmp a
  let map_to_array ~f a = map_to_array f a
  let map_from_array ~f a = map_from_array f a
end
