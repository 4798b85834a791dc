(* run: *)
(* expect: applied *)
(* expect: applied *)
(* expect: 1 2 *)
(* expect: the file's *)
(* expect: down *)
(* expect: 2 1 *)
(* expect: 2 1 0 *)
(* expect: applied *)
(* expect: 7 *)
(* quiet: *)
module type ORDERED = sig
  type t
  val compare : t -> t -> int
end

module type SET = sig
  type elt
  type t
  exception Empty
  val empty : t
  val add : elt -> t -> t
  val least : t -> elt
end

module Make (Order : ORDERED) : SET with type elt = Order.t = struct
  type elt = Order.t
  type t = elt list
  exception Empty
  let () = print_endline "applied"
  let hidden = "the functor's"
  let empty = []
  let add x set = List.sort_uniq Order.compare (x :: set)
  let least = function [] -> raise Empty | x :: _ -> x
end

module Up = Make (Int)
module Down = Make (struct type t = int let compare a b = compare b a end)
module Counter () = struct let count = ref 0 let next () = incr count; !count end
module Twice (F : functor () -> sig val next : unit -> int end) = struct module A = F () module B = F () end
module Both = Twice (Counter)

module Longer = struct
  include List
  let length xs = 1 + length xs
  module Inner = struct let value = length [] end
end

let hidden = "the file's"

open Up

let local n =
  let module M = struct let double = 2 * n let plus k = double + k end in
  let module S = Make (String) in
  M.(plus double) + String.length S.(least (add "abc" empty))

let () =
  Printf.printf "%d %d\n" (least (add 1 (add 2 empty))) Down.(least (add 1 (add 2 empty)));
  print_endline hidden;
  print_endline (try string_of_int (Down.least Down.empty) with Empty -> "up" | Down.Empty -> "down");
  ignore (Both.A.next ());
  Printf.printf "%d %d\n" (Both.A.next ()) (Both.B.next ());
  let open Longer in
  Printf.printf "%d %d %d\n" (length (rev [ 1 ])) Inner.value (Stdlib.List.length []);
  Printf.printf "%d\n" (local 1)
