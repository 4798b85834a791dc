type t = in_channel

type open_flag = Stdlib.open_flag =
  | Open_rdonly | Open_wronly | Open_append | Open_creat | Open_trunc | Open_excl | Open_binary | Open_text
  | Open_nonblock

let stdin = stdin
let open_bin = open_in_bin
let open_text = open_in
let open_gen = open_in_gen
let close = close_in
let close_noerr = close_in_noerr

open struct
  let using channel f = Fun.protect ~finally:(fun () -> close_noerr channel) (fun () -> f channel)
end

let with_open_bin path f = using (open_bin path) f
let with_open_text path f = using (open_text path) f
let with_open_gen flags permissions path f = using (open_gen flags permissions path) f

let input = input
let input_char channel = try Some (input_char channel) with End_of_file -> None
let input_byte channel = try Some (input_byte channel) with End_of_file -> None
let input_line channel = try Some (input_line channel) with End_of_file -> None
let really_input_string channel count = try Some (really_input_string channel count) with End_of_file -> None

let really_input channel bytes at count =
  try Some (really_input channel bytes at count) with End_of_file -> None

(* What has a size is read into a string of just that size, and so is never copied. *)
let input_all channel =
  let rec fill store count =
    if count < Bytes.length store then
      match input channel store count (Bytes.length store - count) with
      | 0 -> Bytes.sub_string store 0 count
      | got -> fill store (count + got)
    else
      match input_char channel with
      | None -> Bytes.unsafe_to_string store
      | Some next ->
        let larger = Bytes.extend store 0 (count + 1024) in
        Bytes.set larger count next;
        fill larger (count + 1)
  in
  let left = try in_channel_length channel - pos_in channel with Sys_error _ -> 0 in
  fill (Bytes.create (if left < 0 || left > Runtime.max_string_length then 0 else left)) 0

let[@tail_mod_cons] rec input_lines channel =
  match input_line channel with Some line -> line :: input_lines channel | None -> []

let rec fold_lines f acc channel =
  match input_line channel with Some line -> fold_lines f (f acc line) channel | None -> acc

let seek channel position = seek_in channel (Int64.to_int position)
let pos channel = Int64.of_int (pos_in channel)
let length channel = Int64.of_int (in_channel_length channel)

(* Unix has no text mode. *)
let set_binary_mode _ _ = ()
let is_binary_mode _ = true

[@@@lacks "input_bigarray really_input_bigarray isatty"]
