(* The engine is `Pretty`. *)

type geometry = { max_indent : int; margin : int }

type formatter_out_functions = {
  out_string : string -> int -> int -> unit;
  out_flush : unit -> unit;
  out_newline : unit -> unit;
  out_spaces : int -> unit;
  out_indent : int -> unit;
}

type formatter_stag_functions = {
  mark_open_stag : stag -> string;
  mark_close_stag : stag -> string;
  print_open_stag : stag -> unit;
  print_close_stag : stag -> unit;
}

type symbolic_output_item =
  | Output_flush
  | Output_newline
  | Output_string of string
  | Output_spaces of int
  | Output_indent of int

(* A constructor of the extensible type `stag`, which is to the machine what an exception is. *)
exception String_tag = Pretty.String_tag

external printf : ('a, formatter, unit) format -> 'a = "Format.printf"
external eprintf : ('a, formatter, unit) format -> 'a = "Format.eprintf"
external fprintf : formatter -> ('a, formatter, unit) format -> 'a = "Format.fprintf"
external sprintf : ('a, unit, string) format -> 'a = "Format.sprintf"
external asprintf : ('a, formatter, unit, string) format4 -> 'a = "Format.asprintf"

let kfprintf = Pretty.kfprintf
(* Its closure can be given to a later `%t`, so it is made here, where `vm explain` can name it. *)
let kdprintf k format = Directives.read_pretty format (fun pieces -> k (fun f -> Pretty.print_pieces f pieces))
let ksprintf = Pretty.ksprintf
let kasprintf = Pretty.kasprintf
let dprintf format = kdprintf Fun.id format
let ikfprintf k f format = Directives.skip format k f
let ifprintf f format = ikfprintf ignore f format

(* Output functions. *)

open struct
  let write_to_sink sink text from count =
    if Runtime.is_int sink then output_substring sink text from count
    else if from < 0 || count < 0 || count > String.length text - from then invalid_arg "Buffer.add_substring"
    else Formats.add sink (Runtime.sub_string text from count)

  let blanks = Formats.spaces 80

  let rec write_blanks page count =
    match page.Pretty.out_functions__ with
    | Some out when count > 0 -> out.out_string blanks 0 (min count 80); write_blanks page (count - 80)
    | Some _ -> ()
    | None -> Pretty.write page (Formats.spaces count)

  (* Newlines and blanks go to whichever `out_string` the page has at the time. *)
  let functions_for_sink page sink =
    { out_string = write_to_sink sink; out_flush = (fun () -> Formats.flush sink);
      out_newline = (fun () -> Pretty.write page "\n"); out_spaces = write_blanks page;
      out_indent = write_blanks page }
end

let pp_set_formatter_out_functions f functions =
  f.Pretty.page__.out_functions__ <- Some (Pretty.callback functions)

let pp_get_formatter_out_functions f () =
  let page = f.Pretty.page__ in
  match page.out_functions__ with
  | Some functions -> functions
  | None -> functions_for_sink page page.page_sink__

let pp_set_formatter_out_channel f channel =
  pp_set_formatter_out_functions f (functions_for_sink f.Pretty.page__ channel)

let pp_set_formatter_output_functions f out_string out_flush =
  pp_set_formatter_out_functions f { (pp_get_formatter_out_functions f ()) with out_string; out_flush }

let pp_get_formatter_output_functions f () =
  let { out_string; out_flush; _ } = pp_get_formatter_out_functions f () in
  (out_string, out_flush)

(* Boxes, text and break hints. *)

let pp_open_box f offset = Pretty.open_box f Pretty.Structural_box__ offset
let pp_open_hbox f () = Pretty.open_box f Pretty.Horizontal_box__ 0
let pp_open_vbox f offset = Pretty.open_box f Pretty.Vertical_box__ offset
let pp_open_hvbox f offset = Pretty.open_box f Pretty.All_or_none_box__ offset
let pp_open_hovbox f offset = Pretty.open_box f Pretty.Filling_box__ offset
let pp_close_box f () = Pretty.close_box f
let pp_print_string f text = Pretty.add f text
let pp_print_as f width text = Pretty.add_as f width text

let pp_print_substring_as ~pos ~len f width text =
  Pretty.add_written f width (fun () -> (pp_get_formatter_out_functions f ()).out_string text pos len)

let pp_print_substring ~pos ~len f text = pp_print_substring_as ~pos ~len f len text
let pp_print_bytes f bytes = Pretty.add f (Bytes.to_string bytes)
let pp_print_int f n = Pretty.add f (string_of_int n)
let pp_print_float f x = Pretty.add f (string_of_float x)
let pp_print_char f c = Pretty.add f (Formats.character c)
let pp_print_bool f b = Pretty.add f (string_of_bool b)
let pp_print_nothing _ () = ()
let pp_print_break f spaces offset = Pretty.add_break f spaces offset
let pp_print_space f () = pp_print_break f 1 0
let pp_print_cut f () = pp_print_break f 0 0
let pp_print_custom_break f ~fits ~breaks = Pretty.add_custom_break f fits breaks
let pp_force_newline f () = Pretty.break_line f
let pp_print_if_newline f () = Pretty.add_token f Pretty.If_newline_token__ 0
let pp_print_flush f () = Pretty.flush f
let pp_print_newline f () = Pretty.end_line f
let pp_open_tbox f () = Pretty.open_tabs f
let pp_close_tbox f () = Pretty.close_tabs f
let pp_set_tab f () = Pretty.add_token f Pretty.Set_tab_token__ 0
let pp_print_tbreak f spaces offset = Pretty.add_tab f spaces offset
let pp_print_tab f () = pp_print_tbreak f 0 0

(* Collections. *)

let pp_print_iter ?(pp_sep = pp_print_cut) iter print f values =
  let is_first = ref true in
  iter (fun value -> if !is_first then is_first := false else pp_sep f (); print f value) values

let pp_print_list ?pp_sep print f values = pp_print_iter ?pp_sep List.iter print f values
let pp_print_array ?pp_sep print f values = pp_print_iter ?pp_sep Array.iter print f values
let pp_print_seq ?pp_sep print f values = pp_print_iter ?pp_sep Seq.iter print f values
let pp_print_option ?(none = pp_print_nothing) print f = function None -> none f () | Some x -> print f x
let pp_print_result ~ok ~error f = function Ok x -> ok f x | Error e -> error f e
let pp_print_either ~left ~right f = function Either.Left x -> left f x | Either.Right x -> right f x

let pp_print_text f text =
  let word start stop = pp_print_substring ~pos:start ~len:(stop - start) f text in
  let rec scan start i =
    if i = String.length text then (if start < i then word start i)
    else
      match text.[i] with
      | ' ' -> word start i; pp_print_space f (); scan (i + 1) (i + 1)
      | '\n' -> word start i; pp_force_newline f (); scan (i + 1) (i + 1)
      | _ -> scan start (i + 1)
  in
  scan 0 0

(* Limits. A new margin or indentation limit throws away what waits to be printed. *)

let pp_infinity = Pretty.infinity
let pp_get_margin f () = f.Pretty.page__.margin__
let pp_get_max_indent f () = f.Pretty.page__.max_indent__

let pp_set_max_indent f limit =
  let page = f.Pretty.page__ in
  if 1 < limit && limit < page.margin__ then begin
    page.max_indent__ <- limit;
    page.min_room__ <- page.margin__ - limit;
    Pretty.reset f
  end

let pp_set_margin f margin =
  let page = f.Pretty.page__ and margin = min margin (pp_infinity - 1) in
  if margin >= 1 then begin
    page.margin__ <- margin;
    pp_set_max_indent f
      (if page.max_indent__ <= margin then page.max_indent__ else max (margin - page.min_room__) (margin / 2))
  end

open struct
  let flaw { max_indent; margin } =
    if max_indent < 2 then Some "max_indent < 2"
    else if margin <= max_indent then Some "margin <= max_indent"
    else if margin >= pp_infinity then Some "margin >= pp_infinity"
    else None

  let set_unchecked f { max_indent; margin } = pp_set_margin f margin; pp_set_max_indent f max_indent
end

let check_geometry geometry = flaw geometry = None
let pp_get_geometry f () = { max_indent = pp_get_max_indent f (); margin = pp_get_margin f () }

let pp_set_geometry f ~max_indent ~margin =
  match flaw { max_indent; margin } with
  | None -> set_unchecked f { max_indent; margin }
  | Some flaw -> invalid_arg ("Format.pp_set_geometry: " ^ flaw)

let pp_safe_set_geometry f ~max_indent ~margin =
  if check_geometry { max_indent; margin } then set_unchecked f { max_indent; margin }

(* OCaml's does not check the result, though its manual says so. *)
let pp_update_geometry f update = set_unchecked f (update (pp_get_geometry f ()))

let pp_set_max_boxes f limit = if limit > 1 then f.Pretty.max_boxes__ <- limit
let pp_get_max_boxes f () = f.Pretty.max_boxes__
let pp_over_max_boxes f () = f.Pretty.box_depth__ = f.Pretty.max_boxes__
let pp_set_ellipsis_text f text = f.Pretty.ellipsis__ <- text
let pp_get_ellipsis_text f () = f.Pretty.ellipsis__

(* Semantic tags. *)

let pp_open_stag f tag = Pretty.open_tag f tag
let pp_close_stag f () = Pretty.close_tag f
let pp_set_print_tags f is_on = (Pretty.tags f).prints_tags__ <- is_on
let pp_set_mark_tags f is_on = (Pretty.tags f).marks_tags__ <- is_on
let pp_set_tags f is_on = pp_set_print_tags f is_on; pp_set_mark_tags f is_on
let pp_get_print_tags f () = (Pretty.tags f).prints_tags__
let pp_get_mark_tags f () = (Pretty.tags f).marks_tags__
let pp_set_formatter_stag_functions f functions = (Pretty.tags f).tag_functions__ <- functions
let pp_get_formatter_stag_functions f () = (Pretty.tags f).tag_functions__

(* Formatters. There is only one domain. *)

let std_formatter = Pretty.std_formatter
let err_formatter = Pretty.err_formatter
let formatter_of_out_channel channel = Pretty.on_sink channel

let formatter_of_out_functions functions =
  let f = Pretty.collector () in
  pp_set_formatter_out_functions f functions;
  f

let make_formatter out_string out_flush =
  let f = Pretty.collector () in
  pp_set_formatter_output_functions f out_string out_flush;
  f

let formatter_of_buffer buffer =
  make_formatter (fun text from count -> Buffer.add_substring buffer text from count) ignore

let stdbuf = Buffer.create 512
let str_formatter = formatter_of_buffer stdbuf
let get_std_formatter () = std_formatter
let get_err_formatter () = err_formatter
let get_str_formatter () = str_formatter
let get_stdbuf () = stdbuf

let flush_str_formatter () =
  Pretty.drain str_formatter;
  let text = Buffer.contents stdbuf in
  Buffer.reset stdbuf;
  text

(* A symbolic buffer has its items last first. *)

type symbolic_output_buffer = { mutable symbolic_items__ : symbolic_output_item list }

let make_symbolic_output_buffer () = { symbolic_items__ = [] }
let clear_symbolic_output_buffer buffer = buffer.symbolic_items__ <- []
let get_symbolic_output_buffer buffer = List.rev buffer.symbolic_items__
let add_symbolic_output_item buffer item = buffer.symbolic_items__ <- item :: buffer.symbolic_items__

let flush_symbolic_output_buffer buffer =
  let items = get_symbolic_output_buffer buffer in
  clear_symbolic_output_buffer buffer;
  items

let formatter_of_symbolic_output_buffer buffer =
  let add item = add_symbolic_output_item buffer item in
  formatter_of_out_functions
    { out_string = (fun text from count -> add (Output_string (String.sub text from count)));
      out_flush = (fun () -> add Output_flush);
      out_newline = (fun () -> add Output_newline);
      out_spaces = (fun count -> add (Output_spaces count));
      out_indent = (fun count -> add (Output_indent count)) }

(* The same on the standard formatter. *)

let open_box offset = pp_open_box std_formatter offset
let open_hbox () = pp_open_hbox std_formatter ()
let open_vbox offset = pp_open_vbox std_formatter offset
let open_hvbox offset = pp_open_hvbox std_formatter offset
let open_hovbox offset = pp_open_hovbox std_formatter offset
let close_box () = pp_close_box std_formatter ()
let print_string text = pp_print_string std_formatter text
let print_as width text = pp_print_as std_formatter width text
let print_substring ~pos ~len text = pp_print_substring std_formatter ~pos ~len text
let print_substring_as ~pos ~len width text = pp_print_substring_as std_formatter ~pos ~len width text
let print_bytes bytes = pp_print_bytes std_formatter bytes
let print_int n = pp_print_int std_formatter n
let print_float x = pp_print_float std_formatter x
let print_char c = pp_print_char std_formatter c
let print_bool b = pp_print_bool std_formatter b
let print_break spaces offset = pp_print_break std_formatter spaces offset
let print_space () = pp_print_space std_formatter ()
let print_cut () = pp_print_cut std_formatter ()
let force_newline () = pp_force_newline std_formatter ()
let print_if_newline () = pp_print_if_newline std_formatter ()
let print_flush () = pp_print_flush std_formatter ()
let print_newline () = pp_print_newline std_formatter ()
let open_tbox () = pp_open_tbox std_formatter ()
let close_tbox () = pp_close_tbox std_formatter ()
let set_tab () = pp_set_tab std_formatter ()
let print_tbreak spaces offset = pp_print_tbreak std_formatter spaces offset
let print_tab () = pp_print_tab std_formatter ()
let get_margin () = pp_get_margin std_formatter ()
let get_max_indent () = pp_get_max_indent std_formatter ()
let set_max_indent limit = pp_set_max_indent std_formatter limit
let set_margin margin = pp_set_margin std_formatter margin
let get_geometry () = pp_get_geometry std_formatter ()
let set_geometry ~max_indent ~margin = pp_set_geometry std_formatter ~max_indent ~margin
let safe_set_geometry ~max_indent ~margin = pp_safe_set_geometry std_formatter ~max_indent ~margin
let update_geometry update = pp_update_geometry std_formatter update
let set_max_boxes limit = pp_set_max_boxes std_formatter limit
let get_max_boxes () = pp_get_max_boxes std_formatter ()
let over_max_boxes () = pp_over_max_boxes std_formatter ()
let set_ellipsis_text text = pp_set_ellipsis_text std_formatter text
let get_ellipsis_text () = pp_get_ellipsis_text std_formatter ()
let open_stag tag = pp_open_stag std_formatter tag
let close_stag () = pp_close_stag std_formatter ()
let set_print_tags is_on = pp_set_print_tags std_formatter is_on
let set_mark_tags is_on = pp_set_mark_tags std_formatter is_on
let set_tags is_on = pp_set_tags std_formatter is_on
let get_print_tags () = pp_get_print_tags std_formatter ()
let get_mark_tags () = pp_get_mark_tags std_formatter ()
let set_formatter_stag_functions functions = pp_set_formatter_stag_functions std_formatter functions
let get_formatter_stag_functions () = pp_get_formatter_stag_functions std_formatter ()
let set_formatter_out_functions functions = pp_set_formatter_out_functions std_formatter functions
let get_formatter_out_functions () = pp_get_formatter_out_functions std_formatter ()
let set_formatter_out_channel channel = pp_set_formatter_out_channel std_formatter channel
let set_formatter_output_functions out flush = pp_set_formatter_output_functions std_formatter out flush
let get_formatter_output_functions () = pp_get_formatter_output_functions std_formatter ()

[@@@lacks "synchronized_formatter_of_out_channel make_synchronized_formatter"]
