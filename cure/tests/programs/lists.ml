let rec map f = function [] -> [] | x :: xs -> f x :: map f xs

let rec evens = function [] -> [] | x :: xs -> x :: odds xs
and odds = function [] -> [] | _ :: xs -> evens xs

let rec insert x = function
  | [] -> List.rev [ x ]
  | y :: ys when x > y -> y :: insert x ys
  | ys -> x :: ys

let finish n = [ n ]
let rec down n = if n = 0 then finish n else n :: down (n - 1)

let rec copy = function
  | [] -> []
  | x :: xs ->
    (* The tail goes first. *)
    let rest = copy xs in
    x :: rest

let rec take n = function x :: xs when n > 0 -> x :: take (n - 1) xs | _ -> []
let rec windows = function [] -> [] | _ :: rest as l -> take 2 l :: windows rest

let rec piped n =
  if n = 0 then n |> finish else if n = 1 then n :: piped 0
  else let rest = n - 1 |> piped in n :: rest

let range a b =
  let rec from i = if i > b then [] else i :: from (i + 1) in
  from a

let () =
  let n = 3_000_000 in
  let l = range 1 n in
  List.iter (fun l -> Printf.printf "%d\n" (List.length l))
    [ map succ l; evens l; insert (n + 1) l; down n; piped n; copy l; take n l; map List.hd (windows l) ]
