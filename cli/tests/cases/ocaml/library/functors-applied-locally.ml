(* run: *)
(* expect: 4 9 *)
(* expect: 5 7 9 *)
(* expect: 2 3 2 1 *)
let distinct modulus numbers =
  let module Classes = Set.Make (struct
    type t = int
    let compare a b = compare (a mod modulus) (b mod modulus)
  end) in
  Classes.elements (List.fold_left (Fun.flip Classes.add) Classes.empty numbers)

let counts (type key) (normal : key -> key) keys =
  let module Table = Hashtbl.Make (struct
    type t = key
    let equal a b = normal a = normal b
    let hash key = Hashtbl.hash (normal key)
  end) in
  let module Order = Map.Make (struct type t = key let compare a b = compare (normal a) (normal b) end) in
  let table = Table.create 4 in
  List.iter (fun key -> Table.replace table key (1 + Option.value (Table.find_opt table key) ~default:0)) keys;
  List.map snd (Order.bindings (Table.fold Order.add table Order.empty))

let show numbers = print_endline (String.concat " " (List.map string_of_int numbers))

let () =
  List.iter (fun modulus -> show (distinct modulus [ 9; 4; 7; 12; 5 ])) [ 2; 5 ];
  show (counts String.lowercase_ascii [ "b"; "A"; "a"; "B"; "b" ] @ counts abs [ 1; -1; 2 ])
