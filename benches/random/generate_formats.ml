(* Prints a program with random literal formats. The compiler expands some of them, and leaves the others to
   the library. *)

let () = Random.init (int_of_string Sys.argv.(1))
let pick choices = choices.(Random.int (Array.length choices))
let sometimes text = if Random.int 3 = 0 then text else ""

(* A piece of a format comes with the source of its arguments. *)
let concat pieces = (String.concat "" (List.map fst pieces), List.concat_map snd pieces)
let text choices = (pick choices, [])

let size ~may_be_star =
  if may_be_star && Random.int 4 = 0 then ("*", [ string_of_int (Random.int 24 - 8) ])
  else (string_of_int (1 + Random.int 14), [])

(* OCaml refuses a flag that would do nothing, and some that would contradict each other. *)
let conversion ?(flags = "") ?(may_be_star = true) ~alignments ~precision letters values =
  let width = if Random.bool () then concat [ text alignments; size ~may_be_star ] else ("", []) in
  let is_filled = String.starts_with ~prefix:"0" (fst width) in
  let has_precision = match precision with `Never -> false | `Unless_filled -> not is_filled | `Any -> true in
  let precision =
    if has_precision && Random.bool () then concat [ (".", []); size ~may_be_star ] else ("", [])
  in
  concat [ ("%" ^ flags, []); width; precision; (pick letters, [ pick values ]) ]

let integer prefix values =
  let flags, letters =
    if Random.bool () then (sometimes (pick [| "+"; " "; "#" |]), [| "d"; "i" |])
    else (sometimes "#", [| "u"; "o"; "x"; "X" |])
  in
  let letters = Array.map (( ^ ) prefix) letters in
  conversion ~flags ~alignments:[| ""; "-"; "0" |] ~precision:`Unless_filled letters values

let float () =
  conversion ~flags:(sometimes (pick [| "+"; " " |]) ^ sometimes "#") ~may_be_star:(Random.bool ())
    ~alignments:[| ""; "-"; "0" |] ~precision:`Any [| "f"; "F"; "e"; "E"; "g"; "G"; "h"; "H" |]
    [| "0."; "-0."; "1.5"; "-2.675"; "1e21"; "1e-7"; "123456.789"; "nan"; "infinity"; "-. infinity" |]

let padded = conversion ~alignments:[| ""; "-" |] ~precision:`Never

let piece ~has_boxes printer =
  match Random.int (if has_boxes then 20 else 12) with
  | 0 | 1 -> integer "" [| "0"; "7"; "-1"; "255"; "1234567"; "-123456"; "max_int"; "min_int" |]
  | 2 | 3 -> float ()
  | 4 -> padded [| "s"; "S" |] [| {|""|}; {|"word"|}; {|"a\"b\n\200"|}; "String.make 40 's'" |]
  | 5 -> padded [| "b"; "B" |] [| "true"; "false" |]
  | 6 -> (pick [| "%c"; "%C" |], [ pick [| "'a'"; {|'\''|}; {|'\t'|}; {|'"'|} |] ])
  | 7 -> ("%a", [ printer; {|"printed"|} ])
  | 8 -> ("%t", [ "fun sink -> " ^ printer ^ {| sink "alone"|} ])
  | 9 -> text [| "%%"; "%@"; "%,"; "%!"; "@@"; "@%%"; "@z"; "@."; "@?"; "@\n" |]
  | 10 | 11 -> text [| "a"; " "; "text"; "\n"; "a rather long stretch of words" |]
  | 12 -> integer "l" [| "0l"; "-1l"; "123456l"; "Int32.min_int" |]
  | 13 -> integer "L" [| "0L"; "-1L"; "12345678901234L"; "Int64.min_int"; "Int64.max_int" |]
  | 14 | 15 -> text [| "@["; "@[<2>"; "@[<h>"; "@[<v 1>"; "@[<hv 2>"; "@[<hov>"; "@[<b -1>"; "@{<tag>" |]
  | 16 -> text [| "@]"; "@]"; "@}"; "@<0>"; "@<20>" |]
  | _ -> text [| "@ "; "@,"; "@;"; "@;<3 1>" |]

(* Each function, what is done with its result, and a printer for it. *)
let calls =
  [| ("Printf.printf", "ignore", "output_string");
     ("Printf.fprintf stdout", "ignore", "output_string");
     ("Printf.sprintf", "print_string", "(fun () text -> text)");
     ("Printf.ksprintf Fun.id", "print_string", "(fun () text -> text)");
     ("Format.printf", "ignore", "Format.pp_print_string");
     ("Format.fprintf shown", "ignore", "Format.pp_print_string");
     ("Format.sprintf", "print_string", "(fun () text -> text)");
     ("Format.asprintf", "print_string", "Format.pp_print_string");
     ("Format.dprintf", "Format.printf \"%t\"", "Format.pp_print_string") |]

let () =
  print_endline {|let show text from count = print_string ("[" ^ String.sub text from count ^ "]")|};
  print_endline "let shown = Format.make_formatter show ignore";
  Printf.printf "let () = Format.set_margin %d\n" (10 + Random.int 70);
  for _ = 1 to 300 do
    let call, use, printer = pick calls and has_boxes = Random.bool () in
    let format, arguments = concat (List.init (Random.int 8) (fun _ -> piece ~has_boxes printer)) in
    let arguments = String.concat "" (List.map (Printf.sprintf " (%s)") arguments) in
    Printf.printf "let () = %s (%s %S%s); print_newline ()\n" use call format arguments
  done
