(* run: *)
(* expect: 1 1 1 1 0 1 7 8 7 5 6 *)
(* expect: 1024 23416728348467685 *)
(* expect: b true true *)
(* expect: 1 *)
type node = { label : string; mutable next : node }
type 'a stream = Cons of 'a * 'a stream Lazy.t

let rec take n = function x :: xs when n > 0 -> x :: take (n - 1) xs | _ -> []
let rec map f (Cons (x, rest)) = Cons (f x, lazy (map f (Lazy.force rest)))
let rec nth (Cons (x, rest)) n = if n = 0 then x else nth (Lazy.force rest) (n - 1)
let show numbers = print_endline (String.concat " " (List.map string_of_int numbers))

let rec ones = 1 :: ones
let rec evens = 0 :: odds and odds = 1 :: evens
let rec ring = { label = "a"; next = { label = "b"; next = ring } }
let rec powers = Cons (1, lazy (map (( * ) 2) powers))
let cycle a b = let rec both = a :: b :: both in both

let rec fib =
  let known = Hashtbl.create 16 in
  fun n ->
    if not (Hashtbl.mem known n) then Hashtbl.add known n (if n < 2 then n else fib (n - 1) + fib (n - 2));
    Hashtbl.find known n

let () =
  show (take 3 ones @ take 3 odds @ take 3 (cycle 7 8) @ take 2 (cycle 5 6));
  show [ nth powers 10; fib 80 ];
  Printf.printf "%s %b %b\n" ring.next.next.next.label (ring.next.next == ring) (List.tl ones == ones)

let rec one = let _unused () = one in 1
let () = show [ one ]
