(* run: *)
(* expect: 1 2 3. *)
let first (s : int Seq.t) = match s () with Nil -> 0 | Cons (x, _) -> x
let either : (int, int) Either.t -> int = function Left n | Right n -> n
let real (c : Complex.t) = c.re
let () = Printf.printf "%d %d %F\n" (first (Seq.return 1)) (either (Right 2)) (real { re = 3.; im = 0. })
