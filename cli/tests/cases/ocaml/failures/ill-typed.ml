(* run: --entry add 1 '"two"' *)
(* exit: 4 *)
(* stderr: stuck: expected an integer, found "two" *)
(* stderr: types are not checked *)
(* run: --entry call 3 *)
(* exit: 4 *)
(* stderr: 3 has the wrong type here *)
(* stderr: ill-typed.ml:10:14 *)
let add a b = try a + b with _ -> 0
let call f = f 1
