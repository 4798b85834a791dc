(* run: *)
(* expect: log: a   |+0042|0xff|'\n'|% *)
(* expect: log:     3.14|ffffffff|-9223372036854775808|18446744073709551615 *)
(* expect: log: <10> %s%f *)
(* expect: nothing yet *)
(* expect: reused, 1 *)
(* expect: reused, 2 *)
(* expect: buffer! true *)
(* quiet: *)
let log format = Printf.ksprintf print_endline ("log: " ^^ format)

let () =
  log "%-4s|%+05d|%#x|%C|%%" "a" 42 255 '\n';
  log "%*.*f|%lx|%Ld|%Lu" 8 2 3.14159 (-1l) Int64.min_int (-1L);
  log "%(%d%) %{%s%g%}" "<%o>" 8 "%S%e";
  let pair = (if true then Printf.printf else Printf.eprintf) "%s, %d\n" "reused" in
  print_endline "nothing yet";
  pair 1;
  pair 2;
  Printf.ifprintf stdout "%d%t" 1 (fun _ -> assert false);
  let buffer = Buffer.create 8 in
  Printf.bprintf buffer "%a!" Buffer.add_string "buffer";
  Format.kasprintf print_endline "%s %t" (Buffer.contents buffer) (Format.dprintf "@[%b@]" true)
