(* `while` with references: Collatz chains, digits, binary search and insertion sort. *)

let collatz_steps start =
  let n = ref start and steps = ref 0 in
  while !n <> 1 do
    if !n mod 2 = 0 then n := !n / 2 else n := (3 * !n) + 1;
    incr steps
  done;
  !steps

let is_palindrome number =
  let rest = ref number and reversed = ref 0 in
  while !rest > 0 do
    reversed := (10 * !reversed) + (!rest mod 10);
    rest := !rest / 10
  done;
  !reversed = number

let position sorted (wanted : int) =
  let low = ref 0 and high = ref (Array.length sorted) in
  while !low < !high do
    let middle = (!low + !high) / 2 in
    if sorted.(middle) < wanted then low := middle + 1 else high := middle
  done;
  !low

let insertion_sort (a : int array) =
  for i = 1 to Array.length a - 1 do
    let x = a.(i) and j = ref (i - 1) in
    while !j >= 0 && a.(!j) > x do
      a.(!j + 1) <- a.(!j);
      decr j
    done;
    a.(!j + 1) <- x
  done

let () =
  let longest = ref 0 and palindromes = ref 0 and positions = ref 0 in
  for start = 1 to 500_000 do longest := max !longest (collatz_steps start) done;
  for number = 1 to 6_000_000 do if is_palindrome number then incr palindromes done;
  let numbers = Array.init 20_000 (fun i -> i * 7919 mod 100_003) in
  insertion_sort numbers;
  for wanted = 0 to 2_000_000 do positions := !positions + position numbers (wanted mod 100_003) done;
  Printf.printf "%d %d %d\n" !longest !palindromes !positions
