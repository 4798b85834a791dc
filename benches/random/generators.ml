(* Every function of Random, on the default state and on explicit ones, and the digests that seed them. *)

module State = Random.State

(* The choices come from a generator of their own, so one wrong result does not change all that follow. *)
let choices = State.make [| int_of_string Sys.argv.(1) |]
let below bound = State.int choices bound

let wide () =
  let n =
    if below 2 = 0 then Int64.shift_right_logical (State.bits64 choices) (below 64)
    else Int64.shift_left 1L [| 0; 29; 30; 31; 32; 61; 62; 63 |].(below 8)
  in
  Int64.add (if below 3 = 0 then Int64.neg n else n) (Int64.of_int (below 3 - 1))

let plain () = Int64.to_int (wide ())
let narrow () = Int64.to_int32 (wide ())
let seed () = Array.init (below 20) (fun _ -> plain ())
let text length = String.init length (fun _ -> if below 3 = 0 then '\000' else Char.chr (below 256))

let range number =
  let a = number () in
  let b = number () in
  if below 20 = 0 then (a, b) else (min a b, max a b)

let describe state = String.escaped (State.to_binary_string state)
let state = ref (State.make (seed ()))

let step () =
  let is_default = below 2 = 0 and s = !state in
  let either default explicit x = if is_default then default x else explicit s x in
  let drawn default explicit = if is_default then default () else explicit s in
  match below 19 with
  | 0 -> string_of_int (drawn Random.bits State.bits)
  | 1 -> string_of_bool (drawn Random.bool State.bool)
  | 2 -> Int32.to_string (drawn Random.bits32 State.bits32)
  | 3 -> Int64.to_string (drawn Random.bits64 State.bits64)
  | 4 -> string_of_int (either Random.int State.int (plain () asr below 34))
  | 5 -> string_of_int (either Random.full_int State.full_int (plain ()))
  | 6 -> Int32.to_string (either Random.int32 State.int32 (narrow ()))
  | 7 -> Int64.to_string (either Random.int64 State.int64 (wide ()))
  | 8 -> Int64.to_string (Int64.bits_of_float (either Random.float State.float (float (plain ()))))
  | 9 | 10 ->
    let min, max = range plain in
    string_of_int (if is_default then Random.int_in_range ~min ~max else State.int_in_range s ~max ~min)
  | 11 ->
    let min, max = range narrow in
    Int32.to_string (if is_default then Random.int32_in_range ~min ~max else State.int32_in_range s ~min ~max)
  | 12 ->
    let min, max = range wide in
    Int64.to_string (if is_default then Random.int64_in_range ~min ~max else State.int64_in_range s ~min ~max)
  | 13 -> state := drawn Random.split State.split; describe !state
  | 14 ->
    (match below 6 with
     | 0 -> Random.init (plain ())
     | 1 -> Random.full_init (seed ())
     | 2 -> Random.set_state s
     | 3 -> state := Random.get_state ()
     | 4 -> state := State.copy s; ignore (State.bits s)
     | _ -> state := State.make (seed ()));
    string_of_bool (!state = Random.get_state ())
  | 15 ->
    let word _ = if below 3 = 0 then String.make 8 '\000' else text 8 in
    let words = String.concat "" (List.init 4 word) in
    state := State.of_binary_string ([| "lxm1:"; "lxm1:"; "lxm2:"; "lxm1:a"; "" |].(below 5) ^ words);
    describe !state
  | 16 ->
    let whole = text (below 200) in
    let from = below 70 - 2 in
    Digest.to_hex (Digest.bytes (Bytes.of_string whole))
    ^ Digest.to_hex (Digest.substring whole from (below 130 - 2))
  | 17 ->
    let a = Digest.string (text (below 2)) in
    let b = Digest.string (text (below 2)) in
    Printf.sprintf "%d %b %s" (Digest.compare a b) (Digest.equal a b) (Digest.to_hex (text (15 + below 3)))
  | _ ->
    String.escaped (Digest.from_hex (String.init (32 + (below 9 / 8)) (fun _ -> "09afAF5cg".[below 81 / 10])))

let () =
  print_endline (describe (Random.get_state ()));
  for _ = 1 to 6000 do print_endline (try step () with e -> Printexc.to_string e) done
