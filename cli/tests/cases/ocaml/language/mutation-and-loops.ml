(* run: *)
(* expect: 2 3 5 7 11 13 17 19 23 29 *)
(* expect: 2262 *)
(* expect: 32101 *)
(* expect: 321 *)
(* expect: .. *)
(* expect: y. *)
(* expect: 1 -1 *)
(* quiet: *)
let sieve n =
  let is_prime = Array.make (n + 1) true and found = ref [] in
  for i = 2 to n do
    if is_prime.(i) then begin
      found := i :: !found;
      let j = ref (i * i) in
      while !j <= n do is_prime.(!j) <- false; j := !j + i done
    end
  done;
  List.rev !found

let () =
  print_endline (String.concat " " (List.map string_of_int (sieve 30)));
  Printf.printf "%d\n" (List.length (sieve 20000));
  for i = 3 downto 1 do print_int i done;
  for _ = 1 to 0 do print_string "never" done;
  for i = max_int - 1 to max_int do print_int (i land 1) done;
  print_newline ();
  let later = ref [] in
  for i = 1 to 3 do later := (fun () -> i) :: !later done;
  List.iter (fun f -> print_int (f ())) !later;
  print_newline ();
  let grid = Array.make_matrix 2 2 '.' in
  grid.(1).(0) <- "xyz".[1];
  Array.iter (fun row -> Array.iter print_char row; print_newline ()) grid;
  let fresh () = ref 0 in
  let a = fresh () and b = fresh () in
  incr a; decr b;
  Printf.printf "%d %d\n" !a b.contents
