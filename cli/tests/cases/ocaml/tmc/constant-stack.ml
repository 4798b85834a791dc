(* run: *)
(* expect: 200000 *)
(* expect: 100000 *)
(* expect: 400000 *)
(* expect: 200000 *)
(* expect: 200000 *)
(* expect: 400000 *)
(* expect: 200000 true false *)
(* quiet: *)
type chain = { head : int; next : chain option }
type 'a tree = Leaf | Node of { left : 'a tree; value : 'a; right : 'a tree }

let n = 200_000

let map f xs =
  let[@tail_mod_cons] rec go = function [] -> [] | x :: rest -> f x :: go rest in
  go xs

let[@tail_mod_cons] rec evens = function [] -> [] | x :: rest -> x :: odds rest
and[@tail_mod_cons] odds = function [] -> [] | _ :: rest -> evens rest

let[@tail_mod_cons] rec flatten = function
  | [] -> []
  | xs :: rest ->
    let[@tail_mod_cons] rec append = function [] -> flatten rest | x :: xs -> x :: append xs in
    append xs

let[@tail_mod_cons] rec chain i = { head = i; next = (if i = n then None else Some (chain (i + 1))) }
let[@tail_mod_cons] rec spine i = if i = n then Leaf else Node { left = Leaf; value = i; right = spine (i + 1) }
let[@tail_mod_cons] rec tagged i = if i = n then `End else `More (i, tagged (i + 1))
let[@tail_mod_cons] rec repeat ?(count = n) ~item () = if count = 0 then [] else item :: repeat ~count:(count - 1) ~item ()
let[@tail_mod_cons] rec tupled (i, j) = if i = j then [] else i :: tupled (i + 1, j)
let rec last c = match c.next with None -> c.head | Some c -> last c

let () =
  let xs = List.init n Fun.id in
  List.iter
    (fun xs -> Printf.printf "%d\n" (List.length xs))
    [ map succ xs; evens xs; flatten (map (fun x -> [ x; x ]) xs); repeat ~item:0 (); tupled (0, n); xs @ xs ];
  Printf.printf "%d %b %b\n" (last (chain 0)) (spine 0 = spine 0) (tagged 0 > tagged 1)
