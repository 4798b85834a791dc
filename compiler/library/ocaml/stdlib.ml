exception Match_failure = Runtime.Match_failure
exception Assert_failure = Runtime.Assert_failure
exception Invalid_argument = Runtime.Invalid_argument
exception Failure = Runtime.Failure
exception Division_by_zero = Runtime.Division_by_zero
exception Stack_overflow = Runtime.Stack_overflow
exception Not_found = Runtime.Not_found
exception End_of_file = Runtime.End_of_file
exception Out_of_memory = Runtime.Out_of_memory
exception Sys_error = Runtime.Sys_error
exception Sys_blocked_io = Runtime.Sys_blocked_io
exception Undefined_recursive_module = Runtime.Undefined_recursive_module
exception Exit

type ('a, 'b) result = Ok of 'a | Error of 'b
type fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

type open_flag =
  | Open_rdonly | Open_wronly | Open_append | Open_creat | Open_trunc | Open_excl | Open_binary
  | Open_text | Open_nonblock

external raise : exn -> 'a = "%raise"
external raise_notrace : exn -> 'a = "%raise"
external failwith : string -> 'a = "failwith"
external invalid_arg : string -> 'a = "invalid_arg"

external ( = ) : 'a -> 'a -> bool = "%equal"
external ( <> ) : 'a -> 'a -> bool = "%notequal"
external ( < ) : 'a -> 'a -> bool = "%lessthan"
external ( > ) : 'a -> 'a -> bool = "%greaterthan"
external ( <= ) : 'a -> 'a -> bool = "%lessequal"
external ( >= ) : 'a -> 'a -> bool = "%greaterequal"
external ( == ) : 'a -> 'a -> bool = "%eq"
external ( != ) : 'a -> 'a -> bool = "%noteq"
let compare = Runtime.compare
let min a b = if a <= b then a else b
let max a b = if a >= b then a else b

external not : bool -> bool = "%boolnot"
external ( && ) : bool -> bool -> bool = "%sequand"
external ( || ) : bool -> bool -> bool = "%sequor"
external ( |> ) : 'a -> ('a -> 'b) -> 'b = "%revapply"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "%apply"
external ignore : 'a -> unit = "%ignore"
external fst : 'a * 'b -> 'a = "%field0"
external snd : 'a * 'b -> 'b = "%field1"

external ref : 'a -> 'a ref = "%makemutable"
external ( ! ) : 'a ref -> 'a = "%field0"
external ( := ) : 'a ref -> 'a -> unit = "%setfield0"
external incr : int ref -> unit = "%incr"
external decr : int ref -> unit = "%decr"

external ( ~- ) : int -> int = "%negint"
external ( ~+ ) : int -> int = "%opaque"
external succ : int -> int = "%succint"
external pred : int -> int = "%predint"
external ( + ) : int -> int -> int = "%addint"
external ( - ) : int -> int -> int = "%subint"
external ( * ) : int -> int -> int = "%mulint"
external ( / ) : int -> int -> int = "%divint"
external ( mod ) : int -> int -> int = "%modint"
external ( land ) : int -> int -> int = "%andint"
external ( lor ) : int -> int -> int = "%orint"
external ( lxor ) : int -> int -> int = "%xorint"
external ( lsl ) : int -> int -> int = "%lslint"
external ( asr ) : int -> int -> int = "%asrint"
let max_int = 0x3fff_ffff_ffff_ffff
let min_int = -0x4000_0000_0000_0000
let abs n = if n < 0 then -n else n
let lnot n = -1 - n
let ( lsr ) n count = ((1 lsl (63 - count)) - 1) land (n asr count)

external ( ~-. ) : float -> float = "%negfloat"
external ( ~+. ) : float -> float = "%opaque"
external ( +. ) : float -> float -> float = "%addfloat"
external ( -. ) : float -> float -> float = "%subfloat"
external ( *. ) : float -> float -> float = "%mulfloat"
external ( /. ) : float -> float -> float = "%divfloat"
external ( ** ) : float -> float -> float = "float_pow"
external sqrt : float -> float = "float_sqrt"
external exp : float -> float = "float_exp"
external expm1 : float -> float = "float_expm1"
external log : float -> float = "float_log"
external log10 : float -> float = "float_log10"
external log1p : float -> float = "float_log1p"
external cos : float -> float = "float_cos"
external sin : float -> float = "float_sin"
external tan : float -> float = "float_tan"
external acos : float -> float = "float_acos"
external asin : float -> float = "float_asin"
external atan : float -> float = "float_atan"
external cosh : float -> float = "float_cosh"
external sinh : float -> float = "float_sinh"
external tanh : float -> float = "float_tanh"
external acosh : float -> float = "float_acosh"
external asinh : float -> float = "float_asinh"
external atanh : float -> float = "float_atanh"
external ceil : float -> float = "float_ceil"
external floor : float -> float = "float_floor"
external atan2 : float -> float -> float = "float_atan2"
external hypot : float -> float -> float = "float_hypot"
external mod_float : float -> float -> float = "float_rem"
external abs_float : float -> float = "%absfloat"
external ldexp : float -> int -> float = "float_ldexp"
external float : int -> float = "%floatofint"
external float_of_int : int -> float = "%floatofint"
external truncate : float -> int = "%intoffloat"
external int_of_float : float -> int = "%intoffloat"
let infinity = Runtime.make_float 0x7ff0_0000 0
let neg_infinity = -.infinity
let nan = Runtime.make_float 0x7ff8_0000 1
let max_float = 0x1.f_ffff_ffff_ffffp1023
let min_float = 0x1p-1022
let epsilon_float = 0x1p-52
let copysign x sign = if Runtime.float_high sign < 0 then -.abs_float x else abs_float x

let classify_float x =
  let size = abs_float x in
  if size = 0. then FP_zero
  else if size < min_float then FP_subnormal
  else if size <= max_float then FP_normal
  else if size > max_float then FP_infinite
  else FP_nan

let rec frexp x =
  match classify_float x with
  | FP_zero | FP_infinite | FP_nan -> (x +. x, 0)
  | FP_subnormal -> let fraction, exponent = frexp (ldexp x 64) in (fraction, exponent - 64)
  | FP_normal -> let exponent = (Runtime.float_high (abs_float x) asr 20) - 1022 in (ldexp x (-exponent), exponent)

let modf x =
  let whole = if x < 0. then ceil x else floor x in
  (copysign (if x = whole then 0. else x -. whole) x, whole)

let[@tail_mod_cons] rec ( @ ) front back =
  match front with [] -> back | x :: rest -> x :: (rest @ back)

(* No type stops a character from coming here, and it must not vanish. *)
let ( ^ ) a b =
  let first = if Runtime.is_char a then 1 else Runtime.size a in
  let second = if Runtime.is_char b then 1 else Runtime.size b in
  let both = Runtime.new_string (first + second) in
  if first > 0 then Runtime.copy_bytes a 0 both 0 first;
  if second > 0 then Runtime.copy_bytes b 0 both first second;
  both

external int_of_char : char -> int = "code_of_char"

open struct
  external char_of_code : int -> char = "char_of_code"
  external length : string -> int = "%string_length"
  external write : 'a -> unit = "write"
  external write_error : 'a -> unit = "write_error"
  external parse_float : string -> float = "float_parse"
  external exit_at_once : int -> 'a = "exit"

  let code_at text i = if i < length text then Runtime.byte text i else 0

  let digit code =
    match char_of_code code with
    | '0' .. '9' -> code - 48
    | 'a' .. 'f' -> code - 87
    | 'A' .. 'F' -> code - 55
    | _ -> 99

  (* The digits from `i` on, as 63 bits without a sign. *)
  let rec unsigned text base i value =
    if i = length text then Some value
    else if code_at text i = int_of_char '_' then unsigned text base (i + 1) value
    else
      let next = digit (code_at text i) in
      (* Half of the new value has to fit, and all the bases are even. *)
      let fits = value >= 0 && value <= (max_int - (next / 2)) / (base / 2) in
      if next < base && fits then unsigned text base (i + 1) ((value * base) + next) else None
end

let char_of_int code = if code land 255 = code then char_of_code code else invalid_arg "char_of_int"
let string_of_bool b = if b then "true" else "false"
let bool_of_string_opt = function "true" -> Some true | "false" -> Some false | _ -> None

let bool_of_string text =
  match bool_of_string_opt text with Some b -> b | None -> invalid_arg "bool_of_string"

let string_of_int n =
  let rec width rest count = if rest / 10 = 0 then count else width (rest / 10) (count + 1) in
  let text = Runtime.new_string (width n (if n < 0 then 2 else 1)) in
  let rec fill rest i =
    let digit = 48 + abs (rest mod 10) in
    Runtime.set_byte text i digit;
    if rest / 10 <> 0 then fill (rest / 10) (i - 1)
  in
  fill n (length text - 1);
  if n < 0 then Runtime.set_byte text 0 (int_of_char '-');
  text

let int_of_string_opt text =
  let first = char_of_code (code_at text 0) in
  let start = if first = '-' || first = '+' then 1 else 0 in
  let base, prefix =
    match char_of_code (code_at text start), char_of_code (code_at text (start + 1)) with
    | '0', ('x' | 'X') -> (16, 2)
    | '0', ('o' | 'O') -> (8, 2)
    | '0', ('b' | 'B') -> (2, 2)
    | '0', ('u' | 'U') -> (10, 2)
    | _ -> (10, 0)
  in
  if digit (code_at text (start + prefix)) >= base then None
  else
    match unsigned text base (start + prefix) 0 with
    | Some n when first = '-' && (prefix > 0 || n >= 0 || n = min_int) -> Some (-n)
    | Some n when prefix > 0 || n >= 0 -> Some n
    | _ -> None

let int_of_string text =
  match int_of_string_opt text with Some n -> n | None -> failwith "int_of_string"

let valid_float_lexem text =
  let rec is_whole i = i = length text || (digit (code_at text i) < 10 || code_at text i = 45) && is_whole (i + 1) in
  if is_whole 0 then text ^ "." else text

let string_of_float x =
  match classify_float x with
  | FP_nan -> if Runtime.float_high x < 0 then "-nan" else "nan"
  | FP_infinite -> if x < 0. then "-inf" else "inf"
  | FP_zero | FP_subnormal | FP_normal -> valid_float_lexem (Runtime.float_general x 12)

let float_of_string_opt text = match parse_float text with [] -> None | x -> Some x
let float_of_string text = match parse_float text with [] -> failwith "float_of_string" | x -> x

(* A format is its string. *)

external string_of_format : ('a, 'b, 'c, 'd, 'e, 'f) format6 -> string = "%opaque"
external format_of_string : ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, 'd, 'e, 'f) format6 = "%opaque"
let ( ^^ ) first second = first ^ "%," ^ second

(* A channel is its number. A character is written as a string of one. *)

open struct
  external standard_input : unit -> int = "standard_input"
  external open_file : string -> int = "open_file"
  external close_file : int -> unit = "close_file"
  external read_byte : int -> int = "read_byte"
  external read_bytes : int -> int -> string = "read_bytes"
  external read_to_newline : int -> string = "read_line"
  external seek_file : int -> int -> int = "seek_file"
  external file_position : int -> int = "file_position"
  external file_size : int -> int = "file_size"

  let checked = function [] -> raise (Sys_error (Runtime.system_error ())) | result -> result

  let check_range name text from count =
    if from < 0 || count < 0 || from > length text - count then invalid_arg name
end

let stdin = standard_input ()
let stdout = 1
let stderr = 2
let output_string channel text = if channel = 1 then write text else write_error text
let output_char = output_string
let output_bytes = output_string
let output_byte channel code = output_char channel (char_of_code (code land 255))
let output_binary_int channel n = for i = 3 downto 0 do output_byte channel (n asr (8 * i)) done

let output channel bytes from count =
  check_range "output" bytes from count;
  output_string channel (Runtime.sub_string bytes from count)

let output_substring channel text from count =
  check_range "output_substring" text from count;
  output channel text from count

let set_binary_mode_out _ _ = ()
let flush channel = if channel = 1 then write []
let flush_all () = write []

let print_string text = write text
let print_char = print_string
let print_int n = write (string_of_int n)
let print_bytes = print_string
let print_float x = write (string_of_float x)
let print_newline () = write "\n"
let print_endline text = write text; write "\n"

let prerr_string text = write_error text
let prerr_char = prerr_string
let prerr_int n = write_error (string_of_int n)
let prerr_bytes = prerr_string
let prerr_float x = write_error (string_of_float x)
let prerr_newline () = write_error "\n"
let prerr_endline text = write_error (text ^ "\n")

let open_in path =
  match open_file path with [] -> raise (Sys_error (path ^ ": " ^ Runtime.system_error ())) | file -> file

let open_in_bin = open_in

let open_in_gen flags _ path =
  let rec only_reads = function
    | (Open_rdonly | Open_binary | Open_text | Open_nonblock) :: rest -> only_reads rest
    | rest -> rest = []
  in
  if only_reads flags then open_in path else Runtime.refuse "files cannot be written or created"

let close_in channel = ignore (close_file channel)
let close_in_noerr = close_in
let set_binary_mode_in _ _ = ()
let seek_in channel position = ignore (checked (seek_file channel position))
let pos_in channel = checked (file_position channel)
let in_channel_length channel = checked (file_size channel)

let input_byte channel =
  match read_byte channel with -1 -> raise End_of_file | [] -> checked [] | code -> code

let input_char channel = char_of_code (input_byte channel)

let input_binary_int channel =
  let rec more count n = if count = 0 then n else more (count - 1) ((n lsl 8) + input_byte channel) in
  more 3 ((input_byte channel lxor 128) - 128)

(* A long line comes in pieces, which are gathered last first. *)
let input_line channel =
  let rec fill line stop = function
    | piece :: earlier ->
      let start = stop - length piece in
      Runtime.copy_bytes piece 0 line start (length piece);
      fill line start earlier
    | [] -> line
  in
  let finish piece count earlier total =
    let line = Runtime.new_string (total + count) in
    if count > 0 then Runtime.copy_bytes piece 0 line total count;
    fill line total earlier
  in
  let rec after earlier total =
    let piece = checked (read_to_newline channel) in
    let last = length piece - 1 in
    if last < 0 then (if total = 0 then raise End_of_file else finish piece 0 earlier total)
    else if Runtime.byte piece last = 10 then finish piece last earlier total
    else after (piece :: earlier) (total + last + 1)
  in
  after [] 0

let input channel bytes from count =
  check_range "input" bytes from count;
  let piece = if count = 0 then "" else checked (read_bytes channel count) in
  Runtime.put bytes from piece;
  length piece

let rec unsafe_really_input channel bytes from count =
  if count > 0 then
    match input channel bytes from count with
    | 0 -> raise End_of_file
    | taken -> unsafe_really_input channel bytes (from + taken) (count - taken)

let really_input channel bytes from count =
  check_range "really_input" bytes from count;
  unsafe_really_input channel bytes from count

let really_input_string channel count =
  if count < 0 || count > Runtime.max_string_length then invalid_arg "Bytes.create";
  let text = Runtime.new_string count in
  unsafe_really_input channel text 0 count;
  text

let read_line () = input_line stdin
let read_int_opt () = int_of_string_opt (read_line ())
let read_int () = int_of_string (read_line ())

let read_float_opt () = float_of_string_opt (read_line ())
let read_float () = float_of_string (read_line ())

let at_exit = Runtime.at_exit
let exit code = Runtime.run_at_exit (); exit_at_once code

[@@@lacks "
  __LOC__ __FILE__ __LINE__ __MODULE__ __POS__ __FUNCTION__ __LOC_OF__ __LINE_OF__ __POS_OF__
  output_value input_value do_at_exit do_domain_local_at_exit LargeFile"]

[@@@writes "open_out open_out_bin open_out_gen seek_out pos_out out_channel_length close_out close_out_noerr"]
