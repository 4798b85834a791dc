(* run: *)
(* expect: helper runs first *)
let secret = "hidden by the interface"
let double n = 2 * n
let () = print_endline "helper runs first"
