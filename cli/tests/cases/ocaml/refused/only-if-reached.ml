(* run: *)
(* expect: ran *)
(* quiet: *)
let word = 1n and too_large = 3000000000l
let save name = open_out name
class counter = object method get = 1 end
let fresh () = new counter
external getcwd : unit -> string = "caml_sys_getcwd"
let () = print_endline "ran"
