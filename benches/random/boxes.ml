(* Random documents of boxes, hints, tabs and tags, at random margins and on every sort of formatter. Some are
   badly nested. Direct output in between shows when the formatter lets go of its text. *)

open Format

let () = Random.init (int_of_string Sys.argv.(1))
let pick choices = choices.(Random.int (Array.length choices))
let small () = if Random.int 12 = 0 then Random.int 120 - 10 else Random.int 4
let word () = String.make (Random.int (pick [| 3; 8; 8; 30 |])) (Char.chr (97 + Random.int 26))
let note text = Stdlib.print_string ("{" ^ text ^ "}")
let words () = List.init (Random.int 5) (fun _ -> word ())

let change_setting f =
  match Random.int 9 with
  | 0 -> pp_set_margin f (pick [| Random.int 100 - 2; Random.int 20; max_int |])
  | 1 -> pp_set_max_indent f (Random.int 60)
  | 2 -> pp_set_max_boxes f (Random.int 9)
  | 3 -> pp_set_ellipsis_text f (word ())
  | 4 -> pp_set_print_tags f (Random.bool ())
  | 5 -> pp_set_mark_tags f (Random.bool ())
  | 6 -> pp_safe_set_geometry f ~max_indent:(Random.int 40) ~margin:(Random.int 60)
  | 7 -> pp_update_geometry f (fun { margin; _ } -> { margin = margin / 2; max_indent = Random.int 30 })
  | _ -> (
    try pp_set_geometry f ~max_indent:(Random.int 40) ~margin:(pick [| 10; 30; 50; pp_infinity |])
    with Invalid_argument message -> note message)

let show_settings f =
  let { max_indent; margin } as geometry = pp_get_geometry f () in
  Printf.printf "{%d %d %b %d %b %s %b %b}" max_indent margin (check_geometry geometry)
    (pp_get_max_boxes f ()) (pp_over_max_boxes f ()) (pp_get_ellipsis_text f ()) (pp_get_print_tags f ())
    (pp_get_mark_tags f ())

let open_any_box f =
  match Random.int 6 with
  | 0 -> pp_open_hbox f ()
  | 1 -> pp_open_vbox f (small ())
  | 2 -> pp_open_hvbox f (small ())
  | 3 -> pp_open_hovbox f (small ())
  | _ -> pp_open_box f (small ())

let rare_item f =
  match Random.int 22 with
  | 0 -> pp_force_newline f ()
  | 1 -> pp_print_if_newline f ()
  | 2 -> pp_print_as f (small ()) (word ())
  | 3 -> pp_print_custom_break f ~fits:(word (), small (), word ()) ~breaks:(word (), small (), word ())
  | 4 -> pp_print_text f (String.concat (pick [| " "; "\n"; "  " |]) (words ()))
  | 5 -> pp_print_substring ~pos:(Random.int 3) ~len:(Random.int 4) f "012345"
  | 6 -> pp_print_substring_as ~pos:1 ~len:2 f (small ()) "012345"
  | 7 -> pp_print_list pp_print_string f (words ())
  | 8 -> pp_print_array ~pp_sep:pp_print_space pp_print_string f (Array.of_list (words ()))
  | 9 -> pp_print_seq ~pp_sep:pp_force_newline pp_print_char f (String.to_seq "ab")
  | 10 -> pp_print_option ~none:pp_print_cut pp_print_int f (pick [| None; Some 12 |])
  | 11 -> pp_print_result ~ok:pp_print_bool ~error:pp_print_float f (pick [| Ok true; Error 1.5 |])
  | 12 -> pp_print_either ~left:pp_print_nothing ~right:pp_print_bytes f (Either.Right (Bytes.make 2 'b'))
  | 13 -> pp_set_tab f ()
  | 14 -> pp_print_tab f ()
  | 15 -> pp_print_tbreak f (small ()) (small ())
  | 16 -> note "now"
  | 17 -> show_settings f
  | 18 -> fprintf f "@[<hov 1>(%s,@ %a)@]" (word ()) (pp_print_list pp_print_string) (words ())
  | 19 -> (pick [| pp_close_box; pp_close_tbox; pp_close_stag; pp_print_flush; pp_print_newline |]) f ()
  | 20 -> if Random.bool () then open_any_box f else pp_open_stag f (String_tag "open")
  | _ -> if Random.int 4 = 0 then change_setting f

let rec items depth f = for _ = 1 to Random.int 9 do item depth f done

and item depth f =
  match Random.int (if depth = 0 then 12 else 18) with
  | 0 | 1 | 2 | 3 | 4 -> pp_print_string f (word ())
  | 5 | 6 | 7 -> pp_print_space f ()
  | 8 -> pp_print_cut f ()
  | 9 -> pp_print_break f (small ()) (small ())
  | 10 | 11 -> rare_item f
  | 12 ->
    pp_open_tbox f ();
    for _ = 1 to Random.int 12 do
      pp_print_string f (word ());
      if Random.int 3 = 0 then pp_set_tab f () else pp_print_tbreak f (small ()) (small ())
    done;
    pp_close_tbox f ()
  | 13 -> pp_open_stag f (String_tag (word ())); items (depth - 1) f; pp_close_stag f ()
  | _ -> open_any_box f; items (depth - 1) f; pp_close_box f ()

let document f =
  if Random.int 4 > 0 then pp_set_margin f (5 + Random.int 70);
  pp_set_tags f (Random.bool ());
  for _ = 1 to Random.int 3 do change_setting f done;
  if Random.int 3 = 0 then begin
    let name = function String_tag name -> name | _ -> "?" in
    pp_set_formatter_stag_functions f
      { (pp_get_formatter_stag_functions f ()) with
        mark_open_stag = (fun tag -> note "mark"; "(" ^ name tag);
        print_open_stag = (fun tag -> fprintf f "@[%s:@ " (name tag));
        print_close_stag = (fun _ -> note "close"; fprintf f ";@]") }
  end;
  items (Random.int 6) f

let show_call text from count = Printf.printf "[%s %d %d]" text from count

let show_item = function
  | Output_flush -> note "flush"
  | Output_newline -> note "newline"
  | Output_string text -> note text
  | Output_spaces count -> Printf.printf "{%d spaces}" count
  | Output_indent count -> Printf.printf "{indent %d}" count

let flushed f = document f; pp_print_flush f ()

let step () =
  match Random.int 8 with
  | 0 -> pp_set_max_boxes std_formatter max_int; document std_formatter
  | 1 -> flushed (formatter_of_out_channel stdout)
  | 2 -> note (asprintf "%t" document)
  | 3 -> document str_formatter; note (flush_str_formatter ())
  | 4 -> flushed (make_formatter show_call (fun () -> note "flush"))
  | 5 ->
    let buffer = make_symbolic_output_buffer () in
    flushed (formatter_of_symbolic_output_buffer buffer);
    List.iter show_item (flush_symbolic_output_buffer buffer)
  | 6 ->
    let buffer = Buffer.create 1 in
    let f = formatter_of_buffer buffer in
    document f;
    pp_set_formatter_out_channel f stdout;
    flushed f;
    note (Buffer.contents buffer)
  | _ ->
    let f = formatter_of_out_channel stdout in
    let functions = pp_get_formatter_out_functions f () in
    pp_set_formatter_out_functions f { functions with out_string = show_call; out_indent = Stdlib.print_int };
    flushed f

let () = for _ = 1 to 1000 do step (); Stdlib.print_newline () done
