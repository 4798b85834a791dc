external length : string -> int = "%string_length"
external get : string -> int -> char = "%string_safe_get"
external unsafe_get : string -> int -> char = "%string_unsafe_get"

let empty = ""
let cat = ( ^ )
let equal a b = a = b
let compare = compare

let init count f =
  if count < 0 || count >= 1 lsl 57 then invalid_arg "Bytes.create";
  let text = Runtime.new_string count in
  for i = 0 to count - 1 do Runtime.store text (i + 1) (int_of_char (f i)) done;
  text

let make count c = init count (fun _ -> c)

let sub text from count =
  if from < 0 || count < 0 || count > length text - from then invalid_arg "String.sub / Bytes.sub"
  else Runtime.slice "" text from count

let concat separator pieces =
  let rec measure total = function
    | piece :: rest -> measure (total + length separator + length piece) rest
    | [] -> max 0 (total - length separator)
  in
  let text = Runtime.new_string (measure 0 pieces) in
  let rec fill at = function
    | piece :: rest ->
      Runtime.put text at piece;
      if rest <> [] then Runtime.put text (at + length piece) separator;
      fill (at + length piece + length separator) rest
    | [] -> text
  in
  fill 0 pieces

let iteri f text = for i = 0 to length text - 1 do f i (unsafe_get text i) done
let iter f text = for i = 0 to length text - 1 do f (unsafe_get text i) done
let mapi f text = init (length text) (fun i -> f i (unsafe_get text i))
let map f text = init (length text) (fun i -> f (unsafe_get text i))

let fold_left f first text =
  let acc = ref first in
  iter (fun c -> acc := f !acc c) text;
  !acc

let fold_right f text last =
  let acc = ref last in
  for i = length text - 1 downto 0 do acc := f (unsafe_get text i) !acc done;
  !acc

open struct
  (* The first position from `i` on, by steps of `step`, whose character `p` takes. *)
  let rec search p text step i =
    if i < 0 || i >= length text then None
    else if p (unsafe_get text i) then Some i
    else search p text step (i + step)

  let forward name text from c =
    if from < 0 || from > length text then invalid_arg ("String." ^ name ^ " / Bytes." ^ name);
    search (( = ) c) text 1 from

  let backward name text from c =
    if from < -1 || from >= length text then invalid_arg ("String." ^ name ^ " / Bytes." ^ name);
    search (( = ) c) text (-1) from

  let found = function Some i -> i | None -> raise Not_found
end

let exists p text = search p text 1 0 <> None
let for_all p text = not (exists (fun c -> not (p c)) text)
let index_from_opt text from c = forward "index_from_opt" text from c
let index_from text from c = found (forward "index_from" text from c)
let index_opt text c = index_from_opt text 0 c
let index text c = index_from text 0 c
let rindex_from_opt text from c = backward "rindex_from_opt" text from c
let rindex_from text from c = found (backward "rindex_from" text from c)
let rindex_opt text c = rindex_from_opt text (length text - 1) c
let rindex text c = rindex_from text (length text - 1) c
let contains_from text from c = forward "contains_from" text from c <> None
let contains text c = contains_from text 0 c

let starts_with ~prefix text = length prefix <= length text && sub text 0 (length prefix) = prefix

let ends_with ~suffix text =
  let from = length text - length suffix in
  from >= 0 && sub text from (length suffix) = suffix

let split_on_char separator text =
  let[@tail_mod_cons] rec from i =
    match index_from_opt text i separator with
    | Some stop -> sub text i (stop - i) :: from (stop + 1)
    | None -> [ sub text i (length text - i) ]
  in
  from 0

let trim text =
  let is_visible = function ' ' | '\t' | '\n' | '\r' | '\012' -> false | _ -> true in
  match search is_visible text 1 0, search is_visible text (-1) (length text - 1) with
  | Some 0, Some last when last = length text - 1 -> text
  | Some first, Some last -> sub text first (last - first + 1)
  | _ -> ""

let escaped text =
  let result = Formats.escaped_string text in
  if length result = length text then text else result

let uppercase_ascii text = map Char.uppercase_ascii text
let lowercase_ascii text = map Char.lowercase_ascii text
let capitalize_ascii text = mapi (fun i c -> if i = 0 then Char.uppercase_ascii c else c) text
let uncapitalize_ascii text = mapi (fun i c -> if i = 0 then Char.lowercase_ascii c else c) text
let to_seqi text = Seq.init (length text) (fun i -> (i, unsafe_get text i))
let to_seq text = Seq.init (length text) (unsafe_get text)

let of_seq seq =
  let characters = Array.of_seq seq in
  init (Array.length characters) (Array.get characters)

[@@@lacks "
  of_bytes to_bytes blit unsafe_blit rcontains_from hash seeded_hash get_utf_8_uchar is_valid_utf_8
  get_utf_16be_uchar is_valid_utf_16be get_utf_16le_uchar is_valid_utf_16le get_uint8 get_int8
  get_uint16_ne get_uint16_be get_uint16_le get_int16_ne get_int16_be get_int16_le get_int32_ne
  get_int32_be get_int32_le get_int64_ne get_int64_be get_int64_le"]
