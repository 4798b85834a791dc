(* run: *)
(* expect: abcdef|\255\254abcf|1650589439 *)
(* expect: index out of bounds *)
(* expect: String.fill / Bytes.fill *)
(* expect: A B C $d \226\130\172A B C $d \226\130|20AC|FFFD|D800 is not a Unicode scalar value *)
(* expect: a|b|.d|'it'\\''s' *)
(* quiet: *)
let show texts = print_endline (String.concat "|" (List.map String.escaped texts))
let failure f = match f () with _ -> "nothing" | exception Invalid_argument message -> message

let () =
  let text = "abcdef" in
  let b = Bytes.of_string text in
  Bytes.blit b 0 b 2 3;
  Bytes.set (Bytes.trim b) 0 '?';
  Bytes.set_int16_be b 0 (-2);
  show [ text; Bytes.to_string b; Int32.to_string (Bytes.get_int32_le b 0) ];
  show [ failure (fun () -> Bytes.set_int64_le b 0 0L) ];
  show [ failure (fun () -> BytesLabels.fill b ~len:7 ~pos:0 'x') ];
  let buffer = Buffer.create 1 in
  Buffer.add_substitute buffer String.uppercase_ascii "$a ${b c} \\$d ";
  Buffer.add_utf_8_uchar buffer (Uchar.of_int 0x20ac);
  Buffer.add_buffer buffer buffer;
  Buffer.truncate buffer 23;
  let cut = Buffer.contents buffer in
  let decode i = Printf.sprintf "%X" (Uchar.to_int (Uchar.utf_decode_uchar (String.get_utf_8_uchar cut i))) in
  show [ cut; decode 9; decode 21; failure (fun () -> Uchar.of_int 0xd800) ];
  show Filename.[ dirname "a//b/"; basename "a//b/"; extension "a.b/.c.d"; quote "it's" ]
