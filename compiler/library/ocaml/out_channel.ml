(* Only for `stdout` and `stderr`: no file can be written. *)

type t = out_channel

type open_flag = Stdlib.open_flag =
  | Open_rdonly | Open_wronly | Open_append | Open_creat | Open_trunc | Open_excl | Open_binary | Open_text
  | Open_nonblock

let stdout = stdout
let stderr = stderr
let output_char = output_char
let output_byte = output_byte
let output_string = output_string
let output_bytes = output_bytes
let output = output
let output_substring = output_substring
let flush = flush
let flush_all = flush_all
let is_buffered _ = true

(* Unix has no text mode. *)
let set_binary_mode _ _ = ()
let is_binary_mode _ = true

[@@@lacks "output_bigarray set_buffered isatty"]

[@@@writes "
  open_bin open_text open_gen with_open_bin with_open_text with_open_gen close close_noerr seek pos length"]
