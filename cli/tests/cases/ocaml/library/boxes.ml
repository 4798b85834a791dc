(* run: *)
(* expect: [1000; 2000; 3000; 4000] *)
(* expect: [1000; *)
(* expect: _2000; *)
(* expect: _3000; *)
(* expect: _4000; *)
(* expect: ] *)
(* expect: [1000; 2000; 3000; *)
(* expect: _4000] *)
(* expect: name   value *)
(* expect: x      1 *)
(* expect: <b>shown .</b> *)
(* expect: (two)( )(words)( *)
(* expect: )left open *)
(* expect: __at exit *)
(* expect: __end *)
(* quiet: *)
open Format

let numbers = pp_print_list ~pp_sep:(fun f () -> fprintf f ";@ ") pp_print_int
let trailing = pp_print_custom_break ~fits:("", 0, "") ~breaks:(";", -1, "")

let () =
  let out_indent count = Stdlib.print_string (String.make count '_') in
  set_formatter_out_functions { (get_formatter_out_functions ()) with out_indent };
  set_margin 20;
  List.iter
    (fun kind -> printf "@[<%s 1>[%a%t]@]@." kind numbers [ 1000; 2000; 3000; 4000 ] trailing)
    [ "h"; "hv"; "hov" ];
  open_tbox ();
  printf "%tname   %tvalue" (fun _ -> set_tab ()) (fun _ -> set_tab ());
  List.iter (fun cell -> print_tab (); print_string cell) [ "x"; "1" ];
  print_newline ();
  set_tags true;
  set_max_boxes 3;
  printf "@{<b>@[shown @[hidden@]@]@}@.";
  let f = make_formatter (fun text from count -> Printf.printf "(%s)" (String.sub text from count)) ignore in
  fprintf f "@[<h>%a@]@." pp_print_text "two words";
  printf "@[<v 2>left open@,at exit@\nend@<0>%s" "\n"
