(* run: *)
(* expect: before *)
(* exit: 4 *)
(* stderr: uncaught exception Bad (-1, Some (Some "a\n"), {tag = 'x'}) *)
(* stderr: uncaught.ml:11:28 *)
(* stderr: picky.(try) at *)
type r = { tag : char }

exception Bad of int * string option option * r

let fail n = if n = 0 then raise (Bad (-1, Some (Some "a\n"), { tag = 'x' })) else n
let picky n = try 1 + fail n with Not_found -> 0
let () = print_endline "before"; print_int (picky 0)
