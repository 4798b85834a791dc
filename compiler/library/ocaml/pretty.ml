(* The engine of `Format`: Oppen's algorithm (Prettyprinting, 1980), with the rules of OCaml's boxes.

   What is printed joins a queue. A box or a break hint at its head holds up the rest until its size is known,
   or the queue is longer than the room on the line. Then it goes to the page, which decides where lines end.
   Plain text must not cost a program more than a few words of stack, hence the many small tail calls. *)

(* Only OCaml's `b` box minds the indentation of the line. On the page, a box that fits is horizontal. *)
type box_kind = Horizontal_box__ | Vertical_box__ | All_or_none_box__ | Filling_box__ | Structural_box__

type token =
  | Text_token__ of string
  (* If the line goes on, and if it ends: a text, so many spaces or such an offset, and another text. *)
  | Break_token__ of (string * int * string) * (string * int * string)
  | Open_token__ of box_kind * int
  | Close_token__
  | Newline_token__
  | If_newline_token__
  | Open_tabs_token__
  | Close_tabs_token__
  | Set_tab_token__
  | Tab_token__ of int * int
  | Action_token__ of (int -> unit) (* which is given the size *)

(* The size of a box reaches to its end, and that of a hint to the next one. Until it is known, it is minus
   the length of all that was queued before. *)
type item = { token__ : token; mutable item_size__ : int; item_length__ : int; mutable next_item__ : item }

(* Where there is no item. *)
type no_item = No_item__

type page = {
  page_sink__ : out_channel; (* or a collector *)
  mutable out_functions__ : Format.formatter_out_functions option; (* in place of the sink *)
  mutable margin__ : int;
  mutable max_indent__ : int;
  mutable min_room__ : int;
  mutable room__ : int;
  mutable line_indent__ : int;
  mutable is_new_line__ : bool;
  mutable open_boxes__ : (box_kind * int) list; (* each with the room that a new line has in it *)
  mutable tab_boxes__ : int list list;
}

type tags = {
  mutable tag_functions__ : Format.formatter_stag_functions;
  mutable prints_tags__ : bool;
  mutable marks_tags__ : bool;
  mutable printed_tags__ : Format.stag list;
  mutable marked_tags__ : Format.stag list;
  close_tag__ : unit -> unit;
}

type formatter = {
  page__ : page;
  mutable first_item__ : item;
  mutable last_item__ : item;
  mutable unmeasured__ : item list;
  mutable queued_length__ : int; (* of all that has joined the queue since the last flush *)
  mutable printed_length__ : int; (* of all that has left it *)
  mutable box_depth__ : int;
  mutable max_boxes__ : int;
  mutable ellipsis__ : string;
  mutable tags__ : tags option; (* made when first needed *)
}

(* What is to be done once the queue has moved as far as it can. Waiting for that would take a frame. *)
type sequel = Then_return__ | Then_reset__ | Then_flush__ | Then_end_line__ | Then_collect__

exception String_tag of string

open struct
  external length : string -> int = "%string_length"
  external ( < ) : int -> int -> bool = "less"
  external ( == ) : int -> int -> bool = "same"
end

let infinity = 1_000_000_010

(* A formatter comes to hold functions only by way of `callback`, and calls them only by way of `call_back`.
   So in a program that does not reach the first, the second never runs. *)
let callback f = f
let call_back action = action ()

(* Output. *)

let write page text =
  match page.out_functions__ with
  | None -> Formats.add page.page_sink__ text
  | Some out -> call_back (fun () -> out.Format.out_string text 0 (length text))

open struct
  let flush_output page =
    match page.out_functions__ with
    | None -> Formats.flush page.page_sink__
    | Some out -> call_back out.Format.out_flush

  let write_newline page =
    match page.out_functions__ with
    | None -> Formats.add page.page_sink__ "\n"
    | Some out -> call_back out.Format.out_newline

  let write_blanks sink count = if 0 < count then Formats.add sink (Formats.spaces count)

  let write_spaces page count =
    match page.out_functions__ with
    | None -> write_blanks page.page_sink__ count
    | Some out -> call_back (fun () -> out.Format.out_spaces count)

  let write_indent page count =
    match page.out_functions__ with
    | None -> write_blanks page.page_sink__ count
    | Some out -> call_back (fun () -> out.Format.out_indent count)
end

(* The page. *)

open struct
  let column page = page.margin__ - page.room__

  (* The order shows only to the program's own functions. Without those, the last call can be a tail call. *)
  let place_text page size text =
    page.room__ <- page.room__ - size;
    if page.out_functions__ = None then (page.is_new_line__ <- false; Formats.add page.page_sink__ text)
    else (write page text; page.is_new_line__ <- false)

  let place_unless_empty page text = if 0 < length text then place_text page (length text) text

  let start_line page room =
    write_newline page;
    page.is_new_line__ <- true;
    let indent = page.margin__ - room in
    page.line_indent__ <- (if indent < page.max_indent__ then indent else page.max_indent__);
    page.room__ <- page.margin__ - page.line_indent__;
    write_indent page page.line_indent__

  let skip_spaces page count =
    page.room__ <- page.room__ - count;
    write_spaces page count

  let ends_line page kind room size (before, offset, _) =
    match kind with
    | Horizontal_box__ -> false
    | Vertical_box__ | All_or_none_box__ -> true
    | Filling_box__ -> page.room__ < size + length before
    | Structural_box__ ->
      (not page.is_new_line__)
      && (page.room__ < size + length before || page.margin__ - room + offset < page.line_indent__)

  let place_break page size fits breaks =
    match page.open_boxes__ with
    | [] -> ()
    | (kind, room) :: _ ->
      let ends = ends_line page kind room size breaks in
      let before, count, after = if ends then breaks else fits in
      place_unless_empty page before;
      if ends then start_line page (room - count) else skip_spaces page count;
      place_unless_empty page after

  (* A box that would start too far to the right starts a line, if the one around it allows. *)
  let move_left page =
    match page.open_boxes__ with
    | [] -> write_newline page
    | (Horizontal_box__, _) :: _ -> ()
    | (_, room) :: _ -> if page.room__ < room then start_line page room

  let place_box page size kind offset =
    if page.max_indent__ + page.room__ < page.margin__ then move_left page;
    let kind = if kind = Vertical_box__ || page.room__ < size then kind else Horizontal_box__ in
    page.open_boxes__ <- (kind, page.room__ - offset) :: page.open_boxes__

  let place_newline page =
    match page.open_boxes__ with [] -> write_newline page | (_, room) :: _ -> start_line page room

  let[@tail_mod_cons] rec with_stop stop = function
    | earlier :: rest when earlier < stop -> earlier :: with_stop stop rest
    | stops -> stop :: stops

  let place_stop page =
    match page.tab_boxes__ with
    | [] -> ()
    | stops :: outer -> page.tab_boxes__ <- with_stop (column page) stops :: outer

  let rec next_stop page spaces offset first = function
    | [] -> start_line page (page.margin__ - first - offset)
    | stop :: rest when stop < column page -> next_stop page spaces offset first rest
    | stop :: _ -> skip_spaces page (stop - column page + spaces)

  let place_tab page spaces offset =
    match page.tab_boxes__ with
    | [] -> ()
    | [] :: _ -> skip_spaces page spaces
    | (first :: _ as stops) :: _ -> next_stop page spaces offset first stops

  let without_first = function [] -> [] | _ :: rest -> rest

  let place page size = function
    | Text_token__ text -> place_text page size text
    | Break_token__ (fits, breaks) -> place_break page size fits breaks
    | Open_token__ (kind, offset) -> place_box page size kind offset
    | Close_token__ -> page.open_boxes__ <- without_first page.open_boxes__
    | Newline_token__ -> place_newline page
    | If_newline_token__ -> ()
    | Open_tabs_token__ -> page.tab_boxes__ <- [] :: page.tab_boxes__
    | Close_tabs_token__ -> page.tab_boxes__ <- without_first page.tab_boxes__
    | Set_tab_token__ -> place_stop page
    | Tab_token__ (spaces, offset) -> place_tab page spaces offset
    | Action_token__ action -> call_back (fun () -> action size)
end

(* The queue. *)

(* Forgets all that waits. Everything is in one box, which is never closed. *)
let reset f =
  f.first_item__ <-
    { token__ = Open_token__ (Filling_box__, 0); item_size__ = -1; item_length__ = 0;
      next_item__ = No_item__ };
  f.last_item__ <- f.first_item__;
  f.unmeasured__ <- [ f.first_item__ ];
  f.queued_length__ <- 1;
  f.printed_length__ <- 1;
  f.box_depth__ <- 1;
  f.page__.room__ <- f.page__.margin__;
  f.page__.line_indent__ <- 0;
  f.page__.open_boxes__ <- [];
  f.page__.tab_boxes__ <- [];
  match f.tags__ with Some tags -> tags.printed_tags__ <- []; tags.marked_tags__ <- [] | None -> ()

open struct
  (* OCaml counts a dropped item in this odd way, and the lines that follow show it. *)
  let drop_first f =
    let item = f.first_item__ in
    if item <> No_item__ then begin
      f.first_item__ <- item.next_item__;
      f.printed_length__ <- f.printed_length__ - item.item_length__;
      f.page__.room__ <- f.page__.room__ + item.item_size__
    end

  let print_first f =
    let item = f.first_item__ in
    f.first_item__ <- item.next_item__;
    f.printed_length__ <- f.printed_length__ + item.item_length__;
    if item.token__ = If_newline_token__ && not (f.page__.line_indent__ == column f.page__) then drop_first f
    else place f.page__ (if item.item_size__ < 0 then infinity else item.item_size__) item.token__

  let go_on f = function
    | Then_return__ -> ()
    | Then_reset__ -> reset f
    | Then_flush__ -> reset f; flush_output f.page__
    | Then_end_line__ -> write_newline f.page__; reset f; flush_output f.page__
    | Then_collect__ -> reset f; Formats.collected f.page__.page_sink__

  let rec advance f sequel =
    if f.first_item__ = No_item__
       || (f.first_item__.item_size__ < 0 && f.queued_length__ - f.printed_length__ < f.page__.room__)
    then go_on f sequel
    else (print_first f; advance f sequel)

  let enqueue item f advances =
    if f.first_item__ = No_item__ then f.first_item__ <- item else f.last_item__.next_item__ <- item;
    f.last_item__ <- item;
    f.queued_length__ <- f.queued_length__ + item.item_length__;
    if advances then advance f Then_return__

  let new_item token size length =
    { token__ = token; item_size__ = size; item_length__ = length; next_item__ = No_item__ }

  let is_shown f = f.box_depth__ < f.max_boxes__

  (* The latest hint or box now has its size, if it is of that sort. If it has left the queue, so have all. *)
  let measure f is_box =
    match f.unmeasured__ with
    | [] -> ()
    | item :: earlier ->
      if item.item_length__ - item.item_size__ < f.printed_length__ then f.unmeasured__ <- []
      else if is_box == (match item.token__ with Open_token__ _ -> true | _ -> false) then begin
        item.item_size__ <- item.item_size__ + f.queued_length__;
        f.unmeasured__ <- earlier
      end

  let add_hint f token length =
    if is_shown f then begin
      let item = new_item token (-f.queued_length__) length in
      enqueue item f false;
      measure f false;
      f.unmeasured__ <- item :: f.unmeasured__
    end
end

(* `is_shown` and `new_item` are written out, as a call would take stack. *)
let add_token f token width =
  if f.box_depth__ < f.max_boxes__ then
    enqueue { token__ = token; item_size__ = width; item_length__ = width; next_item__ = No_item__ } f true

let add_as f width text = add_token f (Text_token__ text) width
let add f text = add_as f (length text) text
let break_line f = add_token f Newline_token__ 0
let add_tab f spaces offset = add_hint f (Tab_token__ (spaces, offset)) spaces
let add_break f spaces offset = add_hint f (Break_token__ (("", spaces, ""), ("", offset, ""))) spaces

(* For a text that `write` has its own way to put out. *)
let add_written f width write =
  let page = f.page__ in
  let place size = page.room__ <- page.room__ - size; write (); page.is_new_line__ <- false in
  add_token f (Action_token__ (callback place)) width

let add_custom_break f ((before, spaces, after) as fits) breaks =
  add_hint f (Break_token__ (fits, breaks)) (length before + spaces + length after)

let open_box f kind offset =
  f.box_depth__ <- f.box_depth__ + 1;
  if is_shown f then begin
    let item = new_item (Open_token__ (kind, offset)) (-f.queued_length__) 0 in
    enqueue item f false;
    f.unmeasured__ <- item :: f.unmeasured__
  end
  else if f.box_depth__ == f.max_boxes__ then
    enqueue (new_item (Text_token__ f.ellipsis__) (length f.ellipsis__) (length f.ellipsis__)) f true

let close_box f =
  if 1 < f.box_depth__ then begin
    if is_shown f then begin
      enqueue (new_item Close_token__ 0 0) f false;
      measure f false;
      measure f true
    end;
    f.box_depth__ <- f.box_depth__ - 1
  end

let open_tabs f =
  f.box_depth__ <- f.box_depth__ + 1;
  add_token f Open_tabs_token__ 0

let close_tabs f =
  if 1 < f.box_depth__ && is_shown f then begin
    add_token f Close_tabs_token__ 0;
    f.box_depth__ <- f.box_depth__ - 1
  end

(* Flushing. *)

open struct
  let rec close_tags tags = function [] -> () | _ :: rest -> call_back tags.close_tag__; close_tags tags rest
  let rec close_boxes f = if 1 < f.box_depth__ then (close_box f; close_boxes f)

  let print_all f sequel =
    (match f.tags__ with Some tags -> close_tags tags tags.printed_tags__ | None -> ());
    close_boxes f;
    f.queued_length__ <- infinity;
    advance f sequel
end

let drain f = print_all f Then_reset__
let flush f = print_all f Then_flush__
let end_line f = print_all f Then_end_line__
let collected f = print_all f Then_collect__

(* Formatters. *)

open struct
  let started f = reset f; f

  let on_page page =
    started
      { page__ = page; first_item__ = No_item__; last_item__ = No_item__; unmeasured__ = [];
        queued_length__ = 1; printed_length__ = 1; box_depth__ = 0; max_boxes__ = max_int; ellipsis__ = ".";
        tags__ = None }
end

let on_sink sink =
  on_page
    { page_sink__ = sink; out_functions__ = None; margin__ = 78; max_indent__ = 68; min_room__ = 10;
      room__ = 78; line_indent__ = 0; is_new_line__ = true; open_boxes__ = []; tab_boxes__ = [] }

let collector () = on_sink (Formats.collector ())

(* That of the output comes first. *)
let standard_formatters = ref []

(* If the program has no hooks, this runs in their place. It may have failed before the list was defined. *)
let flush_standard_formatters () =
  let rec each = function [] -> () | [ f ] -> flush f | f :: rest -> flush f; each rest in
  if 0 < Runtime.size standard_formatters then each !standard_formatters

(* OCaml flushes them after all the program's own hooks. *)
let flushed_at_exit channel =
  let f = on_sink channel and earlier = !Runtime.hooks and others = !standard_formatters in
  standard_formatters := if channel == stdout then f :: others else others @ [ f ];
  Runtime.hooks := [];
  Runtime.at_exit flush_standard_formatters;
  Runtime.hooks := earlier @ !Runtime.hooks;
  f

let std_formatter = flushed_at_exit stdout
let err_formatter = flushed_at_exit stderr

(* Semantic tags. *)

open struct
  let add_action f action = enqueue (new_item (Action_token__ action) 0 0) f false
  let marker prefix = function String_tag name -> prefix ^ name ^ ">" | _ -> ""

  let close_mark f tags =
    match tags.marked_tags__ with
    | [] -> ()
    | tag :: outer ->
      tags.marked_tags__ <- outer;
      write f.page__ (tags.tag_functions__.Format.mark_close_stag tag)

  let enter_tag f tags tag =
    if tags.prints_tags__ then begin
      tags.printed_tags__ <- tag :: tags.printed_tags__;
      tags.tag_functions__.Format.print_open_stag tag
    end;
    if tags.marks_tags__ then
      add_action f (fun _ ->
        write f.page__ (tags.tag_functions__.Format.mark_open_stag tag);
        tags.marked_tags__ <- tag :: tags.marked_tags__)

  let leave_tag f tags =
    if tags.marks_tags__ then add_action f (fun _ -> close_mark f tags);
    match tags.printed_tags__ with
    | tag :: outer when tags.prints_tags__ ->
      tags.printed_tags__ <- outer;
      tags.tag_functions__.Format.print_close_stag tag
    | _ -> ()
end

let open_tag f tag = match f.tags__ with Some tags -> call_back (fun () -> enter_tag f tags tag) | None -> ()
let close_tag f = match f.tags__ with Some tags -> call_back tags.close_tag__ | None -> ()

let tags f =
  match f.tags__ with
  | Some tags -> tags
  | None ->
    let functions =
      { Format.mark_open_stag = marker "<"; mark_close_stag = marker "</"; print_open_stag = ignore;
        print_close_stag = ignore }
    in
    let close () = Option.iter (leave_tag f) f.tags__ in
    let tags =
      { tag_functions__ = functions; prints_tags__ = false; marks_tags__ = false; printed_tags__ = [];
        marked_tags__ = []; close_tag__ = callback close }
    in
    f.tags__ <- Some tags;
    tags

(* Formats that are read at run time. *)

open struct
  let rec after_all is_wanted text i =
    if i < length text && is_wanted text.[i] then after_all is_wanted text (i + 1) else i
end

(* As in `hov 2`. Either part may be missing. *)
let open_described_box f text =
  let invalid () = failwith ("invalid box description " ^ Formats.quoted_string text) in
  let after_blanks i = after_all (function ' ' | '\t' -> true | _ -> false) text i in
  let name_start = after_blanks 0 in
  let name_stop = after_all (function 'a' .. 'z' -> true | _ -> false) text name_start in
  let start = after_blanks name_stop in
  let stop = after_all (function '0' .. '9' | '-' -> true | _ -> false) text start in
  let digits = if start == stop then "0" else Runtime.sub_string text start (stop - start) in
  let kind =
    match Runtime.sub_string text name_start (name_stop - name_start) with
    | "" | "b" -> Structural_box__
    | "h" -> Horizontal_box__
    | "v" -> Vertical_box__
    | "hv" -> All_or_none_box__
    | "hov" -> Filling_box__
    | _ -> invalid ()
  in
  match int_of_string_opt digits with
  | Some offset when after_blanks stop == length text -> open_box f kind offset
  | _ -> invalid ()

open struct
  let open_described f bracket text =
    let text = if length text < 2 then text else Runtime.sub_string text 1 (length text - 2) in
    if bracket = '[' then open_described_box f text else open_tag f (String_tag text)

  let is_text printers_return = function
    | Directives.Text_piece__ _ -> true
    | Directives.Printer_piece__ _ | Directives.Value_piece__ _ -> printers_return
    | _ -> false

  let carry_out printers_return f = function
    | piece when is_text printers_return piece -> add f (Directives.returned piece)
    | Directives.Break_piece__ (spaces, offset) -> add_break f spaces offset
    | Directives.Opening_piece__ (bracket, []) -> open_described f bracket ""
    | Directives.Opening_piece__ (bracket, [ Directives.Text_piece__ text ]) -> open_described f bracket text
    | Directives.Command_piece__ ']' -> close_box f
    | Directives.Command_piece__ '}' -> close_tag f
    | Directives.Command_piece__ '.' -> end_line f
    | Directives.Command_piece__ _ -> break_line f
    | Directives.Flush_piece__ -> flush f
    | Directives.Printer_piece__ print -> print f
    | Directives.Value_piece__ (print, value) -> print f value
    | _ -> ()

  (* A description of several pieces is printed by itself, with a formatter of its own. What waits meanwhile
     is in `outer`, so that this is no recursion. *)
  let rec play printers_return f outer = function
    | Directives.Width_piece__ width :: piece :: rest when is_text printers_return piece ->
      add_as f width (Directives.returned piece);
      play printers_return f outer rest
    | Directives.Opening_piece__ (bracket, (_ :: _ :: _ as description)) :: rest ->
      play printers_return (collector ()) ((f, bracket, rest) :: outer) description
    | piece :: rest ->
      carry_out printers_return f piece;
      play printers_return f outer rest
    | [] ->
      match outer with
      | [] -> ()
      | (owner, bracket, rest) :: outer ->
        open_described owner bracket (collected f);
        play printers_return owner outer rest

  let text_of printers_return pieces =
    let f = collector () in
    play printers_return f [] pieces;
    collected f
end

let print_pieces f pieces = play false f [] pieces
let kfprintf k f format = Directives.read_pretty format (fun pieces -> play false f [] pieces; k f)
let ksprintf k format = Directives.read_pretty format (fun pieces -> k (text_of true pieces))
let kasprintf k format = Directives.read_pretty format (fun pieces -> k (text_of false pieces))
let fprintf f format = Directives.read_pretty format (fun pieces -> play false f [] pieces)
let printf format = fprintf std_formatter format
let eprintf format = fprintf err_formatter format
let sprintf format = Directives.read_pretty format (fun pieces -> text_of true pieces)
let asprintf format = Directives.read_pretty format (fun pieces -> text_of false pieces)
