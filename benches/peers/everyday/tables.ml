(* Tables in `for` loops: edit distance, a knapsack, shortest paths and a sieve. *)

let edit_distance a b =
  let n = String.length a and m = String.length b in
  let d = Array.make_matrix (n + 1) (m + 1) 0 in
  for i = 0 to n do d.(i).(0) <- i done;
  for j = 0 to m do d.(0).(j) <- j done;
  for i = 1 to n do
    for j = 1 to m do
      let cost = if a.[i - 1] = b.[j - 1] then 0 else 1 in
      d.(i).(j) <- min (min (d.(i - 1).(j) + 1) (d.(i).(j - 1) + 1)) (d.(i - 1).(j - 1) + cost)
    done
  done;
  d.(n).(m)

let knapsack items capacity =
  let best = Array.make (capacity + 1) 0 in
  Array.iter
    (fun (weight, value) ->
      for room = capacity downto weight do
        if best.(room - weight) + value > best.(room) then best.(room) <- best.(room - weight) + value
      done)
    items;
  best.(capacity)

let longest_shortest_path n =
  let d = Array.init n (fun i -> Array.init n (fun j -> if i = j then 0 else 1 + (((i * 31) + (j * 17)) mod 101))) in
  for k = 0 to n - 1 do
    for i = 0 to n - 1 do
      for j = 0 to n - 1 do
        if d.(i).(k) + d.(k).(j) < d.(i).(j) then d.(i).(j) <- d.(i).(k) + d.(k).(j)
      done
    done
  done;
  Array.fold_left (Array.fold_left max) 0 d

let primes_below n =
  let is_prime = Array.make n true and count = ref 0 in
  for i = 2 to n - 1 do
    if is_prime.(i) then begin
      incr count;
      for k = 2 to (n - 1) / i do is_prime.(k * i) <- false done
    end
  done;
  !count

let text seed length = String.init length (fun i -> Char.chr (97 + (i * seed / 7 mod 5)))

let () =
  for round = 1 to 20 do
    Printf.printf "%d " (edit_distance (text round 800) (text (round + 11) 700))
  done;
  let items = Array.init 2000 (fun i -> (10 + (i * 37 mod 400), 1 + (i * 91 mod 700))) in
  Printf.printf "\n%d %d %d\n" (knapsack items 40_000) (longest_shortest_path 400) (primes_below 3_000_000)
