(* Combinators and monads: a parser of arithmetic, a state monad and the list monad. *)

module Parser = struct
  type 'a t = string -> int -> ('a * int) option

  let return x : 'a t = fun _ at -> Some (x, at)
  let ( let* ) (p : 'a t) f : 'b t = fun s at -> match p s at with None -> None | Some (x, at) -> f x s at
  let ( <|> ) (p : 'a t) q : 'a t = fun s at -> match p s at with None -> q s at | found -> found
  let satisfy test : char t = fun s at -> if at < String.length s && test s.[at] then Some (s.[at], at + 1) else None
  let char c = satisfy (fun found -> found = c)
  let map f p = let* x = p in return (f x)
  let rec many p = (let* x = p in let* xs = many p in return (x :: xs)) <|> return []
  let many1 p = let* x = p in let* xs = many p in return (x :: xs)

  let chain operand operator =
    let rec rest left = (let* f = operator in let* right = operand in rest (f left right)) <|> return left in
    let* first = operand in
    rest first

  let digit = map (fun c -> Char.code c - 48) (satisfy (fun c -> '0' <= c && c <= '9'))
  let number = map (List.fold_left (fun n d -> (10 * n) + d) 0) (many1 digit)
  let operator c f = map (fun _ -> f) (char c)

  let rec sum s at = chain product (operator '+' ( + ) <|> operator '-' ( - )) s at
  and product s at = chain factor (operator '*' ( * )) s at
  and factor s at = (number <|> let* _ = char '(' in let* n = sum in let* _ = char ')' in return n) s at
end

module State = struct
  let return x state = (x, state)
  let ( >>= ) m f state = let x, state = m state in f x state
  let fresh counter = (counter, counter + 1)
end

type 'a tree = Leaf of 'a | Node of 'a tree * 'a tree

let rec grow depth = if depth = 0 then Leaf () else Node (grow (depth - 1), grow (depth - 1))

let rec label tree =
  let open State in
  match tree with
  | Leaf () -> fresh >>= fun n -> return (Leaf n)
  | Node (left, right) -> label left >>= fun left -> label right >>= fun right -> return (Node (left, right))

let triples limit =
  let ( >>= ) xs f = List.concat_map f xs and range a b = List.init (b - a + 1) (( + ) a) in
  range 1 limit >>= fun a ->
  range a limit >>= fun b ->
  range b limit >>= fun c -> if (a * a) + (b * b) = c * c then [ (a, b, c) ] else []

let () =
  let source = String.concat "+" (List.init 50 (fun i -> Printf.sprintf "(%d-3)*(7+%d*2)" i (i * 13))) in
  let total = ref 0 in
  for _ = 1 to 4000 do
    match Parser.sum source 0 with Some (value, _) -> total := !total + value | None -> ()
  done;
  let tree = grow 10 in
  for _ = 1 to 4000 do total := !total + snd (label tree 0) done;
  Printf.printf "%d %d\n" !total (List.length (triples 400))
