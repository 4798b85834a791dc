(* Reads a format at run time. It takes an argument wherever the format has a conversion, and hands on a list
   of pieces after the last. So nothing is printed before then, and a partial application can be used again.
   Every call on the way is a tail call, and what waits is data: `vm explain` takes a stored closure for a
   possible recursion. *)

type piece =
  | Text_piece__ of string
  | Printer_piece__ of ('sink -> unit)
  | Value_piece__ of ('sink -> 'value -> unit) * 'value
  | Flush_piece__
  (* The others are `Format`'s. A box or a tag has its bracket, and the pieces from its `<` to its `>`. *)
  | Opening_piece__ of char * piece list
  | Break_piece__ of int * int
  | Width_piece__ of int
  | Command_piece__ of char

(* Where reading goes on at the end of a format within another: after a `%)`, or after the `>` of an opening,
   which the earlier pieces wait for. *)
type outer =
  | No_outer_format__
  | After_substitution__ of string * int * outer
  | After_description__ of string * int * outer * char * piece list

(* What the next argument is for. The integers are flags and a width. *)
type wanted =
  | Wants_width__ of int
  | Wants_precision__ of int * int
  | Wants_letter__ of int * int * int option
  | Wants_value_for__ of ('sink -> 'value -> unit)

type reader = { format__ : string; outer__ : outer; is_pretty__ : bool }

open struct
  external length : string -> int = "%string_length"
  external char_at : string -> int -> char = "%string_unsafe_get"

  let peek format i = if i < length format then char_at format i else '\000'
  let between format start stop = Runtime.sub_string format start (stop - start)
  let rec after_digits format i = match peek format i with '0' .. '9' -> after_digits format (i + 1) | _ -> i
  let rec after_spaces format i = if peek format i = ' ' then after_spaces format (i + 1) else i

  let rec number_at format i value =
    match peek format i with
    | '0' .. '9' as digit -> number_at format (i + 1) ((10 * value) + int_of_char digit - 48)
    | _ -> value

  (* The integers of `<1 -2>`, last first, and the position after it. No integers, if it is ill-formed. *)
  let rec integers format earlier i =
    let i = after_spaces format i in
    let start = if peek format i = '-' then i + 1 else i in
    let stop = after_digits format start and n = number_at format start 0 in
    if peek format i = '>' then (earlier, i + 1)
    else if stop = start then ([], i)
    else integers format ((if start = i then n else -n) :: earlier) stop

  (* The position of the `%)` or `%}` that closes a format within the format. *)
  let rec inner_end format depth i =
    if char_at format i <> '%' then inner_end format depth (i + 1)
    else
      match char_at format (i + 1) with
      | '(' | '{' -> inner_end format (depth + 1) (i + 2)
      | ')' | '}' -> if depth = 0 then i else inner_end format (depth - 1) (i + 2)
      | _ -> inner_end format depth (i + 2)

  (* Whether a conversion starts with the letter of a boxed integer, as `%Lx` does. *)
  let has_size format i =
    match char_at format i with
    | 'l' | 'L' | 'n' ->
      (match peek format (i + 1) with 'd' | 'i' | 'u' | 'o' | 'x' | 'X' -> true | _ -> false)
    | _ -> false

  let unsupported () = Runtime.refuse "a conversion in this format is invalid, or is only for `Scanf`"

  let type_of = function
    | 'd' | 'i' | 'u' | 'o' | 'x' | 'X' | 'l' | 'L' | 'n' | 'N' -> 'i'
    | 'f' | 'F' | 'e' | 'E' | 'g' | 'G' | 'h' | 'H' -> 'f'
    | 's' | 'S' -> 's'
    | 'c' | 'C' -> 'c'
    | 'b' | 'B' -> 'B'
    | '_' | '[' -> unsupported ()
    | other -> other

  (* The types that a format takes, each as the letter of one of its conversions. The brackets of the formats
     within it are among them. *)
  let[@tail_mod_cons] rec types_from format i =
    if i = length format then []
    else if char_at format i = '%' then types_in_conversion format (i + 1)
    else types_from format (i + 1)

  and[@tail_mod_cons] types_in_conversion format i =
    match char_at format i with
    | '-' | '+' | ' ' | '#' | '.' | '0' .. '9' -> types_in_conversion format (i + 1)
    | '*' -> 'i' :: types_in_conversion format (i + 1)
    | '%' | '@' | ',' | '!' -> types_from format (i + 1)
    | size when has_size format i -> size :: types_from format (i + 2)
    | letter -> type_of letter :: types_from format (i + 1)

  (* For `%{`. *)
  let digest format =
    let name letter = Formats.character letter ^ match letter with 'l' | 'L' | 'n' -> "i" | _ -> "" in
    List.fold_left (fun text letter -> text ^ "%" ^ name letter) "" (types_from format 0)

  let integer letter flags precision digits =
    let text = Formats.decorated letter flags digits in
    match precision with Some least -> Formats.with_precision least text | None -> text

  (* The text of the conversion whose first letter is at `i`. Zeros fill only a number, and no integer that
     has a precision. *)
  let converted format i flags width precision value =
    let letter = char_at format i and next = peek format (i + 1) in
    let is_filled = match type_of letter with 'f' -> true | 'i' -> precision = None | _ -> false in
    (* Only `-no-strict-formats` lets a character have a width, or a text a precision. *)
    let width =
      match type_of letter, precision with
      | 'c', _ -> 0
      | ('s' | 'B'), Some size when width = 0 -> size
      | _ -> width
    in
    Formats.padded (if is_filled then flags else flags land lnot (Formats.flag_bit '0')) width
      (match letter with
       | 's' -> value
       | 'd' | 'i' | 'u' | 'o' | 'x' | 'X' -> integer letter flags precision (Formats.int_digits letter value)
       | 'c' -> Formats.character value
       | 'S' -> Formats.quoted_string value
       | 'C' -> Formats.quoted_character value
       | 'b' | 'B' -> Formats.boolean value
       | 'l' when has_size format i -> integer next flags precision (Formats.int32_digits next value)
       | 'L' when has_size format i -> integer next flags precision (Formats.int64_digits next value)
       | 'l' | 'L' | 'n' | 'N' -> Formats.unsigned value
       | 'f' | 'F' | 'e' | 'E' | 'g' | 'G' | 'h' | 'H' ->
         let precision = match precision with Some n -> Formats.float_precision letter flags n | None -> -1 in
         Formats.float (int_of_char letter) flags 0 precision value
       | _ -> unsupported ())

  (* `^^` leaves a `%,` where it joins. OCaml reads each side by itself, but reads on past a written one. *)
  let rec refuse_joins format i stop =
    if i = stop then ()
    else if char_at format i <> '%' then refuse_joins format (i + 1) stop
    else if char_at format (i + 1) <> ',' then refuse_joins format (min (i + 2) stop) stop
    else Runtime.refuse "a format has a `%,` or a `^^` between the `<` and `>` of a box or a tag"

  let moved reader format outer = { reader with format__ = format; outer__ = outer }

  (* `k` is given the pieces at the end. Until then they are last first. *)
  let rec from k reader pieces i = literal k reader pieces i i

  and literal k reader pieces start i =
    match peek reader.format__ i with
    | '%' -> with_flags k reader (with_literal reader pieces start i) 0 (i + 1)
    | '@' when reader.is_pretty__ -> after_at k reader (with_literal reader pieces start i) (i + 1)
    | _ when i < length reader.format__ -> literal k reader pieces start (i + 1)
    | _ -> at_end k reader (with_literal reader pieces start i)

  and at_end k reader pieces =
    match reader.outer__ with
    | No_outer_format__ -> k (List.rev pieces)
    | After_substitution__ (format, i, outer) -> from k (moved reader format outer) pieces i
    | After_description__ (format, i, outer, bracket, earlier) ->
      from k (moved reader format outer) (Opening_piece__ (bracket, List.rev pieces) :: earlier) i

  and with_literal reader pieces start stop =
    if stop - start = 0 then pieces else Text_piece__ (between reader.format__ start stop) :: pieces

  and with_flags k reader pieces flags i =
    match Formats.flag_bit (peek reader.format__ i) with
    | 0 when peek reader.format__ i = '*' -> waiting k reader pieces (Wants_width__ flags) i
    | 0 -> with_width k reader pieces flags (number_at reader.format__ i 0) (after_digits reader.format__ i)
    | bit -> with_flags k reader pieces (flags lor bit) (i + 1)

  and with_width k reader pieces flags width i =
    let format = reader.format__ in
    if peek format i <> '.' then at_letter k reader pieces flags width None i
    else if peek format (i + 1) = '*' then waiting k reader pieces (Wants_precision__ (flags, width)) (i + 1)
    else
      let precision = number_at format (i + 1) 0 in
      at_letter k reader pieces flags width (Some precision) (after_digits format (i + 1))

  and at_letter k reader pieces flags width precision i =
    match peek reader.format__ i with
    | '%' -> from k reader (Text_piece__ "%" :: pieces) (i + 1)
    | '@' -> from k reader (Text_piece__ "@" :: pieces) (i + 1)
    | ',' -> from k reader pieces (i + 1)
    | '!' -> from k reader (Flush_piece__ :: pieces) (i + 1)
    | '_' | '[' -> unsupported ()
    | _ -> waiting k reader pieces (Wants_letter__ (flags, width, precision)) i

  (* The only closure that is returned, so that `vm explain` does not mix up several. *)
  and waiting k reader pieces wanted i =
    let take argument =
      match wanted with
      | Wants_width__ flags -> with_width k reader pieces flags argument (i + 1)
      | Wants_precision__ (flags, width) -> at_letter k reader pieces flags width (Some argument) (i + 1)
      | Wants_letter__ (flags, width, precision) ->
        with_argument k reader pieces flags width precision i argument
      | Wants_value_for__ print -> from k reader (Value_piece__ (print, argument) :: pieces) (i + 1)
    in
    take

  and with_argument k reader pieces flags width precision i argument =
    let format = reader.format__ in
    match char_at format i with
    | 't' -> from k reader (Printer_piece__ argument :: pieces) (i + 1)
    | 'a' -> waiting k reader pieces (Wants_value_for__ argument) i
    | '{' ->
      let stop = inner_end format 0 (i + 1) in
      from k reader (Text_piece__ (digest (between format (i + 1) stop)) :: pieces) (stop + 2)
    | '(' ->
      let outer = After_substitution__ (format, inner_end format 0 (i + 1) + 2, reader.outer__) in
      from k (moved reader argument outer) pieces 0
    | _ ->
      let text = converted format i flags width precision argument in
      from k reader (Text_piece__ text :: pieces) (if has_size format i then i + 2 else i + 1)

  and after_at k reader pieces i =
    let format = reader.format__ in
    match peek format i with
    | ('[' | '{') as bracket -> opening k reader pieces bracket (i + 1)
    | (']' | '}' | '.' | '\n') as command -> from k reader (Command_piece__ command :: pieces) (i + 1)
    | '?' -> from k reader (Flush_piece__ :: pieces) (i + 1)
    | ',' -> from k reader (Break_piece__ (0, 0) :: pieces) (i + 1)
    | ' ' -> from k reader (Break_piece__ (1, 0) :: pieces) (i + 1)
    | ';' ->
      (match if peek format (i + 1) = '<' then integers format [] (i + 2) else ([], i) with
       | [ spaces ], next -> from k reader (Break_piece__ (spaces, 0) :: pieces) next
       | [ offset; spaces ], next -> from k reader (Break_piece__ (spaces, offset) :: pieces) next
       | _ -> from k reader (Break_piece__ (1, 0) :: pieces) (i + 1))
    | '<' ->
      (match integers format [] (i + 1) with
       | [ width ], next -> from k reader (Width_piece__ width :: pieces) next
       | _ -> from k reader (Text_piece__ "<" :: escaped "@" pieces) (i + 1))
    | '@' -> from k reader (escaped "@" pieces) (i + 1)
    | '%' when peek format (i + 1) = '%' -> from k reader (escaped "%" pieces) (i + 2)
    | other when other = '%' || i = length format -> from k reader (Text_piece__ "@" :: pieces) i
    | other -> from k reader (Text_piece__ (Formats.character other) :: escaped "@" pieces) (i + 1)

  (* A `@<n>` before it does not apply to it. *)
  and escaped text pieces = Text_piece__ text :: Width_piece__ 1 :: pieces

  and opening k reader pieces bracket i =
    let format = reader.format__ in
    match if peek format i = '<' then String.index_from_opt format i '>' else None with
    | None -> from k reader (Opening_piece__ (bracket, []) :: pieces) i
    | Some stop ->
      refuse_joins format i stop;
      let outer = After_description__ (format, stop + 1, reader.outer__, bracket, pieces) in
      from k (moved reader (between format i (stop + 1)) outer) [] 0

  let read is_pretty format k =
    from k { format__ = format; outer__ = No_outer_format__; is_pretty__ = is_pretty } [] 0
end

let read_plain format k = read false format k
let read_pretty format k = read true format k

open struct
  let rec ignoring count result = if count = 0 then result else fun _ -> ignoring (count - 1) result

  (* `depth` is that within `%{`, where nothing counts. *)
  let rec skip_types k sink count depth = function
    | [] -> ignoring count (k sink)
    | '{' :: rest -> skip_types k sink count (depth + 1) rest
    | '}' :: rest -> skip_types k sink (if depth = 1 then count + 1 else count) (depth - 1) rest
    | letter :: rest when depth > 0 || letter = ')' -> skip_types k sink count depth rest
    | '(' :: rest when count = 0 -> fun _ -> skip_types k sink 0 0 rest
    | '(' :: _ as types -> fun _ -> skip_types k sink (count - 1) 0 types
    | letter :: rest -> skip_types k sink (count + if letter = 'a' then 2 else 1) 0 rest
end

(* Takes the arguments and does nothing with them. As in OCaml, `k` does not wait for them, but for a `%(`. *)
let skip format k sink = skip_types k sink 0 0 (types_from format 0)

(* Carrying out pieces. `Pretty` has its own for those of `Format`. *)

let rec output add flush sink = function
  | [] -> ()
  | piece :: rest ->
    (match piece with
     | Text_piece__ text -> add sink text
     | Printer_piece__ print -> print sink
     | Value_piece__ (print, value) -> print sink value
     | _ -> flush sink);
    output add flush sink rest

(* For `sprintf`, a printer returns its text. *)
let returned = function
  | Text_piece__ text -> text
  | Printer_piece__ print -> print ()
  | Value_piece__ (print, value) -> print () value

let text pieces =
  let rec gather sink = function
    | [] -> Formats.collected sink
    | Flush_piece__ :: rest -> gather sink rest
    | piece :: rest -> Formats.add sink (returned piece); gather sink rest
  in
  gather (Formats.collector ()) pieces
