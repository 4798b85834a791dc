(* run: *)
(* expect: +1=a! ab *)
open MoreLabels
module Ints = Map.Make (Int)

let show prefix ~key ~data = Printf.printf "%s%d=%s " prefix key data
let numbers = Ints.(empty |> add ~key:2 ~data:"b" |> add ~data:"a" ~key:1)
let table = Hashtbl.create 1

let () =
  Ints.iter numbers ~f:(fun ~key ~data -> Hashtbl.add table ~key ~data);
  Hashtbl.filter_map_inplace table ~f:(fun ~key ~data -> if key = 1 then Some (data ^ "!") else None);
  table |> Hashtbl.iter ~f:(show "+");
  print_endline (Ints.fold numbers ~init:"" ~f:(fun ~key:_ ~data text -> text ^ data))
