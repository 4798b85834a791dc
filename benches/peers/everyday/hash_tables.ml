(* `Hashtbl` with integer, string and tuple keys: a memo, word counts and a search of a grid. *)

let chain_lengths limit =
  let memo = Hashtbl.create 1024 in
  let rec length n =
    if n = 1 then 1
    else
      match Hashtbl.find_opt memo n with
      | Some known -> known
      | None ->
        let found = 1 + length (if n mod 2 = 0 then n / 2 else (3 * n) + 1) in
        Hashtbl.add memo n found;
        found
  in
  for n = 1 to limit do ignore (length n) done;
  Hashtbl.length memo

let commonest rounds =
  let words = Array.init 5000 (fun i -> "word" ^ string_of_int (i * i mod 3001)) in
  let counts = Hashtbl.create 16 in
  for _ = 1 to rounds do
    Array.iter
      (fun word ->
        let seen = Option.value (Hashtbl.find_opt counts word) ~default:0 in
        Hashtbl.replace counts word (seen + 1))
      words
  done;
  Hashtbl.fold (fun _ count most -> max count most) counts 0

let farthest size =
  let is_open (x, y) = x >= 0 && y >= 0 && x < size && y < size && ((x * x) + (3 * y) + (x * y)) mod 7 <> 3 in
  let distance = Hashtbl.create 64 and waiting = Queue.create () and most = ref 0 in
  Hashtbl.add distance (0, 0) 0;
  Queue.add (0, 0) waiting;
  while not (Queue.is_empty waiting) do
    let ((x, y) as here) = Queue.pop waiting in
    most := Hashtbl.find distance here;
    List.iter
      (fun next ->
        if is_open next && not (Hashtbl.mem distance next) then begin
          Hashtbl.add distance next (!most + 1);
          Queue.add next waiting
        end)
      [ (x + 1, y); (x - 1, y); (x, y + 1); (x, y - 1); (x + 1, y + 1) ]
  done;
  !most

let () = Printf.printf "%d %d %d\n" (chain_lengths 200_000) (commonest 400) (farthest 500)
