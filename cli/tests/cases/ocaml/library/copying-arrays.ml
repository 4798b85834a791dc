(* run: *)
(* expect: 0 0 1 2 4 | 1 2 4 2 4 |  | 2 4 1 2 4 2 4 *)
(* expect: 1499500000 *)
let show a = String.concat " " (List.map string_of_int (Array.to_list a))

let () =
  let up = Array.init 5 Fun.id in
  Array.blit up 0 up 1 3;
  let down = Array.copy up in
  Array.blit down 2 down 0 3;
  Array.blit [||] 0 down 5 0;
  print_endline (String.concat " | " (List.map show [ up; down; Array.sub up 5 0; Array.append (Array.sub down 3 2) down ]))

(* New blocks are copied into an old array, which alone keeps them alive. *)
let () =
  let old = Array.make 1000 (ref 0) and sum = ref 0 in
  for round = 1 to 1000 do
    Array.blit (Array.init 1000 (fun i -> ref (i + (2 * round) - 1))) 0 old 0 1000;
    ignore (List.init 3000 Fun.id);
    Array.iter (fun cell -> sum := !sum + !cell) old
  done;
  print_endline (string_of_int !sum)
