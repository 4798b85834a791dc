(* Without boxes and break hints. *)

external printf : ('a, formatter, unit) format -> 'a = "Format.printf"
external eprintf : ('a, formatter, unit) format -> 'a = "Format.eprintf"
external fprintf : formatter -> ('a, formatter, unit) format -> 'a = "Format.fprintf"
external sprintf : ('a, unit, string) format -> 'a = "Format.sprintf"
external asprintf : ('a, formatter, unit, string) format4 -> 'a = "Format.asprintf"

let std_formatter = Formats.std_formatter
let err_formatter = Formats.err_formatter
let pp_print_string formatter text = Formats.add formatter text
let pp_print_int formatter n = Formats.add formatter (string_of_int n)
let pp_print_char formatter c = Formats.add formatter (Formats.character c)
let pp_print_bool formatter b = Formats.add formatter (string_of_bool b)
let pp_print_flush formatter () = Formats.flush formatter
let pp_print_newline formatter () = Formats.end_line formatter
let print_string text = pp_print_string std_formatter text
let print_int n = pp_print_int std_formatter n
let print_char c = pp_print_char std_formatter c
let print_bool b = pp_print_bool std_formatter b
let print_flush () = pp_print_flush std_formatter ()
let print_newline () = pp_print_newline std_formatter ()

[@@@lacks "
  pp_open_box open_box pp_close_box close_box pp_open_hbox open_hbox pp_open_vbox open_vbox
  pp_open_hvbox open_hvbox pp_open_hovbox open_hovbox pp_print_substring print_substring
  pp_print_bytes print_bytes pp_print_as print_as pp_print_substring_as print_substring_as
  pp_print_float print_float pp_print_nothing pp_print_space print_space pp_print_cut print_cut
  pp_print_break print_break pp_print_custom_break pp_force_newline force_newline
  pp_print_if_newline print_if_newline pp_infinity pp_set_margin set_margin pp_get_margin get_margin
  pp_set_max_indent set_max_indent pp_get_max_indent get_max_indent check_geometry pp_set_geometry
  set_geometry pp_safe_set_geometry safe_set_geometry pp_update_geometry update_geometry
  pp_get_geometry get_geometry pp_set_max_boxes set_max_boxes pp_get_max_boxes get_max_boxes
  pp_over_max_boxes over_max_boxes pp_open_tbox open_tbox pp_close_tbox close_tbox pp_set_tab
  set_tab pp_print_tab print_tab pp_print_tbreak print_tbreak pp_set_ellipsis_text set_ellipsis_text
  pp_get_ellipsis_text get_ellipsis_text pp_open_stag open_stag pp_close_stag close_stag pp_set_tags
  set_tags pp_set_print_tags set_print_tags pp_set_mark_tags set_mark_tags pp_get_print_tags
  get_print_tags pp_get_mark_tags get_mark_tags pp_set_formatter_out_channel
  set_formatter_out_channel pp_set_formatter_output_functions set_formatter_output_functions
  pp_get_formatter_output_functions get_formatter_output_functions pp_set_formatter_out_functions
  set_formatter_out_functions pp_get_formatter_out_functions get_formatter_out_functions
  pp_set_formatter_stag_functions set_formatter_stag_functions pp_get_formatter_stag_functions
  get_formatter_stag_functions formatter_of_out_channel synchronized_formatter_of_out_channel
  get_std_formatter get_err_formatter formatter_of_buffer stdbuf get_stdbuf str_formatter
  get_str_formatter flush_str_formatter make_formatter make_synchronized_formatter
  formatter_of_out_functions make_symbolic_output_buffer clear_symbolic_output_buffer
  get_symbolic_output_buffer flush_symbolic_output_buffer add_symbolic_output_item
  formatter_of_symbolic_output_buffer pp_print_iter pp_print_list pp_print_array pp_print_seq
  pp_print_text pp_print_option pp_print_result pp_print_either dprintf ifprintf kfprintf kdprintf
  ikfprintf ksprintf kasprintf"]
