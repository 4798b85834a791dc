(* `Seq`: pipelines, merged streams and a sieve. *)

let sum = Seq.fold_left ( + ) 0
let range a b = Seq.init (b - a) (fun i -> a + i)

let rec merge xs ys () =
  match (xs (), ys ()) with
  | Seq.Nil, rest | rest, Seq.Nil -> rest
  | (Seq.Cons (x, xs') as left), (Seq.Cons (y, ys') as right) ->
    if x <= y then Seq.Cons (x, merge xs' (fun () -> right)) else Seq.Cons (y, merge (fun () -> left) ys')

let rec sieve numbers () =
  match numbers () with
  | Seq.Nil -> Seq.Nil
  | Seq.Cons (prime, rest) -> Seq.Cons (prime, sieve (Seq.filter (fun n -> n mod prime <> 0) rest))

let fibonacci = Seq.unfold (fun (a, b) -> Some (a, (b, (a + b) mod 1_000_007))) (0, 1)

let () =
  let squares = Seq.ints 1 |> Seq.map (fun n -> n * n) |> Seq.filter (fun n -> n mod 3 = 1) in
  Printf.printf "%d\n" (squares |> Seq.take 6_000_000 |> Seq.map (fun n -> n mod 1000) |> sum);
  Printf.printf "%d\n" (range 1 3500 |> Seq.flat_map (fun a -> Seq.map (( * ) a) (range 1 a)) |> sum);
  Printf.printf "%d\n" (Seq.zip fibonacci (Seq.ints 0) |> Seq.take 4_000_000 |> Seq.map (fun (a, i) -> a lxor i) |> sum);
  let multiples n = Seq.iterate (( + ) n) n in
  Printf.printf "%d\n" (merge (multiples 3) (merge (multiples 5) (multiples 7)) |> Seq.take 3_000_000 |> sum);
  Printf.printf "%d\n" (sieve (Seq.ints 2) |> Seq.take 3000 |> sum)
