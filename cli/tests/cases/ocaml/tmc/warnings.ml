(* run: *)
(* stderr: `elsewhere` is marked `[@tail_mod_cons]` but has no call to transform *)
(* stderr: `in_array` is marked *)
(* stderr: `F.unapplied` is marked *)
(* stderr: warning[tmc-breaks-tailcall] *)
(* stderr: is marked `[@tailcall]` but keeps a frame *)
(* stderr: is marked `[@tailcall false]` but is a tail call *)
(* run: --deny-warnings *)
(* exit: 1 *)
type t = Cells of t array

module M = struct
  let[@tail_mod_cons] rec copy = function [] -> [] | x :: xs -> x :: copy xs
end

module F (_ : sig end) = struct
  let[@tail_mod_cons] unapplied x = [ x ]
end

let same x = x
let[@tail_mod_cons] elsewhere xs = 0 :: M.copy xs
let[@tail_mod_cons] rec in_array n = Cells [| in_array n |]
let[@tail_mod_cons] rec leaves n = if n = 0 then same [] else n :: leaves (n - 1)
let expects n = 1 + (same [@tailcall]) n
let expects_not n = (same [@tailcall false]) n
