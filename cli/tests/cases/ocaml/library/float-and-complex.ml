(* run: *)
(* expect: -0. nan 2. -3. 2. 2.22044604925e-16 3.14159265359 *)
(* expect: 0. 1. 2. 3. *)
(* expect: Float.Array.sub *)
(* expect: 0. 1. *)
(* expect: 0.44 0.08 *)
(* quiet: *)
let line xs = print_endline (String.concat " " (List.map string_of_float xs))

let () =
  line Float.[ min 0. (-0.); max 1. nan; min_num nan 2.; round (-2.5); trunc 2.7; succ 1. -. 1.; pi ];
  let a = Float.Array.init 4 (fun i -> float (3 - i)) in
  Float.ArrayLabels.sort ~cmp:Float.compare a;
  line (Float.Array.to_list a);
  (try ignore (Float.Array.sub a 3 2) with Invalid_argument message -> print_endline message);
  let open Complex in
  List.iter (fun z -> line [ z.re; z.im ]) [ sqrt (neg one); div { re = 1.; im = 2. } { re = 3.; im = 4. } ]
