(* run: --deny-warnings *)
(* quiet: *)
let[@tail_mod_cons] rec to_a_module n = if n = 0 then List.rev [] else n :: to_a_module (n - 1)
let[@tail_mod_cons] rec failing n = if n = 0 then failwith "" else n :: failing (n - 1)
let[@tail_mod_cons] rec to_a_field = function [] -> [] | [ f ] -> f () | _ :: fs -> 0 :: to_a_field fs
let[@tail_mod_cons] earlier n = 0 :: to_a_module n
let[@tail_mod_cons] rec piped n = if n = 0 then [] else n :: (n - 1 |> piped)
