(* Every function of Int32 and Int64, mostly on numbers near the edges of their halves. *)

let () = Random.init (int_of_string Sys.argv.(1))
let pick choices = choices.(Random.int (Array.length choices))

let bits () =
  let near n = Int64.add n (Int64.of_int (Random.int 5 - 2)) in
  let n =
    match Random.int 5 with
    | 0 -> near (Int64.shift_left 1L (pick [| 0; 16; 30; 31; 32; 53; 61; 62; 63 |]))
    | 1 -> near (Int64.shift_left (Random.bits64 ()) (Random.int 64))
    | 2 -> Random.bits64 ()
    | _ -> Int64.shift_right_logical (Random.bits64 ()) (Random.int 64)
  in
  if Random.bool () then Int64.neg n else n

let numeral () =
  let n = bits () in
  let digits =
    match Random.int 8 with
    | 0 -> Printf.sprintf "0x%Lx" n
    | 1 -> Printf.sprintf "0X%LX" n
    | 2 -> Printf.sprintf "0o%Lo" n
    | 3 -> Printf.sprintf "0u%Lu" n
    | 4 -> "0b" ^ String.init (pick [| 0; 1; 31; 32; 33; 63; 64; 65 |]) (fun _ -> pick [| '0'; '1'; '1' |])
    | 5 -> String.init (Random.int 5) (fun _ -> pick [| '0'; '1'; '9'; '_'; 'x'; 'b'; 'U'; 'f'; '-'; ' ' |])
    | _ -> Printf.sprintf "%Lu" n
  in
  pick [| ""; ""; "-"; "-"; "+" |] ^ digits ^ pick [| ""; ""; ""; ""; ""; "_"; "0"; "_7"; "L"; "\000" |]

let real () =
  match Random.int 6 with
  | 0 -> pick [| nan; -.nan; infinity; neg_infinity; -0.; -0x1p31 -. 0.5; 0x1p-150; 0x1.ffffffp127 |]
  | 1 -> Int64.float_of_bits (bits ())
  | 2 -> Int64.float_of_bits (Int64.logor 0x7ff0_0000_0000_0000L (bits ()))
  | 3 -> ldexp (Int64.to_float (bits ())) (Random.int 360 - 220)
  | _ -> Int64.to_float (bits ()) +. pick [| 0.; 0.5; -0.5 |]

module type Boxed = sig
  type t
  val zero : t val one : t val minus_one : t val max_int : t val min_int : t
  val neg : t -> t val succ : t -> t val pred : t -> t val abs : t -> t val lognot : t -> t
  val add : t -> t -> t val sub : t -> t -> t val mul : t -> t -> t val div : t -> t -> t
  val rem : t -> t -> t val unsigned_div : t -> t -> t val unsigned_rem : t -> t -> t
  val logand : t -> t -> t val logor : t -> t -> t val logxor : t -> t -> t
  val min : t -> t -> t val max : t -> t -> t
  val shift_left : t -> int -> t val shift_right : t -> int -> t val shift_right_logical : t -> int -> t
  val of_int : int -> t val to_int : t -> int val unsigned_to_int : t -> int option
  val of_float : float -> t val to_float : t -> float
  val bits_of_float : float -> t val float_of_bits : t -> float
  val of_string : string -> t val of_string_opt : string -> t option val to_string : t -> string
  val compare : t -> t -> int val unsigned_compare : t -> t -> int val equal : t -> t -> bool
  val hash : t -> int val seeded_hash : int -> t -> int
  val random : unit -> t
end

module Exercise (N : Boxed) = struct
  let show n = print_string (N.to_string n ^ " ")
  let attempt f = try show (f ()) with e -> print_string (Printexc.to_string e ^ " ")

  let round () =
    let a = N.random () in
    let b = if Random.int 10 = 0 then pick [| a; N.zero; N.minus_one; N.min_int |] else N.random () in
    List.iter show [ a; b ];
    List.iter (fun f -> show (f a)) N.[ neg; succ; pred; abs; lognot ];
    List.iter
      (fun f -> attempt (fun () -> f a b))
      N.[ add; sub; mul; div; rem; unsigned_div; unsigned_rem; logand; logor; logxor; min; max ];
    let count = Random.int 70 - 3 in
    List.iter (fun f -> show (f a count)) N.[ shift_left; shift_right; shift_right_logical ];
    List.iter (Printf.printf "%d ")
      [ N.compare a b; N.unsigned_compare a b; compare a b; compare (1, a) (1, b); N.to_int a; N.hash a;
        N.seeded_hash count a; Option.value (N.unsigned_to_int a) ~default:(-1) ];
    List.iter (Printf.printf "%b ") [ N.equal a b; a = b; a < b; a >= b; [ a ] <> [ b ] ];
    show (N.of_int (Int64.to_int (bits ())));
    let x = real () in
    List.iter show [ N.of_float x; N.bits_of_float x ];
    List.iter (fun x -> Printf.printf "%Lx " (Int64.bits_of_float x)) [ x; N.to_float a; N.float_of_bits a ];
    let text = numeral () in
    Printf.printf "%S %b " text (N.of_string_opt text = None);
    attempt (fun () -> N.of_string text);
    print_newline ()

  let () =
    List.iter show N.[ zero; one; minus_one; max_int; min_int ];
    for _ = 1 to 1500 do round () done
end

module Narrow = Exercise (struct include Int32 let random () = Int64.to_int32 (bits ()) end)
module Wide = Exercise (struct include Int64 let random = bits end)

let () =
  for _ = 1 to 300 do
    let n = bits () in
    let narrow = Int64.to_int32 n in
    let kind =
      match n, narrow with 0L, _ -> "zero" | _, (0l | -1l) -> "round" | 1L, 1l -> "one" | _ -> "other"
    in
    Printf.printf "%Ld %ld %Ld %s\n" n narrow (Int64.of_int32 narrow) kind
  done
