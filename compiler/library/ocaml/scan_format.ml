(* A format of `Scanf` is its text. It is parsed into steps when it is first used. *)

open Scanner

(* The type of a format, and its number of readers. *)
type model = string * int

type 'a step =
  | Scan_skip__ of (source -> 'a)  (* whose result is dropped *)
  | Scan_value__ of string * (source -> 'a)  (* with its type, written as a format *)
  | Scan_reader__ of bool  (* whether its value is kept *)
  | Scan_splice__ of bool * int * model * string  (* `%(…%)`: likewise, width, model, text after *)
  | Scan_opening__ of char * bool * int * int  (* only while parsing: its bracket, likewise, width, end *)

(* Parsing a format. One that was read at run time may be invalid, and is not held to the compiler's
   strict rules. *)

let invalid format problem = failwith ("invalid format " ^ Formats.quoted_string format ^ ": " ^ problem)
let invalid_at format i problem = invalid format ("at character number " ^ string_of_int i ^ ", " ^ problem)

let character_of format stop i =
  if i < stop then format.[i] else invalid_at format stop "unexpected end of format"

(* The set that starts after a `[` at `start`, and the position after it. *)
let parse_set format stop start =
  let at = character_of format stop in
  let member = if at start = '^' then 0 else 1 in
  let set = Bytes.make 256 (Char.unsafe_chr (1 - member)) in
  let add first last =
    for code = Char.code first to Char.code last do Runtime.set_byte set code member done
  in
  let escaped i blamed =
    if at i = '%' || at i = '@' then at i
    else
      let advice = "use %% instead at position " ^ string_of_int blamed ^ "." in
      invalid format ("'%' alone is not accepted in character sets, " ^ advice)
  in
  let rec from i =
    match at i with ']' -> i + 1 | '-' -> add '-' '-'; from (i + 1) | c -> after c (i + 1)
  and after c i =
    match at i with
    | ']' -> add c c; i + 1
    | '-' when at (i + 1) = ']' -> add c c; from i
    | '-' when at (i + 1) = '%' -> add c (escaped (i + 2) (i + 1)); from (i + 3)
    | '-' -> add c (at (i + 1)); from (i + 2)
    | _ when c = '%' -> add (escaped i i) (at i); from (i + 1)
    | next -> add c c; after next (i + 1)
  in
  let first = start + 1 - member in
  (set, after (at first) (first + 1))

(* The position of the `%` that closes a `%{` or a `%(`. `outer` has those that are open around it. *)
let rec find_closing format stop opening outer i =
  let at = character_of format stop and closing = if opening = '{' then '}' else ')' in
  if i = stop then
    invalid format
      ("unclosed sub-format, expected \"%" ^ String.make 1 closing ^ "\" at character number "
      ^ string_of_int stop)
  else if at i <> '%' then find_closing format stop opening outer (i + 1)
  else
    let last = if at (i + 1) = '_' then i + 2 else i + 1 in
    match at last, outer with
    | (('{' | '(') as inner), _ -> find_closing format stop inner (opening :: outer) (last + 1)
    | (('}' | ')') as c), _ when last = i + 1 && c <> closing ->
      invalid_at format last ("character " ^ quoted closing ^ " expected, read " ^ quoted c)
    | ('}' | ')'), [] when last = i + 1 -> i
    | ('}' | ')'), opening :: outer when last = i + 1 -> find_closing format stop opening outer (last + 1)
    | _ -> find_closing format stop opening outer (last + 1)

(* A width or a precision is a number, or one of these. *)
let absent = -1
let star = -2

let parse_number format stop start =
  let limit = (1 lsl 57) - 9 in
  let rec from i n =
    if n > limit then
      invalid format ("integer " ^ string_of_int n ^ " is greater than the limit " ^ string_of_int limit);
    match character_of format stop i with
    | '0' .. '9' as c -> from (i + 1) ((10 * max n 0) + digit_value c)
    | '*' when i = start -> (star, i + 1)
    | _ -> (n, i)
  in
  from start absent

(* What stands between the `%` or `%_` before `start` and the letter: whether it aligns to the left,
   the width, the precision, and then the position of the letter. *)
let parse_sizes format stop start =
  let at = character_of format stop in
  let rec flags i left zero =
    match at i with
    | '-' | '0' | '+' | ' ' | '#' -> flags (i + 1) (left || at i = '-') (zero || at i = '0')
    | _ -> (i, left, zero)
  in
  let i, left, zero = flags start false false in
  let width, i = parse_number format stop i in
  let width = if width = absent && zero && not left then 0 else width in
  if at i <> '.' then (left, width, absent, i)
  else
    let is_signed = at (i + 1) = '-' || at (i + 1) = '+' in
    let precision, next =
      if is_signed && at (i + 2) = '*' then (0, i + 2)
      else parse_number format stop (if is_signed then i + 2 else i + 1)
    in
    let left = left || (width = absent && at (i + 1) = '-') in
    (left, width, (if precision = absent then 0 else precision), next)

(* The `c` of an `@c` at `i`, if it is not among the `exceptions`, and where the format goes on. *)
let rec parse_stopper exceptions format stop i =
  let at i = if i < stop then Some format.[i] else None in
  match at i, at (i + 1) with
  | Some '%', Some ',' -> parse_stopper exceptions format stop (i + 2)
  | Some '@', Some '%' -> if at (i + 2) = Some '%' then (Some '%', i + 3) else (None, i)
  | Some '@', Some c when not (String.contains exceptions c) -> (Some c, i + 2)
  | _ -> (None, i)

let type_of steps =
  let of_step = function
    | Scan_skip__ _ | Scan_opening__ _ -> ""
    | Scan_value__ (kind, _) -> if kind = "%0c" then "%c" else kind
    | Scan_reader__ kept -> if kept then "%r" else "%_r"
    | Scan_splice__ (kept, _, (inner, _), _) -> if kept then "%(" ^ inner ^ "%)" else inner
  in
  String.concat "" (List.map of_step steps)

let rec count_readers count = function
  | Scan_reader__ _ :: rest -> count_readers (count + 1) rest
  | Scan_splice__ (_, _, (_, readers), _) :: rest -> count_readers (count + readers) rest
  | _ :: rest -> count_readers count rest
  | [] -> count

(* OCaml gives no type to a format that it has read if that has a `%0c`. *)
let has_type wanted steps =
  type_of steps = wanted && List.for_all (function Scan_value__ ("%0c", _) -> false | _ -> true) steps

let value kept kind read = if kept then Scan_value__ (kind, read) else Scan_skip__ read

let rec parse format = between format [] [] 0 (String.length format)

(* The formats around this one wait in `outer`, so that this is no recursion. *)
and between format outer steps i stop =
  if i < stop then
    let step, next =
      match format.[i] with
      | '%' -> conversion format i stop
      | ' ' -> (Scan_skip__ skip_spaces, i + 1)
      | '\n' -> (Scan_skip__ expect_newline, i + 1)
      | c -> (Scan_skip__ (expect c), i + 1)
    in
    match step with
    | Scan_opening__ (bracket, kept, width, closing) ->
      between format ((bracket, kept, width, steps, stop) :: outer) [] next closing
    | _ -> between format outer (step :: steps) next stop
  else
    match outer with
    | [] -> List.rev steps
    | (bracket, kept, width, earlier, outer_stop) :: outer ->
      let wanted = type_of (List.rev steps) and next = stop + 2 in
      let step =
        if bracket = '(' then
          Scan_splice__ (kept, width, (wanted, count_readers 0 steps), String.sub format next (outer_stop - next))
        else value kept ("%{" ^ wanted ^ "%}") (fun s -> checked (string_literal width s) wanted wanted)
      in
      between format outer (step :: earlier) next outer_stop

(* The step of the conversion at `percent`, and the position after it. *)
and conversion format percent stop =
  let kept = character_of format stop (percent + 1) <> '_' in
  let left, width, precision, i = parse_sizes format stop (if kept then percent + 1 else percent + 2) in
  let letter = character_of format stop i and next = i + 1 in
  let written = "%" ^ String.make 1 letter in
  let incompatible what c =
    invalid_at format percent
      (quoted what ^ " is incompatible with " ^ quoted c ^ " in sub-format "
      ^ Formats.quoted_string (String.sub format percent (next - percent)))
  in
  let limit size =
    if size = star then incompatible '*' (if kept || letter = 'c' then letter else '_')
    else if size = absent then max_int
    else size
  in
  let value kind read = value kept kind read in
  let unreadable what kind = value kind (fun _ -> invalid_arg ("scanf: bad conversion \"" ^ what ^ "\"")) in
  (* Stars and alignment are for printing. *)
  let sized width precision kind read =
    let stars = (if width = star then "%i" else "") ^ if precision = star then "%i" else "" in
    if kept && left && width >= 0 then unreadable "%-" (stars ^ kind)
    else if kept && stars <> "" then unreadable "%*" (stars ^ kind)
    else value kind (read (limit precision) (limit width))
  in
  let text kind read = sized (if width = absent then precision else width) absent kind (fun _ -> read) in
  let whole kind convert letter =
    let read _ width s = convert (integer letter width s) in
    sized width (if kept then precision else absent) kind read
  in
  let real scan =
    sized width precision "%f" (fun precision width s -> scan s precision width; float_of_string (token s))
  in
  let is_prefix = next < stop && String.contains "diuxXo" format.[next] in
  let boxed convert = (whole (written ^ "i") convert format.[next], next + 1) in
  match letter with
  | 'd' when width = absent && precision = absent -> (value "%i" plain_decimal, next)
  | 'd' | 'i' | 'u' | 'x' | 'X' | 'o' -> (whole "%i" int_of_string letter, next)
  | 'l' when is_prefix -> boxed Int32.of_string
  | 'L' when is_prefix -> boxed Int64.of_string
  | 'n' when is_prefix -> boxed (fun _ -> Runtime.refuse "there are no native integers")
  | 'l' -> (value "%i" line_count, next)
  | 'n' -> (value "%i" position, next)
  | 'N' | 'L' -> (value "%i" (fun s -> s.scan_tokens__), next)
  | 'f' | 'e' | 'E' | 'g' | 'G' -> (real decimal_float, next)
  | 'F' -> (real ocaml_float, next)
  | 'h' | 'H' -> (real hexadecimal_float, next)
  | 'c' -> ((if limit width = 0 then value "%0c" demand else value "%c" character), next)
  | 'C' -> (value "%c" character_literal, next)
  | 'B' | 'b' -> (text "%B" (fun _ -> boolean), next)
  | 'S' -> (text "%s" string_literal, next)
  | 's' -> let stopper, next = parse_stopper "" format stop next in (text "%s" (word stopper), next)
  | '[' ->
    let set, next = parse_set format stop next in
    let stopper, next = parse_stopper "[{" format stop next in
    (value "%s" (range set stopper (limit width)), next)
  | '{' | '(' ->
    let closing = find_closing format stop letter [] next in
    (Scan_opening__ (letter, kept, limit width, closing), next)
  | 'r' -> (Scan_reader__ kept, next)
  | 'a' | 't' -> if kept then (unreadable written written, next) else incompatible '_' letter
  | '!' -> (Scan_skip__ expect_end, next)
  | '%' | '@' -> (Scan_skip__ (expect letter), next)
  | ',' -> (Scan_skip__ ignore, next)
  | '-' | '+' | '#' | ' ' | '_' ->
    invalid_at format percent
      ("flag " ^ quoted letter ^ " is only allowed after the '%', before padding and precision")
  | _ -> invalid_at format i ("invalid conversion \"" ^ written ^ "\"")

(* `format`, if it has the type that is `wanted`. A complaint calls that `shown`. *)
and checked format wanted shown =
  match parse format with
  | steps when has_type wanted steps -> format
  | _ ->
    fail
      ("bad input: format type mismatch between " ^ Formats.quoted_string format ^ " and "
      ^ Formats.quoted_string shown)
  | exception Failure message -> fail message

(* Scanning *)

(* The latest formats, each with its steps and its number of readers. *)
let known = ref []

let rec look_up format = function
  | ((text, _, _) as entry) :: rest -> if text == format then entry else look_up format rest
  | [] ->
    let steps = parse format in
    let entry = (format, steps, count_readers 0 steps) in
    known := entry :: List.take 31 !known;
    entry

let[@tail_mod_cons] rec read_values s readers = function
  | [] -> []
  | Scan_skip__ skip :: rest -> skip s; read_values s readers rest
  | Scan_value__ (_, read) :: rest -> let value = read s in value :: read_values s readers rest
  | Scan_reader__ kept :: rest ->
    let value = List.hd readers s and readers = List.tl readers in
    if kept then value :: read_values s readers rest else read_values s readers rest
  | Scan_opening__ _ :: rest -> read_values s readers rest
  | Scan_splice__ (kept, width, (wanted, _), later) :: _ ->
    let format = string_literal width s in
    if not (has_type wanted (parse format)) then
      Runtime.refuse "`%(` has read a format of another type, for which OCaml raises a private exception";
    (* As one text, since an `@c` in `later` may end a string of `format`. *)
    let rest = parse (format ^ "%," ^ later) in
    if kept then format :: read_values s readers rest else read_values s readers rest

let rec apply f = function value :: rest -> apply (f value) rest | [] -> f
let apply_some f values = Some (apply f values)

let perform finish on_error s format steps readers f =
  Buffer.clear s.scan_token__;
  match read_values s readers steps with
  | values -> finish f values
  | exception ((Scanf.Scan_failure _ | Failure _ | End_of_file) as e) -> on_error s e
  | exception Invalid_argument message ->
    invalid_arg (message ^ " in format " ^ Formats.quoted_string format)

(* `first` is the first reader, or the receiver if there is none. *)
let scan finish on_error s format first =
  match look_up format !known with
  | _, steps, 0 -> perform finish on_error s format steps [] first
  | _, steps, count ->
    let rec gather missing readers next =
      if missing > 0 then gather (missing - 1) (next :: readers)
      else perform finish on_error s format steps (List.rev readers) next
    in
    gather count [] first

let report s = function
  | Scanf.Scan_failure message | Failure message ->
    fail ("scanf: bad input at char number " ^ string_of_int (position s) ^ ": " ^ message)
  | e -> raise e
