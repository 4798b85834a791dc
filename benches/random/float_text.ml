(* Floats to text in every conversion and with every flag, and text to floats. *)

let () = Random.init (int_of_string Sys.argv.(1))
let pick choices = choices.(Random.int (Array.length choices))

let edges =
  [| 0.; infinity; nan; max_float; min_float; epsilon_float; 5e-324; 0.5; 1.5; 2.5; 9.5; 0.05; 0.15; 999999.5;
     0.0001; 0.00001; 0.000099999995; 1e15; 1e16; 1e22; 1e23; 123456789012.; 999999999999.5;
     0x1.fffffffffffffp0; 0x1.08p0; 0x1.18p0; 0x0.8p-1022 |]

let any_float () =
  let magnitude =
    match Random.int 6 with
    | 0 -> pick edges
    | 1 -> Int64.float_of_bits (Random.int64 Int64.max_int)
    | 2 -> float (Random.int 100_000)
    | 3 -> ldexp (float (Random.int 4096)) (-Random.int 14)
    | 4 -> float (Random.int 100_000) /. pick [| 10.; 100.; 1000.; 1e7 |]
    | _ -> Int64.float_of_bits (Random.int64 (Int64.shift_left 1L (1 + Random.int 53)))
  in
  if Random.int 3 = 0 then -.magnitude else magnitude

let plain : (float -> string, unit, string) format array =
  [| "%f"; "%e"; "%E"; "%g"; "%G"; "%F"; "%h"; "%H"; "%#F"; "%+f"; "% e"; "%+G"; "% F"; "%+h"; "% H"; "%+#F";
     "%#f"; "%#g"; "%.0f"; "%.0e"; "%.0g"; "%.0F"; "%.0h"; "%.17g"; "%12f"; "%-12g"; "%012e"; "%+020h" |]

let sized : (int -> int -> float -> string, unit, string) format array =
  [| "%*.*f"; "%*.*e"; "%*.*E"; "%*.*g"; "%*.*G"; "%*.*F"; "%*.*h"; "%*.*H"; "%#*.*F"; "%-*.*f"; "%-*.*h";
     "%0*.*f"; "%0*.*e"; "%0*.*G"; "%0*.*F"; "%0*.*H"; "%+0*.*f"; "% 0*.*g"; "%+0*.*h"; "%-+*.*F";
     "% #0*.*F" |]

let any_digits alphabet most =
  String.init (Random.int most) (fun _ -> alphabet.[Random.int (String.length alphabet)])

let any_text () =
  let sign () = pick [| ""; ""; "-"; "+" |] and decimal = any_digits "00123456789_" in
  match Random.int 6 with
  | 0 ->
    sign () ^ pick [| "nan"; "NaN"; "inf"; "infinity"; "INF"; "infinit"; "."; "e5"; " 1"; "1 "; "0x"; "" |]
  | 1 -> any_digits "0123456789.e-+xp_" 7
  | 2 ->
    let digits = any_digits "0123456789abcdefF8_" in
    Printf.sprintf "%s0x%s.%sp%d" (sign ()) (digits 4) (digits 20) (Random.int 2200 - 1100)
  | 3 -> Printf.sprintf "%s%s.%se%d" (sign ()) (decimal 5) (decimal 30) (Random.int 700 - 350)
  | 4 -> Printf.sprintf "%s%s.%s" (sign ()) (decimal 20) (decimal 20)
  | _ -> Printf.sprintf "%.*e" (Random.int 25) (any_float ())

let () =
  for _ = 1 to 2000 do
    let x = any_float () in
    let precision = if Random.int 100 = 0 then 1090 + Random.int 20 else Random.int 24 - 3 in
    Printf.printf "%f %.2f %8.3e %-10g| %+010.1f %F %h %s\n" x x x x x x x (string_of_float x);
    print_endline (Printf.sprintf (pick plain) x);
    print_endline (Printf.sprintf (pick sized) (Random.int 50 - 20) precision x);
    let text = any_text () in
    match float_of_string text with
    | x -> Printf.printf "%S is %h\n" text x
    | exception Failure message -> Printf.printf "%S: %s\n" text message
  done
