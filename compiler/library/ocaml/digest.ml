let compare = Runtime.compare_bytes
let equal a b = compare a b = 0
let string text = Md5.digest text 0 (String.length text)
let bytes = string

let substring text from count =
  if from < 0 || count < 0 || count > String.length text - from then invalid_arg "Digest.substring";
  Md5.digest text from count

open struct
  let digits = "0123456789abcdef"

  (* OCaml's message names the function that `from_hex` calls. *)
  let digit c =
    match String.index_opt digits (Char.lowercase_ascii c) with
    | Some value -> value
    | None -> invalid_arg "Digest.of_hex"
end

let to_hex digest =
  if String.length digest <> 16 then invalid_arg "Digest.to_hex";
  String.init 32 (fun i -> digits.[(Runtime.byte digest (i / 2) asr if i land 1 = 0 then 4 else 0) land 15])

let from_hex text =
  if String.length text <> 32 then invalid_arg "Digest.from_hex";
  String.init 16 (fun i -> Char.unsafe_chr ((16 * digit text.[2 * i]) + digit text.[(2 * i) + 1]))

[@@@lacks "subbytes channel file output input of_hex BLAKE128 BLAKE256 BLAKE512 MD5"]
