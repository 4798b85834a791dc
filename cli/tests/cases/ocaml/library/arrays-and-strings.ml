(* run: *)
(* expect: [1;4;7;1;2;5;10;17;0;0;-2;-6;-12;0;2;8;18;32;0;1;4;9;16] *)
(* expect: [9;0;1;4;9] *)
(* expect: [0;3;8;3;8] *)
(* expect: [-30;10;4;-1] *)
(* expect: true false true true *)
(* expect: [10;11;12] *)
(* expect: Array.make *)
(* expect: Array.sub *)
(* expect: Array.map2: arrays must have the same length *)
(* expect: Array.fill *)
(* expect: [|a||bc||x y||zz|ell] *)
(* expect: [Aé1|ab|Word|wORD|a\n\200'] *)
(* expect: [AB|ABC|heo] *)
(* expect: [1;5;3;-1;-1] *)
(* expect: [123;-2;2] *)
(* expect: true true false true *)
(* expect: String.sub / Bytes.sub *)
(* expect: Bytes.create *)
(* expect: index out of bounds *)
(* expect: Not_found *)
(* expect: String.index_from / Bytes.index_from *)
(* expect: Char.chr *)
(* expect: char_of_int *)
(* quiet: *)
let ints a = print_endline ("[" ^ String.concat ";" (List.map string_of_int (Array.to_list a)) ^ "]")
let words ws = print_endline ("[" ^ String.concat "|" ws ^ "]")
let fails f = print_endline (try ignore (f ()); "no" with Failure m | Invalid_argument m -> m | Not_found -> "Not_found")
let position = Option.value ~default:(-1)

let () =
  let open Array in
  let a = init 5 (fun i -> i * i) in
  ints (concat [ sub a 1 2; append [||] [| 7 |]; map succ a; mapi ( - ) a; map2 ( + ) a a; of_seq (to_seq a) ]);
  let b = copy a in
  blit b 0 b 1 4; fill b 0 1 9; ints b;
  blit b 2 b 0 3; map_inplace pred b; ints b;
  ints [| fold_left ( - ) 0 a; fold_right ( - ) a 0; position (find_opt (( < ) 3) a); position (find_index (( < ) 99) a) |];
  Printf.printf "%b %b %b %b\n" (mem 4 a) (exists (( = ) 5) a) (for_all (( <= ) 0) a) (fst (split (combine a b)) = a);
  ints (init_matrix 2 3 (fun i j -> (10 * i) + j)).(1);
  List.iter fails [ (fun () -> make (-1) 0); (fun () -> sub a 3 3); (fun () -> map2 ( + ) a [||]); (fun () -> fill a 5 1 0; a) ]

let () =
  let open String in
  words (split_on_char ',' ",a,,bc" @ split_on_char ' ' "" @ [ trim " \t x y\n"; trim " "; make 2 'z'; sub "hello" 1 3 ]);
  words [ uppercase_ascii "aé1"; lowercase_ascii "AB"; capitalize_ascii "word"; uncapitalize_ascii "WORD"; escaped "a\n\200'" ];
  words [ map Char.uppercase_ascii "ab"; init 3 (fun i -> Char.chr (65 + i)); of_seq (Seq.filter (( <> ) 'l') (to_seq "hello")) ];
  ints [| index "banana" 'a'; rindex "banana" 'a'; index_from "banana" 2 'a'; position (index_opt "" 'a'); compare "a" "b" |];
  ints [| fold_left (fun n c -> (n * 10) + Char.code c - 48) 0 "123"; Char.compare 'a' 'c'; List.length (fold_right List.cons "ab" []) |];
  Printf.printf "%b %b %b %b\n" (contains "abc" 'c') (starts_with ~prefix:"ab" "abc") (ends_with ~suffix:"abcd" "abc") (for_all (( = ) 'a') "");
  List.iter fails
    [ (fun () -> sub "a" 0 2); (fun () -> make (-1) 'a'); (fun () -> make 1 "a".[1]); (fun () -> make (index "a" 'b') 'a');
      (fun () -> make (index_from "a" 2 'b') 'a'); (fun () -> make 1 (Char.chr 256)); (fun () -> make 1 (char_of_int (-1))) ]
