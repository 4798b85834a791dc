(* run: *)
(* expect: -9223372036854775808 -8112045200166370580 -9223372036854775808 *)
(* expect: -1317624576693539401 -8 6148914691236517205 9223372036854775807 *)
(* expect: -4611686018427387904 -1 9223372036854775805 6000000000000000000 *)
(* expect: -9223372036854775808 no -1 no *)
(* expect: -2147483648 131073 2147483647 15 *)
(* expect: 1036831949 1 -8388608 *)
(* expect: -2147483648 no -1 no *)
(* expect: 1.5 *)
(* quiet: *)
let line texts = print_endline (String.concat " " texts)
let read parse show texts = line (List.map (fun text -> Option.fold ~none:"no" ~some:show (parse text)) texts)

let () =
  let open Int64 in
  let all numbers = line (List.map to_string numbers) in
  all [ succ max_int; mul 0x1234_5678_9abc_def1L (-0xfedc_ba98_7654L); div min_int (-1L) ];
  all [ div max_int (-7L); rem min_int 10L; unsigned_div (-1L) 3L; unsigned_rem (-1L) min_int ];
  all [ shift_left 3L 62; shift_right (-5L) 33; shift_right_logical (-5L) 1; of_float 6e18 ];
  read of_string_opt to_string [ "-9223372036854775808"; "9223372036854775808"; "0xffffffffffffffff"; "0b" ]

let () =
  let open Int32 in
  let all numbers = line (List.map to_string numbers) in
  all [ succ max_int; mul 65537l 65537l; unsigned_div (-1l) 2l; shift_right_logical (-1l) 28 ];
  all [ bits_of_float 0.1; bits_of_float 1e-45; bits_of_float (-1e39) ];
  read of_string_opt to_string [ "-2147483648"; "2147483648"; "0u4294967295"; "0x1_0000_0000" ];
  print_endline
    (try to_string (rem one zero) with Division_by_zero -> string_of_float (float_of_bits 0x3fc00000l))
