(* Polymorphic `compare` and `=`, on records, variants, tuples and lists. *)

type suit = Clubs | Diamonds | Hearts | Spades
type rank = Number of int | Jack | Queen | King | Ace
type card = { rank : rank; suit : suit }
type person = { name : string; age : int; scores : int list }

let seed = ref 42

let below limit =
  seed := ((!seed * 1103515245) + 12345) land 0x3fffffff;
  !seed / 256 mod limit

let card () =
  let rank = match below 13 with 0 -> Jack | 1 -> Queen | 11 -> King | 12 -> Ace | n -> Number n in
  { rank; suit = [| Clubs; Diamonds; Hearts; Spades |].(below 4) }

let person () =
  { name = [| "ash"; "birch"; "cedar"; "elm"; "fir" |].(below 5); age = below 40; scores = List.init 3 (fun _ -> below 5) }

let distinct items = List.length (List.sort_uniq compare items)

let () =
  let total = ref 0 in
  for _ = 1 to 20 do
    let hands = List.init 3000 (fun _ -> List.sort compare (List.init 5 (fun _ -> card ()))) in
    let people = List.init 10_000 (fun _ -> person ()) in
    let points = List.init 10_000 (fun _ -> (below 100, below 100)) in
    total := !total + distinct hands + distinct people + distinct points;
    total := !total + List.length (List.filter (List.mem { rank = Ace; suit = Spades }) hands);
    total := !total + (List.fold_left max (List.hd people) people).age;
    for x = 0 to 30 do if List.mem (x, x) points then incr total done
  done;
  Printf.printf "%d\n" !total
