(* The operations that `every_operation.dl` cannot have, since only OCaml packs its strings and has floats. *)

let cell = Bytes.of_string "a"

let rec rounds n total =
  if n = 0 then total
  else begin
    Bytes.set cell 0 (Char.unsafe_chr (n land 1));
    rounds (n - 1) (total + Bool.to_int (match float n with 0. -> true | x -> x *. 2. < 0.) + Char.code (Sys.opaque_identity [ Bytes.get cell 0 ] |> List.hd))
  end

let () = print_int (rounds 1_000_000 0)
