(* Buffer, with several buffers that grow, shrink and are added to each other. *)

let () = Random.init (int_of_string Sys.argv.(1))
let pick choices = choices.(Random.int (Array.length choices))

let made_of alphabet most =
  String.init (Random.int (most + 1)) (fun _ -> alphabet.[Random.int (String.length alphabet)])

let text () = made_of "abc\000\255" (pick [| 3; 3; 10; 70 |])
let place () = if Random.int 20 = 0 then pick [| max_int; min_int |] else Random.int 12 - 1

let rec uchar () =
  let n = Random.int (pick [| 0x100; 0x1000; 0x11000; 0x110000 |]) in
  if Uchar.is_valid n then Uchar.of_int n else uchar ()

let string s = Printf.printf "%S " s
let buffers = Array.init 3 (fun _ -> Buffer.create (pick [| -1; 0; 1; 5; 100_000 |]))

let operations b other i j =
  let open Buffer in
  (* The callback sees what has been added so far, and adds to it. *)
  let variable name = string name; print_int (length b); add_char b '!'; String.uppercase_ascii name in
  [| (fun () -> add_char b (Char.chr (Random.int 256)));
     (fun () -> add_string b (text ()); add_bytes b (Bytes.of_string (text ())));
     (fun () -> add_substring b (text ()) i j);
     (fun () -> add_subbytes b (Bytes.of_string (text ())) i j);
     (fun () -> add_buffer b other);
     (fun () -> add_substitute b variable (made_of "$$$\\a_1.(){}" 12));
     (fun () -> (pick [| add_utf_8_uchar; add_utf_16le_uchar; add_utf_16be_uchar |]) b (uchar ()));
     (fun () -> (pick [| add_uint8; add_int8; add_uint16_ne; add_uint16_be |]) b (Random.bits ()));
     (fun () -> (pick [| add_uint16_le; add_int16_ne; add_int16_be; add_int16_le |]) b (-Random.bits ()));
     (fun () -> (pick [| add_int32_ne; add_int32_be; add_int32_le |]) b (Random.bits32 ()));
     (fun () -> (pick [| add_int64_ne; add_int64_be; add_int64_le |]) b (Random.bits64 ()));
     (fun () -> add_seq b (String.to_seq (text ())));
     (fun () -> add_channel b stdin (min i 0));
     (fun () -> string (sub b i j));
     (fun () -> Printf.printf "%C " (nth b i));
     (fun () -> let into = Bytes.make 9 '.' in blit b i into (place ()) j; string (Bytes.to_string into));
     (fun () -> let copy = to_bytes b in Bytes.fill copy 0 (Bytes.length copy) '.');
     (fun () -> Seq.iter (fun (k, c) -> Printf.printf "%d%C" k c) (Seq.take 3 (to_seqi b)));
     (fun () -> string (contents (of_seq (to_seq b))));
     (fun () -> output_buffer stdout b);
     (fun () -> Out_channel.output_substring Out_channel.stdout (contents b) i j);
     (fun () -> truncate b i);
     (fun () -> (pick [| clear; reset |]) b) |]

let () =
  for _ = 1 to 5000 do
    let b = pick buffers and other = pick buffers and i = place () and j = place () in
    (try pick (operations b other i j) () with Invalid_argument message -> string message);
    Printf.printf "%d %S\n" (Buffer.length b) (Buffer.contents b);
    if Buffer.length b > 200 then Buffer.clear b
  done
