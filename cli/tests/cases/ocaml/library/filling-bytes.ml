(* run: *)
(* expect: ..........., ..x........, ..xx......., ..xxx......, ..xxxxxxx.. *)
(* expect: |a|aa|aaaaa|AAA *)
let filled count =
  let bytes = Bytes.make 11 '.' in
  Bytes.fill bytes 2 count 'x';
  Bytes.to_string bytes

let () = print_endline (String.concat ", " (List.map filled [ 0; 1; 2; 3; 7 ]))

(* A store keeps the lowest eight bits. *)
let wide = String.init 3 (fun i -> Char.unsafe_chr (65 + (256 * (i - 1))))
let () = print_endline (String.concat "|" (List.map (fun n -> String.make n 'a') [ 0; 1; 2; 5 ] @ [ wide ]))
