(* The pieces that the compiler puts a call of `printf` together from: where text goes, and the text of each
   conversion. A format that the compiler leaves alone is read by `Directives`. *)

open struct
  external length : string -> int = "%string_length"
end

(* Text goes to a channel, which is a number, or to a collector, which is a list of texts, last first. *)

let stdout = stdout
let stderr = stderr
let collector () = ref []
let add sink text = if Runtime.is_int sink then output_string sink text else sink := text :: !sink
let flush sink = if Runtime.is_int sink then flush sink

let collected sink =
  let rec measure total = function [] -> total | piece :: rest -> measure (total + length piece) rest in
  let rec fill text stop = function
    | [] -> text
    | piece :: rest -> Runtime.put text (stop - length piece) piece; fill text (stop - length piece) rest
  in
  let text = Runtime.new_string (measure 0 !sink) in
  fill text (length text) !sink

let kfprintf k channel format =
  Directives.read_plain format (fun pieces -> Directives.output add flush channel pieces; k channel)

let ksprintf k format = Directives.read_plain format (fun pieces -> k (Directives.text pieces))
let fprintf channel format = kfprintf ignore channel format
let printf format = fprintf stdout format
let eprintf format = fprintf stderr format
let sprintf format = Directives.read_plain format Directives.text

(* Conversions. *)

let repeated code count =
  let text = Runtime.new_string (if count < 0 then 0 else count) in
  for i = 0 to count - 1 do Runtime.set_byte text i code done;
  text

let decimal = string_of_int
let boolean = string_of_bool

let character c =
  let text = Runtime.new_string 1 in
  Runtime.set_byte text 0 (int_of_char c);
  text

let escaped quote c =
  let code = int_of_char c in
  match c with
  | '\n' -> "\\n"
  | '\t' -> "\\t"
  | '\r' -> "\\r"
  | '\b' -> "\\b"
  | _ when c = '\\' || c = quote -> "\\" ^ character c
  | ' ' .. '~' -> character c
  | _ -> "\\" ^ decimal (code / 100) ^ decimal (code / 10 mod 10) ^ decimal (code mod 10)

let escaped_string text =
  let sink = collector () in
  for i = 0 to length text - 1 do add sink (escaped '"' (char_of_int (Runtime.byte text i))) done;
  collected sink

let quoted_string text = "\"" ^ escaped_string text ^ "\""
let quoted_character c = "'" ^ escaped '\'' c ^ "'"

open struct
  (* `n` counts as 63 bits without a sign. All the bases are even. *)
  let quotient base n = if n < 0 then (n lsr 1) / (base / 2) else n / base

  let rec digit_count base n count =
    if n < 0 || n - base >= 0 then digit_count base (quotient base n) (count + 1) else count

  (* `ten` is the code of that digit. *)
  let rec fill_digits text i base ten n =
    let rest = quotient base n in
    let digit = n - (rest * base) in
    Runtime.set_byte text i (if digit < 10 then 48 + digit else ten + digit - 10);
    if i = 0 then text else fill_digits text (i - 1) base ten rest

  let digits base ten n =
    let text = Runtime.new_string (digit_count base n 1) in
    fill_digits text (length text - 1) base ten n
end

let unsigned n = digits 10 0 n
let octal n = digits 8 0 n
let lower_hexadecimal n = digits 16 (int_of_char 'a') n
let upper_hexadecimal n = digits 16 (int_of_char 'A') n

(* What flags, precision and width do to the text of a conversion, in that order. *)

let character_at text i = if i < length text then char_of_int (Runtime.byte text i) else ' '
let signed sign text = if character_at text 0 = '-' then text else sign ^ text
let with_base prefix text = if character_at text 0 = '0' then text else prefix ^ text

let insert piece at text =
  Runtime.sub_string text 0 at ^ piece ^ Runtime.sub_string text at (length text - at)

(* Of a sign or a `0x`. The `0` of an octal number counts as a digit. *)
let prefix_length text =
  match character_at text 0, character_at text 1 with
  | ('-' | '+' | ' '), _ -> 1
  | _, ('x' | 'X') -> 2
  | _ -> 0

let grouped text =
  let rec before at text = if at > prefix_length text then before (at - 3) (insert "_" at text) else text in
  before (length text - 3) text

let spaces count = repeated (int_of_char ' ') count
let zeros count = repeated (int_of_char '0') count
let with_zeros count text = if count > 0 then insert (zeros count) (prefix_length text) text else text
let with_precision least text = with_zeros (abs least + prefix_length text - length text) text

(* A negative width aligns to the left, whatever the flags say. *)
let right_aligned width text =
  if abs width <= length text then text
  else if width < 0 then text ^ spaces (-width - length text)
  else spaces (width - length text) ^ text

let left_aligned width text = right_aligned (-abs width) text

let zero_filled width text =
  if width < 0 then right_aligned width text else with_zeros (width - length text) text

(* Whole conversions. A set of flags is the sum of their bits. *)

let flag_bit = function '-' -> 1 | '0' -> 2 | '+' -> 4 | ' ' -> 8 | '#' -> 16 | _ -> 0

open struct
  let has flag flags = flags land flag_bit flag <> 0

  let with_sign flags text =
    if has '+' flags then signed "+" text else if has ' ' flags then signed " " text else text
end

let padded flags width text =
  if width = 0 then text
  else if has '-' flags then left_aligned width text
  else if has '0' flags then zero_filled width text
  else right_aligned width text

let int_digits letter n =
  match letter with
  | 'd' | 'i' -> decimal n
  | 'o' -> octal n
  | 'x' -> lower_hexadecimal n
  | 'X' -> upper_hexadecimal n
  | _ -> unsigned n

let int32_digits letter n =
  int_digits letter (match letter with 'd' | 'i' -> Runtime.high n | _ -> Runtime.high n land 0xffff_ffff)

let int64_digits letter n =
  let high = Runtime.high n and low = Runtime.low n in
  let base = match letter with 'o' -> 8 | 'x' | 'X' -> 16 | _ -> 10 in
  (* Without its last digit, the number fits an int. *)
  let magnitude high low =
    let rest = ((high mod base) lsl 32) + low in
    let leading = ((high / base) lsl 32) + (rest / base) and last = int_digits letter (rest mod base) in
    if leading = 0 then last else int_digits letter leading ^ last
  in
  match letter with
  | ('d' | 'i') when high < 0 -> "-" ^ magnitude (-high - 1) ((1 lsl 32) - low)
  | _ -> magnitude (high land 0xffff_ffff) low

(* What `+`, a space or `#` adds to an integer. *)
let decorated letter flags text =
  match letter with
  | ('d' | 'i') when has '+' flags || has ' ' flags -> with_sign flags text
  | _ when not (has '#' flags) -> text
  | 'o' -> with_base "0" text
  | 'x' -> with_base "0x" text
  | 'X' -> with_base "0X" text
  | _ -> grouped text

open struct
  let biased_exponent x = (Runtime.float_high x asr 20) land 0x7ff
  let fraction x = ((Runtime.float_high x land 0xf_ffff) lsl 32) + Runtime.float_low x
  let sign_of x = if Runtime.float_high x < 0 then "-" else ""
  let is_finite x = biased_exponent x <> 0x7ff
  let not_finite infinity x = sign_of x ^ if fraction x = 0 then infinity else "nan"

  (* No float has a digit but 0 this far from its point. *)
  let most_places = 1100

  let fixed precision x =
    if precision <= most_places then Runtime.float_fixed x precision
    else Runtime.float_fixed x most_places ^ zeros (precision - most_places)

  let scientific precision x =
    let text = Runtime.float_scientific x (min precision most_places) in
    if precision <= most_places then text
    else insert (zeros (precision - most_places)) (String.rindex text 'e') text

  let general precision x = Runtime.float_general x (min precision most_places)

  (* With a point or an exponent, so that OCaml reads it as a float. *)
  let literal precision x =
    let text = general precision x in
    if String.contains text '.' || String.contains text 'e' then text else text ^ "."

  (* The fraction has 13 digits. Without a precision, its zeros at the end are left out. *)
  let hexadecimal precision x =
    let mantissa = if biased_exponent x = 0 then fraction x else fraction x + (1 lsl 52) in
    let exponent = if mantissa = 0 then 0 else max (biased_exponent x) 1 - 1023 in
    let rec needed places rest =
      if rest land 15 = 0 && places > 0 then needed (places - 1) (rest / 16) else places
    in
    let places = if precision < 0 then needed 13 mantissa else min precision 13 in
    let scale = 1 lsl (4 * (13 - places)) in
    (* A tie goes to the even digit. *)
    let rounded = ((2 * mantissa) + scale - 1 + ((mantissa / scale) land 1)) / (2 * scale) in
    let digits = with_precision (places + 1) (lower_hexadecimal rounded) ^ zeros (precision - 13) in
    let digits = if places = 0 then digits else insert "." 1 digits in
    sign_of x ^ "0x" ^ digits ^ "p" ^ signed "+" (decimal exponent)

  let unpadded_float letter flags precision x =
    let or_else default = if precision < 0 then default else precision in
    match letter with
    | 'F' when not (is_finite x) ->
      if fraction x <> 0 then "nan" else if Runtime.float_high x < 0 then "neg_infinity" else "infinity"
    | _ ->
      with_sign flags
        (match letter with
         | 'h' | 'H' -> if is_finite x then hexadecimal precision x else not_finite "infinity" x
         | _ when not (is_finite x) -> not_finite "inf" x
         | 'F' -> if has '#' flags then hexadecimal precision x else literal (or_else 12) x
         | 'f' -> fixed (or_else 6) x
         | 'e' | 'E' -> scientific (or_else 6) x
         | _ -> general (or_else 6) x)
end

(* `code` is that of the letter. A negative precision stands for none. *)
let float code flags width precision x =
  let letter = Char.unsafe_chr code in
  let text = unpadded_float letter flags precision x in
  padded flags width (match letter with 'E' | 'G' | 'H' -> String.uppercase_ascii text | _ -> text)

(* From a `*`, a negative precision counts as its opposite, but in hexadecimal. *)
let float_precision letter flags given =
  if letter = 'h' || letter = 'H' || (letter = 'F' && has '#' flags) then given else abs given

let kbprintf k buffer format =
  Directives.read_plain format (fun pieces ->
    Directives.output Buffer.add_string ignore buffer pieces;
    k buffer)
