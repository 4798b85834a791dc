(* Scanf, on formats and inputs that are put together from awkward pieces. After each scan it shows
   the counters, what is left, and how often the source was asked. *)

open Scanf

let () = Random.init (int_of_string Sys.argv.(1))
let pick choices = choices.(Random.int (Array.length choices))
let words text = Array.of_list (String.split_on_char '|' text)
let some pieces most = String.concat "" (List.init (Random.int (most + 1)) (fun _ -> pick pieces))

let integers = words "0|0|1|7|12|9|_|-|+|0x|0X|0b|0o|f|A| |2147483648|461168601842738790|3|4|00000000000"
let decimals = words "0|1|25|.|.|.5|e|E|e-1|-|+|_| "
let hexadecimals = words "0x|0X1|1|f|.|.8|p|P1|-|_|0|nan|N|Infinity|inf| "
let texts = words "a|b|z|-|]|^|%|@|:|[| |\n|\r|\t|\000|true|false|t"
let escapes = words "a|\\|\\|n|\\t|\\065|\\25|6|\\x4|\\xfF|'|\"|\\\"|\\\n|\\\r|\n| |  "
let format_pieces = words "%|%|%|%d|%s|%{|%}|%(|%)|%[|]|_|*|.|-|0|3|#|l|L|n|N|a|t|r|c|C|f|B|S|x|!|,|@|^|z"
let literals = words " | | |\n|a|:|@:|@ |@\n|@%%|@@|@[|@;|%%|%@|%,|%!|%_c|%_d|%_s|%_0c|%_[a-z]|%_2f|%_n"
let sizes = words "||||||||0|1|2|3|4|5|7|.0|.1|.2|4.1|03|-3|-0|-|+|.-2"

let number pieces start () = pick [| ""; ""; ""; "-" |] ^ pick (words start) ^ some pieces 4
let text () = some texts 6
let mostly quote = pick [| quote; quote; quote; "" |]
let quoted quote most () = mostly quote ^ some escapes most ^ mostly quote
let boolean () = pick (words "true|false|tr|f|") ^ text ()

let describe = function
  | Scan_failure message -> "Scan_failure " ^ message
  | Failure message -> "Failure " ^ message
  | Invalid_argument message -> "Invalid_argument " ^ message
  | End_of_file -> "End_of_file"
  | e -> raise e

let attempt f = print_string (try f () with e -> String.escaped (describe e))

let with_source input scan =
  let asked = ref 0 and resumes = Random.int 4 = 0 in
  let next () =
    incr asked;
    if !asked <= String.length input then input.[!asked - 1]
    else if resumes && !asked = String.length input + 2 then '1'
    else raise End_of_file
  in
  let source = if Random.bool () then Scanning.from_string input else Scanning.from_function next in
  Printf.printf " on %S: " input;
  attempt (fun () -> scan source);
  Printf.printf " | %d %b" !asked (Scanning.beginning_of_input source);
  bscanf source "%n%l%N%[\000-\255]" (Printf.printf " %d %d %d %S")

let conversion model letters input show =
  let around () = if Random.int 3 = 0 then some literals 2 else "" in
  let text = around () ^ "%" ^ pick sizes ^ pick letters ^ around () in
  Printf.printf "%S" text;
  match format_from_string text model with
  | exception e -> print_string (describe e)
  | format -> with_source (input () ^ some texts 1) (fun source -> bscanf source format show)

let members = words "a|z|-|-|%%|%@|%|@|^|:|\n"
let set () = "[" ^ pick (words "||^") ^ pick (words "a|]|-|%%| ") ^ some members 4 ^ "]"
let float_bits x = if x <> x then "nan" else Int64.to_string (Int64.bits_of_float x)

let has_type model =
  let text = some format_pieces 6 in
  Printf.printf "%S " text;
  try print_string (string_of_format (format_from_string text model))
  with Scan_failure message ->
    (* Of two mistakes, OCaml sometimes names the later one. *)
    let is_open = message.[0] = 'i' && String.index_opt text '%' <> String.rindex_opt text '%' in
    print_string (if is_open then "invalid format" else String.escaped message)

let fixed scan = with_source (some (words "1|-23| | |\n|\r\n|a|,|;|4_5|.5|\"%d\"|\"a%x\"|\"%s\"") 7) scan
let element source = print_string "element "; bscanf source " %d" Fun.id
let maybe = function Some text -> text | None -> "None"

let tests =
  [| (fun () -> conversion "%d" (words "d|d|i|i|u|x|X|o") (number integers "|1|0") string_of_int);
     (fun () -> with_source (number integers "|1|0" ()) (fun source -> bscanf source " %d" string_of_int));
     (fun () -> conversion "%ld" (words "ld|li|lu|lx|lo") (number integers "|1") Int32.to_string);
     (fun () -> conversion "%Ld" (words "Ld|Li|Lu|LX") (number integers "|1") Int64.to_string);
     (fun () -> conversion "%f" (words "f|e|G|F|F") (number decimals "|1|0|1.") float_bits);
     (fun () -> conversion "%f" (words "h|H|F") (number hexadecimals "|0x|0x1|0x1.") float_bits);
     (fun () -> conversion "%s" (words "s|s|s@:|s@\n|s@%%|s@[|s%,@a|s@") text String.escaped);
     (fun () -> conversion "%s" [| set () ^ pick (words "|||@:|@a|@[") |] text String.escaped);
     (fun () -> conversion "%s" [| "S" |] (quoted "\"" 5) String.escaped);
     (fun () -> conversion "%c" [| "C" |] (quoted "'" 2) Char.escaped);
     (fun () -> conversion "%c" [| "c" |] text Char.escaped);
     (fun () -> fixed (fun source -> bscanf source "%0c%c%0c" (Printf.sprintf "%C %C %C")));
     (fun () -> conversion "%B" (words "B|b") boolean string_of_bool);
     (fun () -> conversion "%d" (words "n|l|N|L") text string_of_int);
     (fun () -> has_type ""; has_type "%d"; has_type "%s"; has_type "%{%}");
     (fun () -> attempt (fun () -> String.escaped (unescaped (some escapes 4))));
     (fun () -> fixed (fun source -> bscanf source " %d %d%s" (Printf.sprintf "%d %d %S")));
     (fun () -> fixed (fun source -> maybe (bscanf_opt source "%d%c%f\n" (Printf.sprintf "%d %C %g"))));
     (fun () -> fixed (fun source -> kscanf source (fun _ e -> describe e) " %d%_r" element string_of_int));
     (fun () -> fixed (fun source -> bscanf source "%r %r%n" element element (Printf.sprintf "%d %d %d")));
     (fun () -> fixed (fun source -> bscanf source " %{%d%}%_{%s%}" string_of_format));
     (fun () -> fixed (fun source -> bscanf_format source "%x" string_of_format));
     (fun () ->
       with_source (pick (words "\"%s\"|\"a%2s\"|\"%[a-z]\"|\"%z\"") ^ text ()) (fun source ->
         bscanf source "%(%s%)@:%n" (fun format -> Printf.sprintf "%S %S %d" (string_of_format format))));
     (fun () ->
       let scan = sscanf (some integers 6) " %d" in
       for _ = 1 to 2 do attempt (fun () -> scan string_of_int) done) |]

let () = for _ = 1 to 6000 do pick tests (); print_char '\n' done
