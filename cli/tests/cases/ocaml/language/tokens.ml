(* run: *)
(* expect: 9 -9 7 2 *)
(* expect: \d+ C:\users\other \x \1 a\b *)
(* expect: 6 minus one *)
(* expect: other.ml 11 *)
(* quiet: *)

(* A comment has strings, "*)" and {|*)|}, and characters: '"'. It's fine. (* So it nests. *) *)
let () =
  let nested = 1 :: [] [@a] :: [] in
  Printf.printf "%d %d %d %d\n" (1 + 2 [@foo] * 3) (1 - 4 [@a] [@b] * 3) (1 + 2 * 3 [@a])
    (List.length (List.hd nested) + 1)

let () = print_endline ("\d+ C:\users\other \x \1 " ^ {id|a\b|id})

let () =
  let stack_, local_, exclave_ = 1, 2, 3 in
  let name = match -1 with -
    1 -> "minus one" | _ -> "other" in
  Printf.printf "%d %s\n" (stack_ + local_ + exclave_) name

# 10 "other.ml"
let () =
  try assert false with Assert_failure (file, line, _) -> Printf.printf "%s %d\n" file line
