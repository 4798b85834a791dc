(* Bytes uses most of these as they are, so all but `trim` and `escaped` return a new string. *)

type t = string

external length : string -> int = "%string_length"
external get : string -> int -> char = "%string_safe_get"
external unsafe_get : string -> int -> char = "%string_unsafe_get"

open struct
  external unsafe_set : string -> int -> char -> unit = "%bytes_unsafe_set"

  let blank count =
    if count < 0 || count > Runtime.max_string_length then invalid_arg "Bytes.create"
    else Runtime.new_string count
end

let empty = ""
let cat = ( ^ )
let equal a b = a = b
let compare a b = Runtime.compare_bytes a b
let hash text = Hashing.hash text
let seeded_hash seed text = Hashing.seeded_hash seed text

let init count f =
  let text = blank count in
  let rec fill i = if i < length text then (unsafe_set text i (f i); fill (i + 1)) else text in
  fill 0

let make count c =
  let text = blank count in
  if count > 0 then unsafe_set text 0 c;
  if count > 1 then Runtime.repeat_bytes text 0 1 count;
  text

let sub text from count =
  if from < 0 || count < 0 || count > length text - from then invalid_arg "String.sub / Bytes.sub"
  else Runtime.sub_string text from count

let of_bytes bytes = Runtime.sub_string bytes 0 (length bytes)
let to_bytes = of_bytes
let unsafe_blit source from target at count = Runtime.copy_bytes source from target at count

let blit source from target at count =
  if from < 0 || at < 0 || count < 0 || count > length source - from || count > length target - at then
    invalid_arg "String.blit / Bytes.blit_string"
  else Runtime.copy_bytes source from target at count

let concat separator pieces =
  let rec measure total = function
    | piece :: rest -> measure (total + length separator + length piece) rest
    | [] -> max 0 (total - length separator)
  in
  let text = blank (measure 0 pieces) in
  let rec fill at = function
    | piece :: rest ->
      Runtime.put text at piece;
      if rest <> [] then Runtime.put text (at + length piece) separator;
      fill (at + length piece + length separator) rest
    | [] -> text
  in
  fill 0 pieces

(* Walking *)

let iteri f text = for i = 0 to length text - 1 do f i (unsafe_get text i) done
let iter f text = for i = 0 to length text - 1 do f (unsafe_get text i) done
let mapi f text = init (length text) (fun i -> f i (unsafe_get text i))
let map f text = init (length text) (fun i -> f (unsafe_get text i))

let fold_left f first text =
  let rec from i acc = if i < length text then from (i + 1) (f acc (unsafe_get text i)) else acc in
  from 0 first

let fold_right f text last =
  let rec below i acc = if i > 0 then below (i - 1) (f (unsafe_get text (i - 1)) acc) else acc in
  below (length text) last

let exists p text =
  let rec from i = i < length text && (p (unsafe_get text i) || from (i + 1)) in
  from 0

let for_all p text =
  let rec from i = i = length text || (p (unsafe_get text i) && from (i + 1)) in
  from 0

(* Searching *)

open struct
  (* These give the nearest position of `c`, or -1. *)
  let rec next text i c =
    if i = length text then -1 else if unsafe_get text i == c then i else next text (i + 1) c

  let rec previous text i c = if i < 0 || unsafe_get text i == c then i else previous text (i - 1) c
  let bad_start name = invalid_arg ("String." ^ name ^ " / Bytes." ^ name)
  let forward name text from c = if from < 0 || from > length text then bad_start name else next text from c

  let backward name text from c =
    if from < -1 || from >= length text then bad_start name else previous text from c

  let found i = if i < 0 then raise Not_found else i
  let if_found i = if i < 0 then None else Some i

  (* Whether the first `count` bytes of `piece` stand in `text` from `at` on. *)
  let rec stands piece count text at =
    let last = count - 1 in
    last < 0 || (unsafe_get piece last == unsafe_get text (at + last) && stands piece last text at)
end

let index_from_opt text from c = if_found (forward "index_from_opt" text from c)
let index_from text from c = found (forward "index_from" text from c)
let index_opt text c = if_found (next text 0 c)
let index text c = found (next text 0 c)
let rindex_from_opt text from c = if_found (backward "rindex_from_opt" text from c)
let rindex_from text from c = found (backward "rindex_from" text from c)
let rindex_opt text c = if_found (previous text (length text - 1) c)
let rindex text c = found (previous text (length text - 1) c)
let contains_from text from c = forward "contains_from" text from c >= 0
let contains text c = next text 0 c >= 0

let rcontains_from text from c =
  if from < 0 then bad_start "rcontains_from" else backward "rcontains_from" text from c >= 0

let starts_with ~prefix text = length prefix <= length text && stands prefix (length prefix) text 0

let ends_with ~suffix text =
  length suffix <= length text && stands suffix (length suffix) text (length text - length suffix)

(* Transforming *)

let split_on_char separator text =
  let rec before stop later =
    let start = previous text (stop - 1) separator + 1 in
    let pieces = Runtime.sub_string text start (stop - start) :: later in
    if start = 0 then pieces else before (start - 1) pieces
  in
  before (length text) []

let trim text =
  let is_space = function ' ' | '\t' .. '\n' | '\012' .. '\r' -> true | _ -> false in
  let rec between start stop =
    if stop - start > 0 && is_space (unsafe_get text start) then between (start + 1) stop
    else if stop - start > 0 && is_space (unsafe_get text (stop - 1)) then between start (stop - 1)
    else if stop - start = length text then text
    else Runtime.sub_string text start (stop - start)
  in
  between 0 (length text)

let escaped text =
  let result = Formats.escaped_string text in
  if length result = length text then text else result

open struct
  let map_first f text =
    let result = of_bytes text in
    if length text > 0 then unsafe_set result 0 (f (unsafe_get text 0));
    result
end

let uppercase_ascii text = map Char.uppercase_ascii text
let lowercase_ascii text = map Char.lowercase_ascii text
let capitalize_ascii text = map_first Char.uppercase_ascii text
let uncapitalize_ascii text = map_first Char.lowercase_ascii text

let to_seqi text =
  let rec from i () = if i < length text then Seq.Cons ((i, unsafe_get text i), from (i + 1)) else Seq.Nil in
  from 0

let to_seq text =
  let rec from i () = if i < length text then Seq.Cons (unsafe_get text i, from (i + 1)) else Seq.Nil in
  from 0

let of_seq seq =
  let rec fill text count seq =
    match seq () with
    | Seq.Cons (c, rest) ->
      let text = if count < length text then text else text ^ text in
      unsafe_set text count c;
      fill text (count + 1) rest
    | Seq.Nil -> Runtime.sub_string text 0 count
  in
  fill (Runtime.new_string 16) 0 seq

(* Binary integers. The machine counts as little-endian. *)

open struct
  let signed bits n = (n lsl (63 - bits)) asr (63 - bits)
end

let get_uint8 text i = int_of_char (get text i)
let get_int8 text i = signed 8 (get_uint8 text i)
let get_uint16_le text i = get_uint8 text i lor (get_uint8 text (i + 1) lsl 8)
let get_uint16_be text i = (get_uint8 text i lsl 8) lor get_uint8 text (i + 1)
let get_uint16_ne = get_uint16_le
let get_int16_le text i = signed 16 (get_uint16_le text i)
let get_int16_be text i = signed 16 (get_uint16_be text i)
let get_int16_ne = get_int16_le

open struct
  let uint32_le text i = get_uint16_le text i lor (get_uint16_le text (i + 2) lsl 16)
  let uint32_be text i = (get_uint16_be text i lsl 16) lor get_uint16_be text (i + 2)
end

let get_int32_le text i = Runtime.make_int32 (signed 32 (uint32_le text i))
let get_int32_be text i = Runtime.make_int32 (signed 32 (uint32_be text i))
let get_int32_ne = get_int32_le
let get_int64_le text i = Runtime.make_int64 (signed 32 (uint32_le text (i + 4))) (uint32_le text i)
let get_int64_be text i = Runtime.make_int64 (signed 32 (uint32_be text i)) (uint32_be text (i + 4))
let get_int64_ne = get_int64_le

(* Unicode. An invalid sequence is as long as its longest start that a valid one could have. *)

let get_utf_8_uchar text i =
  let first = get_uint8 text i in
  (* The next byte has to be within `least` and `most`. *)
  let rec continue size seen code least most =
    if seen = size then Uchar.utf_decode size code
    else
      let byte = if i + seen < length text then Runtime.byte text (i + seen) else 0 in
      if byte < least || byte > most then Uchar.utf_decode_invalid seen
      else continue size (seen + 1) ((code lsl 6) lor (byte land 0x3f)) 0x80 0xbf
  in
  if first < 0x80 then Uchar.utf_decode 1 first
  else if first < 0xc2 || first > 0xf4 then Uchar.utf_decode_invalid 1
  else
    let size = if first < 0xe0 then 2 else if first < 0xf0 then 3 else 4 in
    (* The second byte rules out overlong forms, surrogates and what is beyond U+10FFFF. *)
    let least = match first with 0xe0 -> 0xa0 | 0xf0 -> 0x90 | _ -> 0x80 in
    let most = match first with 0xed -> 0x9f | 0xf4 -> 0x8f | _ -> 0xbf in
    continue size 1 (first land (0x7f lsr size)) least most

open struct
  let get_utf_16 get_unit text i =
    if i = length text - 1 && i >= 0 then Uchar.utf_decode_invalid 1
    else
      let first = get_unit text i in
      if Uchar.is_valid first then Uchar.utf_decode 2 first
      else if first >= 0xdc00 then Uchar.utf_decode_invalid 2
      else if length text - i < 4 then Uchar.utf_decode_invalid (length text - i)
      else
        let second = get_unit text (i + 2) in
        if second land 0xfc00 <> 0xdc00 then Uchar.utf_decode_invalid 2
        else Uchar.utf_decode 4 (0x10000 + ((first land 0x3ff) lsl 10) + (second land 0x3ff))

  let rec is_valid_from i decode text =
    i = length text
    ||
    let decoded = decode text i in
    Uchar.utf_decode_is_valid decoded && is_valid_from (i + Uchar.utf_decode_length decoded) decode text
end

let get_utf_16be_uchar text i = get_utf_16 get_uint16_be text i
let get_utf_16le_uchar text i = get_utf_16 get_uint16_le text i
let is_valid_utf_8 text = is_valid_from 0 get_utf_8_uchar text
let is_valid_utf_16be text = is_valid_from 0 get_utf_16be_uchar text
let is_valid_utf_16le text = is_valid_from 0 get_utf_16le_uchar text
