exception Match_failure = Runtime.Match_failure
exception Assert_failure = Runtime.Assert_failure
exception Invalid_argument = Runtime.Invalid_argument
exception Failure = Runtime.Failure
exception Division_by_zero = Runtime.Division_by_zero
exception Stack_overflow = Runtime.Stack_overflow
exception Exit
exception Not_found
exception End_of_file
exception Out_of_memory
exception Sys_error of string

type ('a, 'b) result = Ok of 'a | Error of 'b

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
let min a b = if a > b then b else a
let max a b = if a < b then b else a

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

let[@tail_mod_cons] rec ( @ ) front back =
  match front with [] -> back | x :: rest -> x :: (rest @ back)

let ( ^ ) a b = Runtime.join "" a b

external int_of_char : char -> int = "%field0"

open struct
  external char_of_code : int -> char = "char_of_code"
  external length : string -> int = "%string_length"
  external write : 'a -> unit = "write"
  external write_error : 'a -> unit = "write_error"
  external read : unit -> int = "read"
  external exit_at_once : int -> 'a = "exit"

  let code_at text i = if i < length text then Runtime.load text (i + 1) else 0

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

  (* The bytes up to the end of the line, last first, and their number. *)
  let rec line_from code earlier count =
    if code = 10 || code < 0 then (earlier, count) else line_from (read ()) (code :: earlier) (count + 1)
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
    Runtime.store text i (48 + abs (rest mod 10));
    if rest / 10 <> 0 then fill (rest / 10) (i - 1)
  in
  fill n (length text);
  if n < 0 then Runtime.store text 1 (int_of_char '-');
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

(* A channel is its number. A character is written as a string of one. *)

let stdin = 0
let stdout = 1
let stderr = 2
let output_string channel text = if channel = 1 then write text else write_error text
let output_char = output_string
let flush channel = if channel = 1 then write []
let flush_all () = write []

let print_string text = write text
let print_char = print_string
let print_int n = write (string_of_int n)
let print_newline () = write "\n"
let print_endline text = write text; write "\n"

let prerr_string text = write_error text
let prerr_char = prerr_string
let prerr_int n = write_error (string_of_int n)
let prerr_newline () = write_error "\n"
let prerr_endline text = write_error (text ^ "\n")

let input_byte _ = match read () with -1 -> raise End_of_file | code -> code
let input_char channel = char_of_code (input_byte channel)

let input_line channel =
  let backwards, count = line_from (input_byte channel) [] 0 in
  let line = Runtime.new_string count in
  let rec fill i = function [] -> line | code :: rest -> Runtime.store line i code; fill (i - 1) rest in
  fill count backwards

let read_line () = input_line stdin
let read_int_opt () = int_of_string_opt (read_line ())
let read_int () = int_of_string (read_line ())

let at_exit = Runtime.at_exit
let exit code = Runtime.run_at_exit (); exit_at_once code

[@@@float_arithmetic "
  ~-. ~+. +. -. *. /. ** sqrt exp log log10 expm1 log1p cos sin tan acos asin atan atan2 hypot cosh
  sinh tanh acosh asinh atanh ceil floor abs_float copysign mod_float frexp ldexp modf float
  float_of_int truncate int_of_float infinity neg_infinity nan max_float min_float epsilon_float
  classify_float string_of_float float_of_string_opt"]

[@@@floats "float_of_string print_float prerr_float read_float_opt read_float valid_float_lexem"]

[@@@lacks "
  __LOC__ __FILE__ __LINE__ __MODULE__ __POS__ __FUNCTION__ __LOC_OF__ __LINE_OF__ __POS_OF__
  print_bytes prerr_bytes open_out open_out_bin open_out_gen output_bytes output output_substring
  output_byte output_binary_int output_value seek_out pos_out out_channel_length close_out
  close_out_noerr set_binary_mode_out open_in open_in_bin open_in_gen input really_input
  really_input_string input_binary_int input_value seek_in pos_in in_channel_length close_in
  close_in_noerr set_binary_mode_in string_of_format format_of_string ^^ unsafe_really_input
  do_at_exit do_domain_local_at_exit"]
