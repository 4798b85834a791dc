(* run: *)
(* expect: 0 -1 19 *)
(* expect: true false true *)
type shape = ..
type shape += Point | Square of int
type shape += Rectangle of { width : int; height : int } | Pair of shape * shape
module Other = struct type shape += Point end
type shape += Dot = Point

let rec area = function
  | Point -> 0
  | Square side -> side * side
  | Rectangle { width; height } -> width * height
  | Pair (a, b) -> area a + area b
  | _ -> -1

let () =
  let shapes = [ Dot; Other.Point; Pair (Square 3, Rectangle { width = 2; height = 5 }) ] in
  print_endline (String.concat " " (List.map (fun shape -> string_of_int (area shape)) shapes));
  Printf.printf "%b %b %b\n" (Dot = Point) (Other.Point = Point) (Square 1 = Square 1)
