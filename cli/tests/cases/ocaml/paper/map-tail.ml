(* run: *)
(* expect: true *)
(* quiet: *)
(* The listing is from Allain, Bour, Clément, Pottier and Scherer (POPL 2025), as printed. *)
(* Its last case stands where the paper has `[...]`. *)
type expression =
  | Cint of int
  | Clet of string * expression * expression
  | Cifthenelse of expression * expression * expression
  | Csequence of expression * expression
  | Cswitch of expression * int array * expression array

let[@tail_mod_cons] rec map_tail f = function
  | Clet(id, exp, body) ->
      Clet(id, exp, map_tail f body)
  | Cifthenelse(cond, ifso, ifnot) ->
      Cifthenelse(cond, map_tail f ifso, (map_tail[@tailcall]) f ifnot)
  | Csequence(e1, e2) ->
      Csequence(e1, map_tail f e2)
  | Cswitch(e, tbl, el) ->
      Cswitch(e, tbl, Array.map (map_tail f) el)
  | e -> (f [@tailcall false]) e

(* The driver. *)
let rec chain n e = if n = 0 then e else chain (n - 1) (Cifthenelse (Cint n, Cint 0, Clet ("x", Cint 1, e)))
let last = Cswitch (Cint 0, [||], [| Csequence (Cint 1, Cint 0) |])
let () = Printf.printf "%b\n" (map_tail (fun _ -> Cint 0) (chain 200_000 last) = chain 200_000 last)
