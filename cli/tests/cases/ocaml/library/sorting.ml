(* run: *)
(* expect: List.sort 5e50a0 *)
(* expect: List.sort_uniq ed5780 *)
(* expect: Array.sort 1f4ee1 *)
(* expect: Array.stable_sort 916fa2 *)
(* quiet: *)
(* A digest of every comparison and of the result, where only a part of each element is compared. *)
let digest = ref 0
let note n = digest := ((!digest * 31) + n) land 0xffffff
let cmp a b = note a; note b; compare (a / 100) (b / 100)

let try_sort name sort =
  digest := 0;
  for length = 0 to 40 do
    List.iter note (sort (List.init length (fun i -> (100 * ((i * i * 7 + length * i + 3) mod 11)) + i)))
  done;
  Printf.printf "%s %x\n" name !digest

let in_place sort xs = let a = Array.of_list xs in sort cmp a; Array.to_list a

let () =
  try_sort "List.sort" (List.sort cmp);
  try_sort "List.sort_uniq" (List.sort_uniq cmp);
  try_sort "Array.sort" (in_place Array.sort);
  try_sort "Array.stable_sort" (in_place Array.stable_sort)
