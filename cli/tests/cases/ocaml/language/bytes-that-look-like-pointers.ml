(* run: *)
(* expect: true *)
(* Each word of these strings is a multiple of 8 or a header, which a collector that scanned them would follow. *)
let word i =
  let bytes = Bytes.make (24 + (i mod 9)) '\000' in
  Bytes.set_int64_le bytes 0 (Int64.of_int (0x7f0000000000 + (8 * i)));
  Bytes.set_int64_le bytes 8 (Int64.of_int ((i lsl 32) lor 6));
  Bytes.set_int64_le bytes 16 (Int64.of_int (8 * i));
  bytes

let () =
  let kept = Array.init 20 (fun i -> (word i, [ float i ])) in
  for i = 20 to 199 do
    kept.(i mod 20) <- (word i, [ float i ])
  done;
  let is_intact (bytes, number) = bytes = word (truncate (List.hd number)) in
  print_endline (string_of_bool (Array.for_all is_intact kept))
