(* Formats that are computed, through every function of `Printf` and `Format` that takes one. *)

let () = Random.init (int_of_string Sys.argv.(1))
let pick choices = choices.(Random.int (Array.length choices))
let size () = Random.int 36 - 10

let any_int64 () =
  match Random.int 4 with
  | 0 ->
    pick [| 0L; -1L; Int64.min_int; Int64.max_int; 0x8000_0000L; -0x1_0000_0000L; 0x4000_0000_0000_0000L |]
  | _ -> Int64.shift_right (Random.bits64 ()) (Random.int 64)

let any_int () = Int64.to_int (any_int64 ())
let any_char () =
  if Random.bool () then Char.chr (Random.int 256) else pick [| 'a'; '"'; '\''; '\\'; '%'; '@' |]
let any_string () = String.init (Random.int 6) (fun _ -> any_char ())

(* The type of the functions that print on a ['sink], and whose printers return a ['printed]. *)
type ('sink, 'printed) printf = { printf : 'a. ('a, 'sink, 'printed, unit) format4 -> 'a }

let filler () =
  pick
    [| format_of_string ""; "a"; "%%"; "%@"; "@"; "@@"; "@%%"; "%!"; "@ "; "@,"; "@;"; "@;<2 1>"; "@;< 3 >";
       "@;<1 2 3>"; "@;<x"; "@["; "@[<v 1>"; "@[<hov>"; "@]"; "@{<tag>"; "@}"; "@<9>"; "@<-1>"; "@<x"; "@z";
       "@\n"; "@."; "@?"; "some longer text to fill a line with" |]

let exercise { printf } printer =
  let around format = filler () ^^ filler () ^^ format ^^ filler () ^^ filler () in
  let printf format = printf (around format) in
  match Random.int 14 with
  | 0 ->
    let formats = [| format_of_string "%d"; "%i"; "%u"; "%x"; "%X"; "%o"; "%#d"; "%#u"; "%#x"; "%#o" |] in
    printf (pick formats) (any_int ())
  | 1 ->
    let formats = [| format_of_string "%*d"; "%-*i"; "%0*d"; "%+0*d"; "%#0*X"; "%#0*o"; "%#0*d"; "% .*d" |] in
    printf (pick formats) (size ()) (any_int ())
  | 2 ->
    let formats = [| format_of_string "%*.*d"; "%-*.*u"; "%#*.*x"; "%+*.*i"; "%#*.*d"; "%#*.*o" |] in
    printf (pick formats) (size ()) (size ()) (any_int ())
  | 3 ->
    let formats = [| format_of_string "%*ld"; "%0*li"; "%*lu"; "%#*lx"; "%-*lX"; "%*.12lo"; "%+*ld" |] in
    printf (pick formats) (size ()) (Int64.to_int32 (any_int64 ()))
  | 4 ->
    let formats = [| format_of_string "%*Ld"; "%0*Li"; "%*Lu"; "%#*Lx"; "%-*LX"; "%*.12Lo"; "%#*Ld" |] in
    printf (pick formats) (size ()) (any_int64 ())
  | 5 -> printf (pick [| format_of_string "%*s"; "%-*s"; "%*S"; "%-*S" |]) (size ()) (any_string ())
  | 6 -> printf "%c%C%B%-7b%n%L" (any_char ()) (any_char ()) true (Random.bool ()) (any_int ()) (any_int ())
  | 7 -> printf "%a@<2>%t" (fun sink text -> printer text sink) "first" (printer "second")
  | 8 -> printf "%(%d%s%)|%d" (around (pick [| format_of_string "%x%S"; "<%3d>%s" |])) 255 "a" 1
  | 9 -> printf "%(%(%d%)%)" "[%(%i%)]" (around "%o") 8
  | 10 -> printf "%{%*d%-3s%.*f%Lx%a%(%c%)%!%}" "%d%d%s%d%g%Ld%a%(%C%)"
  | 11 -> printf "@[<%s %d>a@,b@]" (pick [| ""; "b"; "h"; "v"; "hv"; "hov"; "x"; "v 1" |]) (size ())
  | 12 -> printf "@{<%t>a@}@[<%t>b@ c" (printer "name") (printer "v")
  | _ ->
    let partial = printf "%s%t%d" "once" (printer "each time") in
    print_string "nothing yet";
    partial 1;
    partial 2

let buffer = Buffer.create 16

(* It shows when a printer is called. *)
let noisy write text sink = print_char '^'; write sink text
let returned text = noisy (fun () text -> text) text
let on_channel = noisy output_string
let on_buffer = noisy Buffer.add_string
let on_formatter = noisy Format.pp_print_string
let std = Format.std_formatter
let done_with _ = print_char '$'

let step () =
  match Random.int 15 with
  | 0 -> exercise { printf = Printf.printf } on_channel
  | 1 -> exercise { printf = (fun format -> Printf.kfprintf done_with stdout format) } on_channel
  | 2 -> exercise { printf = (fun format -> Printf.ksprintf print_endline format) } returned
  | 3 -> exercise { printf = (fun format -> Printf.bprintf buffer format) } on_buffer
  | 4 -> exercise { printf = (fun format -> Printf.kbprintf done_with buffer format) } on_buffer
  | 5 -> exercise { printf = (fun format -> Printf.ifprintf stdout format) } on_channel
  | 6 -> exercise { printf = (fun format -> Printf.ikbprintf done_with buffer format) } on_buffer
  | 7 -> exercise { printf = Format.printf } on_formatter
  | 8 -> exercise { printf = (fun format -> Format.kfprintf done_with std format) } on_formatter
  | 9 -> exercise { printf = (fun format -> Format.ksprintf print_endline format) } returned
  | 10 -> exercise { printf = (fun format -> Format.kasprintf print_endline format) } on_formatter
  | 11 -> exercise { printf = (fun format -> Format.kdprintf (fun p -> p std; p std) format) } on_formatter
  | 12 -> exercise { printf = (fun format -> Format.ikfprintf done_with std format) } on_formatter
  | 13 -> exercise { printf = (fun format -> Format.fprintf Format.str_formatter format) } on_formatter
  | _ ->
    print_endline (Buffer.contents buffer ^ Format.flush_str_formatter ());
    Buffer.clear buffer

let () =
  Format.set_tags (Random.bool ());
  for _ = 1 to 5000 do
    try step () with Failure message -> print_endline message
  done
