(* The pieces that the compiler puts a call of `printf` together from. *)

open struct
  external is_int : 'a -> bool = "is_int"
  external length : string -> int = "%string_length"

  let repeated code count =
    let text = Runtime.new_string (max count 0) in
    for i = 1 to count do Runtime.store text i code done;
    text
end

(* Text goes to a channel, which is a number, or to one of these. *)
type sink = {
  sink_channel : out_channel option;
  mutable sink_pieces : string list;
  mutable sink_length : int;
}

let stdout = stdout
let stderr = stderr
let holding channel = { sink_channel = channel; sink_pieces = []; sink_length = 0 }
let collector () = holding None

let collected sink =
  let total = ref 0 in
  let rec measure = function [] -> () | piece :: rest -> total := !total + length piece; measure rest in
  measure sink.sink_pieces;
  let text = Runtime.new_string !total in
  let rec fill stop = function
    | [] -> text
    | piece :: rest -> Runtime.put text (stop - length piece) piece; fill (stop - length piece) rest
  in
  fill !total sink.sink_pieces

let release sink =
  match sink.sink_channel with
  | None -> ()
  | Some channel ->
    output_string channel (collected sink);
    sink.sink_pieces <- []

let flush sink =
  if is_int sink then flush sink
  else begin
    release sink;
    sink.sink_length <- 0;
    match sink.sink_channel with Some channel -> flush channel | None -> ()
  end

(* OCaml's formatters hold text back until it fills a line, which shows when a program also prints
   in other ways. *)
let margin = 78

let hold sink text width =
  sink.sink_pieces <- text :: sink.sink_pieces;
  sink.sink_length <- sink.sink_length + width;
  if sink.sink_length >= margin then release sink

let add sink text = if is_int sink then output_string sink text else hold sink text (length text)
let break_line sink = hold sink "\n" 0
let end_line sink = break_line sink; flush sink

let flushed_at_exit channel =
  let sink = holding (Some channel) and earlier = !Runtime.last_hook in
  Runtime.last_hook := (fun () -> earlier (); flush sink);
  at_exit ignore;
  sink

let std_formatter = flushed_at_exit stdout
let err_formatter = flushed_at_exit stderr

(* Conversions. The flags are bits, for `-`, `0`, `+`, a space and `#`. *)

let padded flags width text =
  let spaces = repeated 32 (abs width - length text) in
  if flags land 1 <> 0 || width < 0 then text ^ spaces else spaces ^ text

let decimal = string_of_int
let boolean = string_of_bool
let character c = repeated (int_of_char c) 1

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
  for i = 1 to length text do add sink (escaped '"' (char_of_int (Runtime.load text i))) done;
  collected sink

let quoted_string text = "\"" ^ escaped_string text ^ "\""
let quoted_character c = "'" ^ escaped '\'' c ^ "'"

(* `n` as 63 bits without a sign. `ten` is the code of that digit. *)
let digits base ten n =
  let rec before later n =
    let quotient = (n lsr 1) / (base / 2) in
    let digit = n - (quotient * base) in
    let text = repeated (if digit < 10 then 48 + digit else ten + digit - 10) 1 ^ later in
    if quotient = 0 then text else before text quotient
  in
  before "" n

let integer letter flags width precision n =
  let has flag = flags land flag <> 0 in
  let prefix, body =
    match char_of_int letter with
    | 'x' -> ((if has 16 && n <> 0 then "0x" else ""), digits 16 97 n)
    | 'X' -> ((if has 16 && n <> 0 then "0X" else ""), digits 16 65 n)
    | 'o' -> ((if has 16 && n <> 0 then "0" else ""), digits 8 0 n)
    | 'u' -> ("", digits 10 0 n)
    | _ when n < 0 -> ("-", digits 10 0 (-n))
    | _ -> ((if has 4 then "+" else if has 8 then " " else ""), digits 10 0 n)
  in
  let fills_with_zeros = has 2 && (not (has 1)) && width > 0 in
  let least = if fills_with_zeros then width - length prefix else precision in
  padded flags width (prefix ^ repeated 48 (least - length body) ^ body)
