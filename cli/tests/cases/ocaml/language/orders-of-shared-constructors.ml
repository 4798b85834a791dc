(* run: *)
(* expect: true true true false *)
module A = struct type t = X | Y end
module B = struct type t = Y | Z end
module C = struct type t = Z | W | X end

let () = Printf.printf "%b %b %b %b\n" (A.X < A.Y) (B.Y < B.Z) (C.Z < C.X) (C.X < C.W)
