(* run: *)
(* expect: 10 *)
(* expect: 20 *)
(* expect: 4 *)
(* expect: 4 *)
(* expect: 6 *)
(* expect: 3 *)
(* expect: -1 *)
(* expect: 8 *)
(* expect: 14 *)
(* expect: 6 *)
(* expect: -6 *)
(* expect: -4611686018427387904 *)
(* expect: 4611686018427387903 *)
(* expect: -5 *)
(* expect: -4611686018427387904 *)
(* expect: -4611686018427387904 *)
(* expect: -1 *)
(* expect: 20 *)
(* expect: 3 *)
(* expect: -2 *)
(* expect: not lazy *)
(* quiet: *)
let ( +| ) a b = max a b
let ( !! ) n = n * n
let ( .%() ) pairs key = List.assoc key pairs
let ( .%[]<- ) cell i v = cell := (i, v) :: !cell
let ( let* ) = Option.bind
let ( let+ ) option f = Option.map f option
let ( and+ ) a b = match a, b with Some x, Some y -> Some (x, y) | _ -> None
let show n = Printf.printf "%d\n" n

let () =
  show (1 +| 5 * 2 +| !!3);
  show [ (1, 10); (2, 20) ].%(2);
  let cell = ref [] in
  cell.%[3] <- 4;
  show !cell.%(3);
  let divide a b = if b = 0 then None else Some (a / b) in
  let result = let* a = divide 12 2 in let+ b = divide a 2 and+ c = Some 1 and+ _ = Some 0 in b + c in
  show (Option.get result);
  show (3 |> succ |> ( - ) 10);
  show @@ abs @@ -7 / 2;
  List.iter show [ -7 mod 3; 12 land 10; 12 lor 10; 12 lxor 10; lnot 5; 1 lsl 62; -1 lsr 1; -9 asr 1 ];
  List.iter show [ max_int + 1; min_int / -1; 0x7fff_ffff_ffff_ffff; 0b101 + 0o17; - (-3); ~- 2 ];
  let both = ( && ) in
  ignore (both false (print_endline "not lazy"; true));
  ignore (false && (print_endline "never"; true))
