(* run: *)
(* expect: ran *)
(* quiet: *)
let pi = 4.0 *. atan 1.0
let area r = pi *. r *. r
let rec ones = 1 :: ones
class counter = object method get = 1 end
let fresh () = new counter
external getcwd : unit -> string = "caml_sys_getcwd"
let () = print_endline "ran"
