(* run: *)
(* expect: zero known known nan other *)
(* expect: 0.3 0.333333333333 1.18059162072e+21 -inf 4.61168601843e+18 1.5 *)
(* expect: 0 1 0 0 0 0 0 1 0 0 0 0 1 0 0 1 0 1 *)
(* expect: 0 -1 0 -2 *)
(* expect: nan -1. 0.5 2. nan nan *)
(* expect: 5 1.500e+00   0.2 100. 0x1.999999999999ap-4 *)
type point = { x : float; mutable y : float }

let describe = function 0. -> "zero" | 1.5 | -2.5e1 -> "known" | x when x <> x -> "nan" | _ -> "other"
let tests a b = List.map (fun holds -> if holds then "1" else "0") [ a = b; a <> b; a < b; a <= b; a > b; a >= b ]
let line words = print_endline (String.concat " " words)

let () =
  line (List.map describe [ -0.; 0x1.8p0; -25.; nan; 1_000.5 ]);
  line (List.map string_of_float [ 0.1 +. 0.2; 1. /. 3.; 2. ** 70.; -.infinity; float max_int; mod_float 7.5 2. ]);
  line (tests nan nan @ tests [ 1.; nan ] [ 1.; nan ] @ tests (Some 0.) (Some (-0.)));
  line (List.map string_of_int [ compare nan nan; compare nan neg_infinity; compare 0. (-0.); truncate (-2.9) ]);
  line (List.map string_of_float (List.sort compare [ 2.; nan; -1.; 0.5 ] @ [ min 1. nan; max 1. nan ]));
  let p = { x = 3.; y = 0. } and row = Array.make 2 0.5 in
  p.y <- 4.;
  row.(1) <- row.(0) *. p.x;
  Printf.printf "%g %.3e %5.1f %F %h\n" (hypot p.x p.y) row.(1) 0.25 100. 0.1
