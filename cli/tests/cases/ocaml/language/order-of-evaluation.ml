(* run: *)
(* expect: ba *)
(* expect: ba *)
(* expect: baf *)
(* expect: dcba *)
(* expect: fedcba *)
(* expect: zyx *)
(* expect: rzx *)
(* expect: ab *)
(* expect: ba *)
(* expect: ab *)
(* expect: ab *)
(* expect: ba *)
(* expect: cba *)
(* expect: cba *)
(* expect: xf *)
(* expect: fedcba *)
(* expect: via *)
(* expect: vr *)
(* expect: vr *)
(* expect: ab *)
(* expect: ab&c& *)
(* expect: 10 1 *)
(* quiet: *)
type r = { x : int; mutable y : int; z : int }
type t = Two of int * int

let p name v = print_string name; v
let line _ = print_newline ()
let f a b = a + b
let labelled ~a ~b c = a + b + c
let ( let* ) v k = k v
let ( and* ) a b = p "&" (a, b)
let _, _ = (p "a" 1, p "b" 2)

let () =
  line ();
  line (f (p "a" 1) (p "b" 2));
  line ((p "f" f) (p "a" 1) (p "b" 2));
  line (p "a" 1 + (p "b" 2 * p "c" 3) / p "d" 4);
  line (Two (p "a" 1, p "b" 2), [ p "c" 1; p "d" 2 ], [| p "e" 1; p "f" 2 |]);
  line { y = p "y" 1; z = p "z" 2; x = p "x" 3 };
  line { (p "r" { x = 1; y = 2; z = 3 }) with x = p "x" 1; z = p "z" 2 };
  line (let a = p "a" 1 and b = p "b" 2 in a + b);
  line (let a, b = (p "a" 1, p "b" 2) in a + b);
  line (let a, () = (p "a" 1, p "b" ()) in a);
  line (match p "a" 1, p "b" 2 with a, b -> a + b);
  line (match p "a" 1, p "b" 2 with a, b -> a + b | exception Exit -> 0);
  line (labelled (p "c" 1) ~b:(p "b" 2) ~a:(p "a" 3));
  line (let g = labelled (p "c" 1) ~b:(p "b" 2) in g ~a:(p "a" 3));
  line (p "x" 1 |> p "f" succ);
  line (p "a" "" < p "b" "", p "c" 1 = p "d" 1, p "e" "" ^ p "f" "");
  line ((p "a" [| 1 |]).(p "i" 0) <- p "v" 1);
  line (p "r" (ref 1) := p "v" 2);
  line ((p "r" { x = 1; y = 2; z = 3 }).y <- p "v" 2);
  line (for _ = p "a" 1 to p "b" 0 do () done);
  line (let* a = p "a" 1 and* b = p "b" 2 and* c = p "c" 3 in a + b + c);
  let cell = ref 1 in
  Printf.printf "%d %d\n" (!cell + (cell := 10; 0)) ((cell := 100; 0) + !cell)
