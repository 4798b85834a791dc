(* String, Bytes, Char, Uchar, their labelled forms and Filename, with positions near the ends. *)

let () = Random.init (int_of_string Sys.argv.(1))
let pick choices = choices.(Random.int (Array.length choices))

let made_of alphabet most =
  String.init (Random.int (most + 1)) (fun _ -> alphabet.[Random.int (String.length alphabet)])

let text () = made_of (pick [| "ab"; "aZ, "; " \t\n\r\011\012x"; "a\"'\\\b\000\127\200\255" |]) 10
let character () = if Random.int 4 = 0 then Char.chr (Random.int 256) else pick [| 'a'; 'b'; ','; ' ' |]
let place () = if Random.int 20 = 0 then pick [| max_int; min_int; max_int - 1; -2 |] else Random.int 9 - 1

let encoded () =
  let utf_8 = "a\x80\x8f\x90\x9f\xa0\xbf\xc1\xc2\xdf\xe0\xe1\xed\xf0\xf4\xf5" in
  made_of (pick [| utf_8; "\xd7\xd8\xdb\xdc\xdf\xe0" |]) 6

let code () =
  pick [| 0; 0x80; 0x100; 0x800; 0xd800; 0xe000; 0x10000; 0x110000; Random.int 0x110000 |] - Random.int 2

let rec uchar () = let n = code () in if Uchar.is_valid n then Uchar.of_int n else uchar ()

let int n = Printf.printf "%d " n
let bool b = Printf.printf "%b " b
let char c = Printf.printf "%C " c
let string s = Printf.printf "%S " s
let bytes b = string (Bytes.to_string b)
let int32 n = Printf.printf "%ld " n
let int64 n = Printf.printf "%Ld " n
let option show = function Some x -> show x | None -> print_string "None "
let pair (i, c) = int i; char c

let decoded d =
  bool (Uchar.utf_decode_is_valid d);
  int (Uchar.utf_decode_length d);
  int (Uchar.to_int (Uchar.utf_decode_uchar d))

let next c = char c; Char.chr ((Char.code c + 1) land 255)
let is wanted c = char c; c = wanted

let strings s t c i j =
  let open String in
  let fresh result = string result; bool (result <> "" && result == s) in
  [| (fun () -> string (make (min i 99) c));
     (fun () -> string (init (min i 99) (fun k -> int k; c)));
     (fun () -> fresh (sub s i j));
     (fun () -> fresh (concat t (List.init (j land 3) (fun _ -> s))); fresh (cat s t));
     (fun () -> bool (equal s t); int (compare s t); int (hash s); int (seeded_hash i s));
     (fun () -> bool (starts_with ~prefix:t s); bool (ends_with ~suffix:t s));
     (fun () -> bool (starts_with ~prefix:s (s ^ t)); bool (ends_with ~suffix:t (s ^ t)));
     (fun () -> bool (contains s c); bool (contains_from s i c));
     (fun () -> bool (rcontains_from s i c));
     (fun () -> List.iter fresh (split_on_char c s));
     (fun () -> fresh (map next s); fresh (mapi (fun k c -> int k; next c) s));
     (fun () -> int (fold_left (fun n c -> char c; n + 1) 0 s));
     (fun () -> int (fold_right (fun c n -> char c; n + 1) s 0));
     (fun () -> bool (for_all (is c) s); bool (exists (is c) s));
     (fun () -> List.iter (fun f -> fresh (f s)) [ trim; escaped; uppercase_ascii; lowercase_ascii ]);
     (fun () -> fresh (capitalize_ascii s); fresh (uncapitalize_ascii s));
     (fun () -> iter char s; iteri (fun k c -> pair (k, c)) s);
     (fun () -> option int (index_opt s c); option int (rindex_opt s c); int (index s c); int (rindex s c));
     (fun () -> option int ((pick [| index_from_opt; rindex_from_opt |]) s i c));
     (fun () -> int ((pick [| index_from; rindex_from |]) s i c));
     (fun () -> Seq.iter pair (to_seqi s); string (of_seq (Seq.map next (to_seq (concat t [ s; s; s; s ])))));
     (fun () -> let b = to_bytes t in blit s i b (j / 2) (j / 3); string (of_bytes b); string t);
     (fun () -> int ((pick [| get_uint8; get_int8; get_uint16_ne; get_uint16_be; get_uint16_le |]) s i));
     (fun () -> int ((pick [| get_int16_ne; get_int16_be; get_int16_le |]) s i));
     (fun () -> int32 ((pick [| get_int32_ne; get_int32_be; get_int32_le |]) s i));
     (fun () -> int64 ((pick [| get_int64_ne; get_int64_be; get_int64_le |]) (s ^ t) i)) |]

let byte_sequences s t c i j =
  let open Bytes in
  let b = of_string s and other = of_string t in
  let fresh result = bytes result; bool (length result > 0 && result == b) in
  let changing f () = Fun.protect ~finally:(fun () -> bytes b; string s) f in
  [| (fun () -> List.iter (fun f -> fresh (f b)) [ copy; trim; escaped; unsafe_escape; capitalize_ascii ]);
     (fun () -> fresh (sub b i j); string (sub_string b i j));
     (fun () -> fresh (concat other [ b ]); fresh (cat b empty); List.iter fresh (split_on_char c b));
     (fun () -> int (length (create (min i 99))); int (compare b other); bool (starts_with ~prefix:other b));
     (fun () ->
       let result = extend b (i - 3) (j - 3) in
       (* The new bytes are not set. *)
       int (length result);
       iteri (fun k c -> if k >= i - 3 && k - (i - 3) < length b then char c) result);
     changing (fun () -> fill b i j c);
     changing (fun () -> set b i c; char (get b j));
     changing (fun () -> blit b i b j (Random.int 5));
     changing (fun () -> blit_string t i b j (Random.int 3));
     changing (fun () -> let seq = to_seq b in fill b 0 (length b / 2) c; Seq.iter char seq);
     changing (fun () -> (pick [| set_uint8; set_int8; set_uint16_ne; set_uint16_be |]) b i (Random.bits ()));
     changing (fun () -> (pick [| set_uint16_le; set_int16_ne; set_int16_be; set_int16_le |]) b i (-code ()));
     changing (fun () -> (pick [| set_int32_ne; set_int32_be; set_int32_le |]) b i (Random.bits32 ()));
     changing (fun () -> (pick [| set_int64_ne; set_int64_be; set_int64_le |]) b (i / 3) (Random.bits64 ()));
     changing (fun () ->
       int ((pick [| set_utf_8_uchar; set_utf_16be_uchar; set_utf_16le_uchar |]) b i (uchar ()))) |]

let unicode _ _ c i _ =
  let s = encoded () and u = uchar () in
  let scalar u = int (Uchar.to_int u) in
  [| (fun () -> string s; decoded (String.get_utf_8_uchar s (i / 3)));
     (fun () -> string s; decoded ((pick String.[| get_utf_16be_uchar; get_utf_16le_uchar |]) s (i / 2)));
     (fun () -> String.(bool (is_valid_utf_8 s); bool (is_valid_utf_16be s); bool (is_valid_utf_16le s)));
     (fun () -> Bytes.(let b = make 4 'a' in int (set_utf_8_uchar b 0 u); decoded (get_utf_8_uchar b 0)));
     (fun () -> scalar (Uchar.succ u); scalar (Uchar.pred u); scalar (Uchar.of_int (code ())));
     (fun () -> bool (Uchar.is_char u); scalar (Uchar.of_char c); char (Uchar.to_char u));
     (fun () -> int (Uchar.compare u (uchar ())); int (Uchar.hash u); int (Uchar.utf_16_byte_length u));
     (fun () -> string (Char.escaped c); char (Char.uppercase_ascii c); char (Char.lowercase_ascii c));
     (fun () ->
       Char.(int (compare c 'b'); int (hash c); int (seeded_hash i c); char (chr (Uchar.to_int u)))) |]

let labelled s t c i j =
  let module S = StringLabels in
  let module B = BytesLabels in
  let b = B.of_string s in
  [| (fun () -> string (S.concat ~sep:t (S.split_on_char ~sep:c s)); string (S.sub ~len:j ~pos:i s));
     (fun () -> string (S.map ~f:next s); int (S.fold_right s ~init:0 ~f:(fun c n -> char c; n + 1)));
     (fun () -> bool (S.exists ~f:(is c) s); bool (S.ends_with ~suffix:t s); S.iteri s ~f:(fun k _ -> int k));
     (fun () -> S.blit ~dst:b ~src:t ~len:1 ~src_pos:i ~dst_pos:j; bytes b);
     (fun () -> B.fill b ~len:i ~pos:j c; bytes (B.extend b ~right:(-1) ~left:0));
     (fun () -> B.blit ~src:b ~dst:b ~len:2 ~src_pos:i ~dst_pos:j; string (B.sub_string b ~pos:1 ~len:i)) |]

let file_names _ _ _ _ _ =
  let open Filename in
  let name = made_of "a./" 7 and other = made_of "a./' " 2 in
  let maybe () = pick [| None; Some name; Some other |] in
  string name;
  [| (fun () -> string (basename name); string (dirname name); string (concat name other));
     (fun () -> bool (is_relative name); bool (is_implicit name); string (quote other));
     (fun () -> string (extension name); string (remove_extension name); string (chop_extension name));
     (fun () -> option string (chop_suffix_opt ~suffix:other name); string (chop_suffix name other));
     (fun () ->
       let stdin = maybe () and stdout = maybe () and stderr = maybe () in
       string (quote_command name ?stdin ?stdout ?stderr [ other; name ])) |]

let groups = [| strings; strings; strings; byte_sequences; byte_sequences; unicode; labelled; file_names |]

let () =
  for _ = 1 to 6000 do
    let s = text () and t = text () and c = character () and i = place () and j = place () in
    let tests = pick groups s t c i j in
    let chosen = Random.int (Array.length tests) in
    Printf.printf "%d %S %S %C %d %d: " chosen s t c i j;
    (try tests.(chosen) () with Invalid_argument message -> string message | Not_found -> string "Not_found");
    print_char '\n'
  done
