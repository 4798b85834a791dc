(* A byte sequence is a string that may change. *)

type t = bytes

external length : bytes -> int = "%bytes_length"
external get : bytes -> int -> char = "%bytes_safe_get"
external set : bytes -> int -> char -> unit = "%bytes_safe_set"
external unsafe_get : bytes -> int -> char = "%bytes_unsafe_get"
external unsafe_set : bytes -> int -> char -> unit = "%bytes_unsafe_set"
external unsafe_to_string : bytes -> string = "%bytes_to_string"
external unsafe_of_string : string -> bytes = "%bytes_of_string"

open struct
  let is_outside bytes from count = from < 0 || count < 0 || count > length bytes - from
end

let create count =
  if count < 0 || count > Runtime.max_string_length then invalid_arg "Bytes.create"
  else Runtime.new_string count

let copy = String.of_bytes
let of_string = copy
let to_string = copy
let sub_string = String.sub
let blit_string = String.blit
let unsafe_blit_string = String.unsafe_blit
let unsafe_escape = String.escaped
let escaped bytes = copy (String.escaped bytes)
let trim bytes = copy (String.trim bytes)

let unsafe_fill bytes from count c =
  if count > 0 then unsafe_set bytes from c;
  if count > 1 then Runtime.repeat_bytes bytes from (from + 1) (from + count)

let fill bytes from count c =
  if is_outside bytes from count then invalid_arg "String.fill / Bytes.fill"
  else unsafe_fill bytes from count c

let blit source from target at count =
  if is_outside source from count || is_outside target at count then invalid_arg "Bytes.blit"
  else Runtime.copy_bytes source from target at count

let extend bytes left right =
  let sum a b = if (a + b) lxor a < 0 && (a + b) lxor b < 0 then invalid_arg "Bytes.extend" else a + b in
  let result = create (sum (sum (length bytes) left) right) in
  let from = max 0 (-left) and at = max 0 left in
  let count = min (length bytes + min 0 left) (length result - at) in
  if count > 0 then Runtime.copy_bytes bytes from result at count;
  result

(* Binary integers. A number that does not fit into the sequence changes nothing. *)

open struct
  let check bytes i size = if is_outside bytes i size then invalid_arg "index out of bounds"

  (* The low `size` bytes of `n`, from the least significant on. *)
  let rec spread bytes i step size n =
    if size > 0 then begin
      Runtime.set_byte bytes i (n land 255);
      spread bytes (i + step) step (size - 1) (n asr 8)
    end

  let set_le bytes i size n = check bytes i size; spread bytes i 1 size n
  let set_be bytes i size n = check bytes i size; spread bytes (i + size - 1) (-1) size n
end

let set_uint8 bytes i n = set bytes i (Char.unsafe_chr (n land 255))
let set_int8 = set_uint8
let set_uint16_le bytes i n = set_le bytes i 2 n
let set_uint16_be bytes i n = set_be bytes i 2 n
let set_uint16_ne = set_uint16_le
let set_int16_le = set_uint16_le
let set_int16_be = set_uint16_be
let set_int16_ne = set_uint16_le
let set_int32_le bytes i n = set_le bytes i 4 (Runtime.high n)
let set_int32_be bytes i n = set_be bytes i 4 (Runtime.high n)
let set_int32_ne = set_int32_le
let set_int64_le bytes i n = set_le bytes i 8 (Runtime.low n); set_le bytes (i + 4) 4 (Runtime.high n)
let set_int64_be bytes i n = set_be bytes i 8 (Runtime.low n); set_be bytes i 4 (Runtime.high n)
let set_int64_ne = set_int64_le

(* Unicode. These return how many bytes they wrote: none if the character does not fit. *)

let set_utf_8_uchar bytes i u =
  match Uchar.utf_8_byte_length u with
  | 1 -> set_uint8 bytes i u; 1
  | size when i + size - 1 >= length bytes -> 0
  | size ->
    set_uint8 bytes i ((0xf00 lsr size) lor (u lsr (6 * (size - 1))));
    for k = 1 to size - 1 do set_uint8 bytes (i + k) (0x80 lor ((u lsr (6 * (size - 1 - k))) land 0x3f)) done;
    size

open struct
  let set_utf_16 set_unit bytes i u =
    check bytes i 1;
    match Uchar.utf_16_byte_length u with
    | size when size > length bytes - i -> 0
    | 2 -> set_unit bytes i u; 2
    | _ ->
      set_unit bytes i (0xd800 lor ((u - 0x10000) lsr 10));
      set_unit bytes (i + 2) (0xdc00 lor (u land 0x3ff));
      4
end

let set_utf_16be_uchar bytes i u = set_utf_16 set_uint16_be bytes i u
let set_utf_16le_uchar bytes i u = set_utf_16 set_uint16_le bytes i u

(* The rest is String's. *)

let empty = String.empty
let make = String.make
let init = String.init
let sub = String.sub
let unsafe_blit = String.unsafe_blit
let concat = String.concat
let cat = String.cat
let compare = String.compare
let equal = String.equal
let iter = String.iter
let iteri = String.iteri
let map = String.map
let mapi = String.mapi
let fold_left = String.fold_left
let fold_right = String.fold_right
let for_all = String.for_all
let exists = String.exists
let index = String.index
let index_opt = String.index_opt
let rindex = String.rindex
let rindex_opt = String.rindex_opt
let index_from = String.index_from
let index_from_opt = String.index_from_opt
let rindex_from = String.rindex_from
let rindex_from_opt = String.rindex_from_opt
let contains = String.contains
let contains_from = String.contains_from
let rcontains_from = String.rcontains_from
let starts_with = String.starts_with
let ends_with = String.ends_with
let split_on_char = String.split_on_char
let uppercase_ascii = String.uppercase_ascii
let lowercase_ascii = String.lowercase_ascii
let capitalize_ascii = String.capitalize_ascii
let uncapitalize_ascii = String.uncapitalize_ascii
let to_seq = String.to_seq
let to_seqi = String.to_seqi
let of_seq = String.of_seq
let get_uint8 = String.get_uint8
let get_int8 = String.get_int8
let get_uint16_le = String.get_uint16_le
let get_uint16_be = String.get_uint16_be
let get_uint16_ne = String.get_uint16_ne
let get_int16_le = String.get_int16_le
let get_int16_be = String.get_int16_be
let get_int16_ne = String.get_int16_ne
let get_int32_le = String.get_int32_le
let get_int32_be = String.get_int32_be
let get_int32_ne = String.get_int32_ne
let get_int64_le = String.get_int64_le
let get_int64_be = String.get_int64_be
let get_int64_ne = String.get_int64_ne
let get_utf_8_uchar = String.get_utf_8_uchar
let get_utf_16be_uchar = String.get_utf_16be_uchar
let get_utf_16le_uchar = String.get_utf_16le_uchar
let is_valid_utf_8 = String.is_valid_utf_8
let is_valid_utf_16be = String.is_valid_utf_16be
let is_valid_utf_16le = String.is_valid_utf_16le
