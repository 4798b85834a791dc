(* `Map` and `Set` with string and tuple keys: an index of words, and the game of life. *)

module Words = Map.Make (String)

module Cell = struct
  type t = int * int

  let compare = compare
end

module Cells = Set.Make (Cell)
module Counts = Map.Make (Cell)

let index words =
  List.fold_left
    (fun counts word -> Words.update word (function None -> Some 1 | Some n -> Some (n + 1)) counts)
    Words.empty words

let neighbours (x, y) =
  [ (x - 1, y - 1); (x, y - 1); (x + 1, y - 1); (x - 1, y); (x + 1, y); (x - 1, y + 1); (x, y + 1); (x + 1, y + 1) ]

let generation alive =
  let count counts cell =
    Counts.add cell (1 + Option.value (Counts.find_opt cell counts) ~default:0) counts
  in
  let counts = Cells.fold (fun cell counts -> List.fold_left count counts (neighbours cell)) alive Counts.empty in
  Counts.fold
    (fun cell n next -> if n = 3 || (n = 2 && Cells.mem cell alive) then Cells.add cell next else next)
    counts Cells.empty

let () =
  let words = List.init 20_000 (fun i -> "key" ^ string_of_int (i * 7919 mod 4001)) in
  let total = ref 0 in
  for _ = 1 to 30 do
    let counts = index words in
    List.iter (fun word -> total := !total + Words.find word counts) words
  done;
  let alive = ref (Cells.of_list [ (1, 0); (2, 0); (0, 1); (1, 1); (1, 2) ]) in
  for _ = 1 to 600 do alive := generation !alive done;
  Printf.printf "%d %d\n" !total (Cells.cardinal !alive)
