(* The contents are the first `buffer_length__` bytes of the store. *)
type t = { mutable buffer_store__ : bytes; mutable buffer_length__ : int }

open struct
  external capacity : bytes -> int = "%bytes_length"
  external unsafe_set : bytes -> int -> char -> unit = "%bytes_unsafe_set"

  let is_outside size from count = from < 0 || count < 0 || count > size - from

  let grow b needed =
    if needed > Runtime.max_string_length then failwith "Buffer.add: cannot grow buffer";
    let store = Runtime.new_string (min (2 * needed) Runtime.max_string_length) in
    Runtime.copy_bytes b.buffer_store__ 0 store 0 b.buffer_length__;
    b.buffer_store__ <- store

  (* Lengthens the contents by `count` bytes that are still to be set, and tells where they start.
     That may replace the store. *)
  let claim b count =
    let at = b.buffer_length__ in
    if at + count > capacity b.buffer_store__ then grow b (at + count);
    b.buffer_length__ <- at + count;
    at

  let append b source from count =
    let at = claim b count in
    Runtime.copy_bytes source from b.buffer_store__ at count

  let encode set b size value =
    let at = claim b size in
    ignore (set b.buffer_store__ at value)

  let block_size = 65536
end

(* The size is only a hint, and a generous one should not fill the heap. *)
let create size = { buffer_store__ = Runtime.new_string (max 1 (min size block_size)); buffer_length__ = 0 }

let length b = b.buffer_length__
let contents b = Runtime.sub_string b.buffer_store__ 0 b.buffer_length__
let to_bytes = contents
let output_buffer channel b = output channel b.buffer_store__ 0 b.buffer_length__
let clear b = b.buffer_length__ <- 0
let reset b = clear b; b.buffer_store__ <- Runtime.new_string 16

let truncate b count =
  if count < 0 || count > length b then invalid_arg "Buffer.truncate" else b.buffer_length__ <- count

let nth b i = if i < 0 || i >= length b then invalid_arg "Buffer.nth" else Bytes.unsafe_get b.buffer_store__ i

let sub b from count =
  if is_outside (length b) from count then invalid_arg "Buffer.sub"
  else Runtime.sub_string b.buffer_store__ from count

let blit b from target at count =
  if is_outside (length b) from count || is_outside (capacity target) at count then invalid_arg "Buffer.blit"
  else Runtime.copy_bytes b.buffer_store__ from target at count

(* Adding *)

let add_char b c =
  let at = b.buffer_length__ in
  if at = capacity b.buffer_store__ then grow b (at + 1);
  unsafe_set b.buffer_store__ at c;
  b.buffer_length__ <- at + 1

let add_string b text = append b text 0 (String.length text)
let add_bytes = add_string
let add_buffer b other = append b other.buffer_store__ 0 other.buffer_length__

let add_substring b text from count =
  if is_outside (String.length text) from count then invalid_arg "Buffer.add_substring"
  else append b text from count

let add_subbytes b bytes from count =
  if is_outside (Bytes.length bytes) from count then invalid_arg "Buffer.add_subbytes"
  else append b bytes from count

let add_channel b channel count =
  let rec read missing =
    if missing > 0 then begin
      let at = length b and wanted = min missing block_size in
      if at + wanted > capacity b.buffer_store__ then grow b (at + wanted);
      match input channel b.buffer_store__ at wanted with
      | 0 -> raise End_of_file
      | got -> b.buffer_length__ <- at + got; read (missing - got)
    end
  in
  if count < 0 || count > Runtime.max_string_length then invalid_arg "Buffer.add_channel" else read count

let add_substitute b f pattern =
  let at i = if i < String.length pattern then pattern.[i] else ' ' in
  let rec name_end i =
    match at i with 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '_' -> name_end (i + 1) | _ -> i
  in
  let rec from i =
    if i < String.length pattern then
      match at i, at (i + 1) with
      | '\\', '$' -> add_char b '$'; from (i + 2)
      | '$', '(' -> bracketed i ')' 0 (i + 2)
      | '$', '{' -> bracketed i '}' 0 (i + 2)
      | '$', _ when name_end (i + 1) > i + 1 -> let stop = name_end (i + 1) in variable (i + 1) stop stop
      | c, _ -> add_char b c; from (i + 1)
  and bracketed dollar closing depth i =
    if i = String.length pattern then (add_char b '$'; from (dollar + 1))
    else if at i = at (dollar + 1) then bracketed dollar closing (depth + 1) (i + 1)
    else if at i <> closing then bracketed dollar closing depth (i + 1)
    else if depth > 0 then bracketed dollar closing (depth - 1) (i + 1)
    else variable (dollar + 2) i (i + 1)
  and variable start stop next = add_string b (f (String.sub pattern start (stop - start))); from next in
  from 0

let add_utf_8_uchar b u = encode Bytes.set_utf_8_uchar b (Uchar.utf_8_byte_length u) u
let add_utf_16be_uchar b u = encode Bytes.set_utf_16be_uchar b (Uchar.utf_16_byte_length u) u
let add_utf_16le_uchar b u = encode Bytes.set_utf_16le_uchar b (Uchar.utf_16_byte_length u) u
let add_uint8 b n = add_char b (Char.unsafe_chr (n land 255))
let add_int8 = add_uint8
let add_uint16_le b n = encode Bytes.set_uint16_le b 2 n
let add_uint16_be b n = encode Bytes.set_uint16_be b 2 n
let add_uint16_ne = add_uint16_le
let add_int16_le = add_uint16_le
let add_int16_be = add_uint16_be
let add_int16_ne = add_uint16_le
let add_int32_le b n = encode Bytes.set_int32_le b 4 n
let add_int32_be b n = encode Bytes.set_int32_be b 4 n
let add_int32_ne = add_int32_le
let add_int64_le b n = encode Bytes.set_int64_le b 8 n
let add_int64_be b n = encode Bytes.set_int64_be b 8 n
let add_int64_ne = add_int64_le

(* Sequences *)

let to_seqi b =
  let rec from i () = if i < length b then Seq.Cons ((i, nth b i), from (i + 1)) else Seq.Nil in
  from 0

let to_seq b = Seq.map snd (to_seqi b)
let add_seq b seq = Seq.iter (add_char b) seq
let of_seq seq = let b = create 32 in add_seq b seq; b
