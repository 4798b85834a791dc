(* Where `Scanf` reads from, and each kind of token. The messages, and what is left of the input after a
   failure, are OCaml 5.3's. *)

type source = {
  scan_name__ : string;
  scan_channel__ : in_channel option;
  mutable scan_refill__ : bytes -> int;  (* gives 0 at the end *)
  scan_block__ : bytes;  (* unread from `scan_at__` to `scan_stop__` *)
  mutable scan_at__ : int;
  mutable scan_stop__ : int;
  mutable scan_earlier__ : int;  (* the characters of earlier blocks *)
  mutable scan_peeked__ : bool;  (* the next character has been looked at *)
  mutable scan_ended__ : bool;
  mutable scan_lines__ : int;
  mutable scan_tokens__ : int;
  scan_token__ : Buffer.t;
}

(* Characters *)

let source name channel refill block stop =
  { scan_name__ = name; scan_channel__ = channel; scan_refill__ = refill; scan_block__ = block;
    scan_at__ = 0; scan_stop__ = stop; scan_earlier__ = 0; scan_peeked__ = false; scan_ended__ = false;
    scan_lines__ = 0; scan_tokens__ = 0; scan_token__ = Buffer.create 16 }

let nothing_more _ = 0
let block_size = 1024

let channel_source name channel at_end =
  let s = source name (Some channel) nothing_more (Bytes.create block_size) 0 in
  let refill block =
    match input channel block 0 block_size with
    | 0 -> s.scan_refill__ <- nothing_more; at_end channel; 0
    | count -> count
  in
  s.scan_refill__ <- refill;
  s

(* The next character, or NUL at the end. The end is final, though a function is still asked until
   it gives a character again. *)
let rec peek s =
  if s.scan_at__ < s.scan_stop__ then (s.scan_peeked__ <- true; Bytes.unsafe_get s.scan_block__ s.scan_at__)
  else
    match s.scan_refill__ s.scan_block__ with
    | 0 -> s.scan_ended__ <- true; '\000'
    | count ->
      s.scan_earlier__ <- s.scan_earlier__ + s.scan_stop__;
      s.scan_at__ <- 0;
      s.scan_peeked__ <- true;
      if s.scan_ended__ then (s.scan_stop__ <- 0; s.scan_refill__ <- nothing_more; '\000')
      else (s.scan_stop__ <- count; peek s)

let at_end s = ignore (peek s); s.scan_ended__
let demand s = let c = peek s in if s.scan_ended__ then raise End_of_file else c
let position s = s.scan_earlier__ + s.scan_at__
let is_at_newline s = Bytes.unsafe_get s.scan_block__ s.scan_at__ == '\n'
let line_count s = if s.scan_peeked__ && is_at_newline s then s.scan_lines__ + 1 else s.scan_lines__

let advance s =
  if is_at_newline s then s.scan_lines__ <- s.scan_lines__ + 1;
  s.scan_at__ <- s.scan_at__ + 1;
  s.scan_peeked__ <- false

(* A `width` is how many more characters a token may take. Only 0 stops it: one that is overdrawn
   sets no limit any more. *)
let drop s width = advance s; width - 1
let keep s c width = Buffer.add_char s.scan_token__ c; drop s width
let count_token s = s.scan_tokens__ <- s.scan_tokens__ + 1

let token s =
  let text = Buffer.contents s.scan_token__ in
  Buffer.clear s.scan_token__;
  count_token s;
  text

let fail message = raise (Scanf.Scan_failure message)
let quoted c = "'" ^ Char.escaped c ^ "'"
let too_short what = fail ("scanning of " ^ what ^ " failed: the specified length was too short for token")
let mismatch wanted c = fail ("looking for " ^ quoted wanted ^ ", found " ^ quoted c)
let expect wanted s = let c = demand s in if c == wanted then advance s else mismatch wanted c
let expect_newline s = if demand s == '\r' then advance s; expect '\n' s
let expect_end s = if not (at_end s) then fail "end of input not found"
let is_space = function ' ' | '\t' | '\n' | '\r' -> true | _ -> false
let rec skip_spaces s = if is_space (peek s) then (advance s; skip_spaces s)

(* Numbers. These add to the token, and return the width that is left. *)

let digit_value = function
  | '0' .. '9' as c -> Char.code c - 48
  | 'a' .. 'f' as c -> Char.code c - 87
  | 'A' .. 'F' as c -> Char.code c - 55
  | _ -> 16

let rec more_digits base s width =
  if width = 0 then 0
  else
    match peek s with
    | '_' -> more_digits base s (drop s width)
    | c -> if digit_value c < base then more_digits base s (keep s c width) else width

let digits base s width =
  if width = 0 then too_short (if base = 10 then "decimal digits" else "digits");
  let c = demand s in
  if digit_value c < base then more_digits base s (keep s c width)
  else
    let kind =
      match base with 2 -> "valid binary" | 8 -> "valid octal" | 10 -> "decimal" | _ -> "valid hexadecimal"
    in
    fail ("character " ^ quoted c ^ " is not a " ^ kind ^ " digit")

let sign s width = match demand s with ('+' | '-') as c -> keep s c width | _ -> width

let digits_of_any_base s width =
  if demand s <> '0' then digits 10 s width
  else
    match keep s '0' width with
    | 0 -> 0
    | width ->
      match peek s with
      | ('x' | 'X') as c -> digits 16 s (keep s c width)
      | 'o' -> digits 8 s (keep s 'o' width)
      | 'b' -> digits 2 s (keep s 'b' width)
      | _ -> if s.scan_ended__ then width else more_digits 10 s width

(* The token as `int_of_string` wants it. *)
let integer letter width s =
  let after prefix (_ : int) = prefix ^ token s in
  match letter with
  | 'd' -> after "" (digits 10 s (sign s width))
  | 'i' -> after "" (digits_of_any_base s (sign s width))
  | 'u' -> after "0u" (digits 10 s width)
  | 'o' -> after "0o" (digits 8 s width)
  | _ -> after "0x" (digits 16 s width)

(* A plain `%d` takes its digits straight from the block, as long as they cannot overflow. *)
let rec digits_in_block s i n =
  let digit = if i < s.scan_stop__ then Runtime.byte s.scan_block__ i - 48 else -1 in
  if 0 <= digit && digit <= 9 && n < 100_000_000_000_000_000 then
    digits_in_block s (i + 1) ((10 * n) + digit)
  else (s.scan_at__ <- i; s.scan_peeked__ <- false; n)

let plain_decimal s =
  let first = demand s in
  if first == '-' || first == '+' then advance s;
  (match demand s with '0' .. '9' -> () | _ -> ignore (digits 10 s max_int));
  let n = digits_in_block s s.scan_at__ 0 in
  match peek s with
  | '0' .. '9' | '_' ->
    ignore (more_digits 10 s max_int);
    int_of_string ((if first == '-' then "-" else "") ^ string_of_int n ^ token s)
  | _ -> count_token s; if first == '-' then -n else n

let is_spent s width = width = 0 || at_end s
let no_dot () = fail "no dot or exponent part found in float token"
let not_hexadecimal () = fail "not a valid float in hexadecimal notation"
let going_on complain s width = if is_spent s width then complain () else width

(* The precision is a width for the digits after the dot. *)
let fraction base s precision width =
  let allowed = min width precision in
  if base = 16 then width - allowed + digits 16 s allowed
  else if allowed <> 0 && digit_value (peek s) < 10 then width - allowed + more_digits 10 s allowed
  else width

let exponent s width =
  if width <> 0 then
    match peek s with ('e' | 'E') as c -> ignore (digits 10 s (sign s (keep s c width))) | _ -> ()

let after_decimal_digits s precision width =
  if not (is_spent s width) then
    exponent s (if peek s = '.' then fraction 10 s precision (keep s '.' width) else width)

let is_at letter s = Char.lowercase_ascii (peek s) = letter

let after_hexadecimal_digits s precision width =
  let after_dot width = if is_spent s width || is_at 'p' s then width else fraction 16 s precision width in
  let width = if peek s = '.' then after_dot (keep s '.' width) else width in
  if not (is_spent s width) && is_at 'p' s then
    ignore (digits 10 s (sign s (going_on not_hexadecimal s (keep s 'p' width))))

let decimal_float s precision width = after_decimal_digits s precision (more_digits 10 s (sign s width))

let ocaml_float s precision width =
  let going_on = going_on no_dot s in
  let decimal width =
    let width = going_on (more_digits 10 s width) in
    if is_at '.' s || is_at 'e' s then after_decimal_digits s precision width else no_dot ()
  and hexadecimal width =
    let width = going_on (digits 16 s (going_on width)) in
    if is_at '.' s || is_at 'p' s then after_hexadecimal_digits s precision width else no_dot ()
  in
  let width = going_on (sign s (going_on width)) in
  match peek s with
  | '0' .. '9' as first ->
    let width = going_on (keep s first width) in
    if first = '0' && is_at 'x' s then hexadecimal (keep s 'x' width) else decimal width
  | _ -> no_dot ()

let hexadecimal_float s precision width =
  let going_on = going_on not_hexadecimal s in
  let letter width c = if is_at c s && width <> 0 then keep s c width else not_hexadecimal () in
  let rec letters text i width =
    if i = String.length text then width else letters text (i + 1) (letter width text.[i])
  in
  let word first rest width = letters rest 0 (going_on (keep s first width)) in
  let width = going_on (sign s (going_on width)) in
  match peek s with
  | '0' ->
    let width = word '0' "x" width in
    if not (is_spent s width) then
      let width = if is_at '.' s || is_at 'p' s then width else digits 16 s width in
      if not (is_spent s width) then after_hexadecimal_digits s precision width
  | 'n' | 'N' -> ignore (word 'n' "an" width)
  | 'i' | 'I' -> ignore (word 'i' "nfinity" width)
  | _ -> not_hexadecimal ()

(* Text *)

(* It skips the `stopper`. Without one, it stops at a space. *)
let rec word stopper width s =
  if width = 0 then token s
  else
    match peek s, stopper with
    | _ when s.scan_ended__ -> token s
    | c, Some last when c == last -> advance s; token s
    | c, None when is_space c -> token s
    | c, _ -> word stopper (keep s c width) s

(* `set` has a byte for each character. *)
let rec range set stopper width s =
  let c = peek s in
  match stopper with
  | _ when s.scan_ended__ -> token s
  | Some last when c == last -> advance s; token s
  | _ when width > 0 && Runtime.byte set (Char.code c) = 1 -> range set stopper (keep s c width) s
  | Some last -> mismatch last c
  | None -> token s

let character s = let c = demand s in advance s; count_token s; c

let boolean s =
  match demand s with
  | ('t' | 'f') as first ->
    let text = word None (if first = 't' then 4 else 5) s in
    (match bool_of_string_opt text with Some b -> b | None -> fail ("invalid boolean '" ^ text ^ "'"))
  | c -> fail ("the character " ^ quoted c ^ " cannot start a boolean")

(* The next character of a literal. *)
let within what s width =
  if width = 0 then too_short what;
  let c = peek s in
  if not s.scan_ended__ then c
  else fail ("scanning of " ^ what ^ " failed: premature end of file occurred before end of token")

(* What follows a backslash. *)
let escape s width =
  let illegal c = fail ("illegal escape character " ^ quoted c) in
  let next_digit base =
    advance s;
    let c = peek s in
    if digit_value c < base then digit_value c else illegal c
  in
  let two_more base first =
    let second = next_digit base in
    let code = (((first * base) + second) * base) + next_digit base in
    if code > 255 then fail ("bad character decimal encoding \\" ^ string_of_int code)
    else keep s (Char.unsafe_chr code) (width - 2)
  in
  match within "a Char" s width with
  | ('\\' | '\'' | '"') as c -> keep s c width
  | 'n' -> keep s '\n' width
  | 't' -> keep s '\t' width
  | 'b' -> keep s '\b' width
  | 'r' -> keep s '\r' width
  | '0' .. '9' as c -> two_more 10 (digit_value c)
  | 'x' -> two_more 16 0
  | c -> illegal c

let character_literal s =
  expect '\'' s;
  ignore (match within "a Char" s 1 with '\\' -> advance s; escape s 1 | c -> keep s c 1);
  ignore (within "a Char" s 1);
  expect '\'' s;
  (token s).[0]

let string_literal width s =
  let next width = within "a String" s width in
  let rec body width =
    match next width with
    | '"' -> advance s; token s
    | '\\' -> backslash (drop s width)
    | c -> body (keep s c width)
  and backslash width =
    match next width with
    | '\n' -> indentation (drop s width)
    | '\r' ->
      let width = drop s width in
      if next width = '\n' then indentation (drop s width) else body (keep s '\r' width)
    | _ -> body (escape s width)
  and indentation width = if next width = ' ' then indentation (drop s width) else body width in
  expect '"' s;
  body (width - 1)
