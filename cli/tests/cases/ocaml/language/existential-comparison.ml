(* run: *)
(* expect: 10000 01000 00100 00010 00001 *)
(* expect: -1 1 *)
type any = Any : 'a -> any

let values = [ Any 1; Any 1.; Any "1"; Any [ 1 ]; Any (1, 1, 1) ]
let equals a = String.concat "" (List.map (fun b -> if a = b then "1" else "0") values)
let () = print_endline (String.concat " " (List.map equals values))
let () = Printf.printf "%d %d\n" (compare (Any 0) (Any succ)) (compare (Any "a") (Any 5))
