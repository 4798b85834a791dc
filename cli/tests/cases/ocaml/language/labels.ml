(* run: *)
(* expect: 0 1 2 *)
(* expect: 1 3 5 *)
(* expect: 0 1 *)
(* expect: 4 7 2 7 6 *)
(* expect: a, b c *)
(* expect: 5 7 21 31 *)
(* expect: 10 4 *)
(* quiet: *)
let range ?(from = 0) ?(step = 1) ~upto () =
  let rec go i = if i >= upto then [] else i :: go (i + step) in
  go from

let minus ~left ~right = left - right
let greet ?title name = (match title with Some t -> t ^ " " | None -> "") ^ name
let scale ?(by = 2) ?(plus = by + 1) n = (n * by) + plus
let pair ~first:(a, b) c = a + b + c
let show ns = print_endline (String.concat " " (List.map string_of_int ns))

let () =
  show (range ~upto:3 ());
  show (range ~step:2 ~upto:7 ~from:1 ());
  let upto = 2 and step = None in
  show (range ?step ~upto ());
  let from_ten = minus ~left:10 in
  let less_one = minus ~right:1 in
  show [ minus ~right:1 ~left:5; from_ten ~right:3; less_one ~left:3; minus 9 2; pair 1 ~first:(2, 3) ];
  print_endline (greet "a" ^ ", " ^ greet ~title:"b" "c");
  show (List.map scale [ 1; 2 ] @ List.map (scale ~by:10) [ 1; 2 ]);
  show [ 5 |> scale ~plus:0; Option.value None ~default:4 ]
