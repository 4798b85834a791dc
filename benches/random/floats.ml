(* Every function on floats, on ordinary and special values. Results are printed as bits. *)

let () = Random.init (int_of_string Sys.argv.(1))
let pick choices = choices.(Random.int (Array.length choices))

let special =
  [| 0.; -0.; 1.; -1.; 0.5; -0.5; 2.; 2.5; 10.; nan; -.nan; Float.signaling_nan; Float.quiet_nan; infinity;
     neg_infinity; max_float; -.max_float; min_float; epsilon_float; 5e-324; -5e-324; Float.pi; 0x1p52;
     0x1p53; 0x1p62; -0x1p62; 0x1p63; 0.4999999999999994; 709.8; -745.2; Float.zero; Float.one;
     Float.minus_one; Float.infinity; Float.neg_infinity; Float.nan; Float.max_float; Float.min_float;
     Float.epsilon |]

let any () =
  match Random.int 7 with
  | 0 | 1 -> pick special
  | 2 -> Int64.float_of_bits (Random.bits64 ())
  | 3 -> float (Random.int 41 - 20) /. 2.
  | 4 -> Random.float 2. -. 1.
  | _ -> ldexp (Random.float 2. -. 1.) (Random.int 80 - 15)

let show x = Printf.printf "%Lx " (Int64.bits_of_float x)
let show_pair (x, y) = show x; show y
let show_int = Printf.printf "%d "
let show_bool b = print_string (if b then "T " else "F ")
let attempt f = try f () with e -> print_string (Printexc.to_string e ^ " ")

(* Where several NaNs meet, the one that comes out depends on how a C compiler ordered the operands. *)
let show_any_nan x = show (if Float.is_nan x then nan else x)
let show_result operands = if List.length (List.filter Float.is_nan operands) > 1 then show_any_nan else show

let class_name = function
  | FP_normal -> "normal" | FP_subnormal -> "subnormal" | FP_zero -> "zero" | FP_infinite -> "infinite"
  | Float.FP_nan -> "nan"

let one_operand x =
  List.iter (fun f -> show (f x))
    [ Fun.id; ( ~-. ); ( ~+. ); abs_float; sqrt; exp; expm1; log1p; cos; sin; tan; acos; asin; atan;
      cosh; sinh; tanh; acosh; asinh; atanh; ceil; floor ];
  List.iter (fun f -> show (f x))
    Float.[ neg; abs; succ; pred; sqrt; exp; exp2; expm1; log1p; cos; sin; tan; acos; asin; atan; cosh; sinh;
            tanh; acosh; asinh; atanh; erf; erfc; trunc; round; ceil; floor ];
  (* C libraries differ in the sign of these NaNs, and in the last digit of a cube root. *)
  List.iter (fun f -> show_any_nan (f x)) [ log; log10; Float.log; Float.log2; Float.log10 ];
  Printf.printf "%lx " (Int32.bits_of_float (Float.cbrt x));
  List.iter (fun f -> show_bool (f x)) Float.[ is_finite; is_infinite; is_nan; is_integer; sign_bit ];
  List.iter (fun f -> show_int (f x))
    [ truncate; int_of_float; Float.to_int; Int.of_float; Float.hash; Float.seeded_hash 7 ];
  List.iter (fun f -> let fraction, whole = f x in show fraction; show_any_nan whole) [ modf; Float.modf ];
  List.iter (fun f -> let fraction, power = f x in show fraction; show_int power) [ frexp; Float.frexp ];
  let power = pick [| Random.int 20 - 10; Random.int 4400 - 2200 |] in
  List.iter (fun f -> show (f x power)) [ ldexp; Float.ldexp ];
  let n = Int64.to_int (Random.bits64 ()) asr Random.int 63 in
  List.iter (fun f -> show (f n)) [ float; float_of_int; Float.of_int; Int.to_float ];
  List.iter (Printf.printf "%s ")
    [ string_of_float x; Float.to_string x; class_name (classify_float x);
      class_name (Float.classify_float x) ];
  print_float x;
  print_string
    (match x with
     | 0. -> " zero" | 1. | -1. -> " unit" | 0x1p-1 -> " half" | 2.5e0 | 1_0. -> " listed"
     | _ when x <> x -> " nan" | _ -> " other")

let two_operands x y =
  List.iter (fun f -> show_result [ x; y ] (f x y))
    ([ ( +. ); ( -. ); ( *. ); ( /. ); ( ** ); mod_float; atan2; hypot; copysign ]
     @ Float.[ add; sub; mul; div; pow; rem; atan2; hypot; copy_sign; next_after ]);
  List.iter (show_result [ x; y ]) [ x +. y; x -. y; x *. y; x /. y; -.x ];
  List.iter (fun f -> show (f x y)) [ min; max; Float.min; Float.max; Float.min_num; Float.max_num ];
  List.iter (fun f -> show_pair (f x y)) Float.[ min_max; min_max_num ];
  let z = any () in
  show_result [ x; y; z; x *. y ] (Float.fma x y z);
  show_any_nan ((x *. y) +. z);
  show_int (Float.compare x y);
  List.iter show_bool [ Float.equal x y; x = y; x <> y; x < y; x <= y; x > y; x >= y ];
  print_string (match x, Some y with 0., Some 0. -> "both" | -0., _ | _, Some 1. -> "one" | _ -> "neither")

type flat = { first : float; second : float }
type mixed = { weight : float; count : int }
type shape = Dot | Circle of float | Box of float * float

let relate a b =
  show_int (compare a b);
  List.iter show_bool [ a = b; a <> b; a < b; a <= b; a > b; a >= b ];
  List.iter show_bool [ a = a; a <= a; min a b == a; max a b == a ];
  show_int (compare a a)

let comparisons () =
  let few () = pick [| 0.; -0.; 1.; nan; -.nan; neg_infinity |] in
  let twice make = relate (make ()) (make ()) in
  let list () = List.init (Random.int 3) (fun _ -> few ()) in
  twice (fun () -> (few (), few ()));
  twice (fun () -> (Random.int 2, few (), Random.int 2));
  twice (fun () -> few () :: list ());
  twice (fun () -> Array.of_list (few () :: list ()));
  twice (fun () -> Float.Array.of_list (few () :: list ()));
  twice (fun () -> { first = few (); second = few () });
  twice (fun () -> { weight = few (); count = Random.int 2 });
  twice (fun () -> ref (pick [| Dot; Circle (few ()); Box (few (), few ()) |]));
  let x = few () and xs = list () @ list () in
  List.iter show_bool
    [ List.mem x xs; Array.mem x (Array.of_list xs); List.mem_assoc x (List.combine xs xs) ];
  List.iter show (List.sort compare xs @ List.sort_uniq Float.compare xs)

let numeral () =
  let digits alphabet most =
    String.init (Random.int most) (fun _ -> alphabet.[Random.int (String.length alphabet)])
  in
  let exponent marks most =
    pick [| ""; pick marks ^ pick [| ""; "-"; "+" |] ^ string_of_int (Random.int most) |]
  in
  let point alphabet = pick [| ""; "." ^ digits alphabet 25 |] in
  let decimal = "00123456789_" and hexadecimal = "0000189aFf_" in
  let body =
    match Random.int 8 with
    | 0 ->
      pick [| "nan"; "NaN"; "inf"; "Infinity"; "infinit"; "i_nf"; "1e9999999999"; "0x1p9999999999" |]
    | 1 -> digits "01._eExXpP+- " 6
    | 2 -> Printf.sprintf "%.17g" (any ())
    | 3 -> Printf.sprintf "%h" (any ())
    | 4 | 5 ->
      pick [| "0x"; "0X" |] ^ digits hexadecimal 20 ^ point hexadecimal ^ exponent [| "p"; "P" |] 1150
    | _ -> digits decimal 25 ^ point decimal ^ exponent [| "e"; "E" |] 350
  in
  pick [| ""; ""; ""; ""; "-"; "-"; "+"; " "; "_" |] ^ body
  ^ if Random.int 12 = 0 then digits " e.f\000" 2 else ""

let parsing () =
  let text = numeral () in
  Printf.printf "%S " text;
  List.iter (fun f -> attempt (fun () -> show (f text))) [ float_of_string; Float.of_string ];
  List.iter (fun f -> Option.iter show (f text)) [ float_of_string_opt; Float.of_string_opt ]

let complex () =
  let open Complex in
  let number () = if Random.int 20 = 0 then pick [| zero; one; i |] else { re = any (); im = any () } in
  let show_complex z = show_any_nan z.re; show_any_nan z.im in
  let a = number () and b = number () in
  List.iter (fun f -> show_complex (f a)) [ neg; conj; inv; sqrt; exp; log ];
  List.iter (fun f -> show_complex (f a b)) [ add; sub; mul; div; pow ];
  List.iter (fun f -> show_any_nan (f a)) [ norm; norm2; arg ];
  show_complex (polar a.re a.im)

let arrays () =
  let module A = Float.Array in
  let module L = Float.ArrayLabels in
  let small () = Random.int 7 - 1 in
  let element _ = pick [| nan; 0.; -0.; float (small ()); Random.float 1. |] in
  let fresh () = A.init (Random.int 12) element in
  let a = fresh () and b = fresh () and i = small () and j = small () and x = pick [| nan; 0.; 1. |] in
  let seen x = show x; x and all = A.iter show in
  let cmp x y = compare (seen x) (seen y) in
  attempt (fun () ->
    match Random.int 16 with
    | 0 -> all (A.make i x); show_int (A.length (A.create j))
    | 1 -> all (L.init i ~f:(fun k -> seen (float k)))
    | 2 -> Array.iter all (L.make_matrix ~dimx:i ~dimy:j x)
    | 3 -> Array.iter all (L.init_matrix ~dimx:i ~dimy:j ~f:(fun r c -> seen (float ((10 * r) + c))))
    | 4 -> all (A.concat [ A.append a b; A.copy a; L.sub b ~pos:i ~len:j ])
    | 5 -> L.fill a ~pos:i ~len:j x; A.set a j (A.get b i)
    | 6 -> L.blit ~src:(pick [| a; b |]) ~src_pos:i ~dst:a ~dst_pos:j ~len:(small ())
    | 7 -> L.iter2 ~f:(fun x y -> show_pair (x, y)) a (pick [| a; b |])
    | 8 -> all (L.map2 ~f:(fun x y -> max (seen x) y) a (pick [| a; b |]))
    | 9 -> List.iter show_bool [ L.mem x ~set:a; L.mem_ieee x ~set:a; L.exists ~f:(fun y -> seen y > x) a ]
    | 10 -> L.sort ~cmp a; L.stable_sort ~cmp b; all b
    | 11 -> L.shuffle ~rand:(fun n -> show_int n; Random.int (n + 1)) a
    | 12 ->
      all (L.map_from_array ~f:seen (L.map_to_array ~f:seen (L.map ~f:seen a))); L.map_inplace ~f:seen a
    | 13 -> show (L.fold_left ~f:max ~init:x a); show (L.fold_right ~f:(fun y -> min (seen y)) a ~init:x)
    | 14 ->
      Option.iter show_int (L.find_index ~f:(fun y -> seen y = x) a); show_bool (L.for_all ~f:(( <> ) x) a)
    | _ -> List.iter show (A.to_list (A.of_seq (A.to_seq a))); L.iteri ~f:(fun k _ -> show_int k) b);
  all a

let () =
  let line f = f (); print_newline () in
  Array.iter (fun x -> line (fun () -> one_operand x)) special;
  for _ = 1 to 500 do
    line (fun () -> one_operand (any ()));
    line (fun () -> two_operands (any ()) (any ()));
    List.iter line [ comparisons; parsing; parsing; complex; arrays ]
  done
