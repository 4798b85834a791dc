(* run: *)
(* expect: positive *)
(* expect: nothing *)
(* expect: simple *)
(* expect: two *)
(* expect: another *)
(* expect: hd *)
(* expect: index out of bounds *)
(* expect: index out of bounds *)
(* expect: division *)
(* expect: division *)
(* expect: 54:51 *)
(* expect: 55:17 *)
(* expect: 55:53 *)
(* expect: simple *)
(* expect: positive *)
(* expect: positive *)
(* expect: 22 *)
(* expect: finally *)
(* expect: true *)
(* quiet: *)
exception Simple
exception Carrying of int * string
exception Other = Carrying

let name f =
  match f () with
  | n when n > 0 -> "positive"
  | _ | (exception Not_found) -> "nothing"
  | exception Simple -> "simple"
  | exception Carrying (n, s) when n > 1 -> s
  | exception (Failure m | Invalid_argument m) -> m
  | exception Division_by_zero -> "division"
  | exception (Match_failure (_, line, column) | Assert_failure (_, line, column)) ->
    Printf.sprintf "%d:%d" line column
  | exception _ -> "another"

let rec depth n = 1 + depth (n + 1)

(* Each call makes an exception of its own. *)
let rec nested n outer =
  let exception Local of int in
  try if n = 0 then outer () else nested (n - 1) (if n = 2 then fun () -> raise (Local n) else outer)
  with Local m -> (10 * n) + m

let rec retry n = if n = 0 then 1 else try raise Exit with Exit -> retry (n - 1)

let () =
  List.iter
    (fun f -> print_endline (name f))
    [ (fun () -> 1); (fun () -> List.assoc 1 []); (fun () -> raise Simple);
      (fun () -> raise (Other (2, "two"))); (fun () -> raise (Carrying (1, "one")));
      (fun () -> List.hd []); (fun () -> [| 1 |].(1)); (fun () -> [| 1 |].(-1)); (fun () -> 1 / 0);
      (fun () -> 1 mod List.length []); (fun () -> match 1 with 2 -> 3);
      (fun () -> let Some x = None in x); (fun () -> assert (1 > 2); 1);
      (fun () -> try raise Simple with Not_found -> 1);
      (fun () -> try depth 0 with Stack_overflow -> 1); (fun () -> retry 1_000_000) ];
  print_int (nested 3 (fun () -> 0));
  print_newline ();
  try Fun.protect ~finally:(fun () -> print_endline "finally") (fun () -> raise Simple)
  with e -> print_endline (string_of_bool (e = Simple && e <> Exit))
