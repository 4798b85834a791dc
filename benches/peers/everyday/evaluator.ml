(* An evaluator for a small functional language, with names as strings. *)

type expr =
  | Number of int
  | Variable of string
  | Operation of string * expr * expr
  | If of expr * expr * expr
  | Let of string * expr * expr
  | Lambda of string * expr
  | Recursive of string * string * expr * expr
  | Apply of expr * expr

type value = Int of int | Bool of bool | Closure of string * expr * environment Lazy.t
and environment = (string * value) list

exception Type_error of string

let operate operator left right =
  match (operator, left, right) with
  | "+", Int a, Int b -> Int (a + b)
  | "-", Int a, Int b -> Int (a - b)
  | "*", Int a, Int b -> Int (a * b)
  | "<", Int a, Int b -> Bool (a < b)
  | "=", a, b -> Bool (a = b)
  | _ -> raise (Type_error operator)

let rec eval env = function
  | Number n -> Int n
  | Variable name -> (try List.assoc name env with Not_found -> failwith ("unbound: " ^ name))
  | Operation (operator, left, right) -> operate operator (eval env left) (eval env right)
  | If (test, yes, no) -> (
    match eval env test with
    | Bool holds -> eval env (if holds then yes else no)
    | _ -> raise (Type_error "if"))
  | Let (name, bound, body) -> eval ((name, eval env bound) :: env) body
  | Lambda (parameter, body) -> Closure (parameter, body, lazy env)
  | Recursive (name, parameter, definition, body) ->
    let rec extended = lazy ((name, Closure (parameter, definition, extended)) :: env) in
    eval (Lazy.force extended) body
  | Apply (callee, argument) -> (
    match eval env callee with
    | Closure (parameter, body, home) -> eval ((parameter, eval env argument) :: Lazy.force home) body
    | _ -> raise (Type_error "application"))

let minus name n = Operation ("-", Variable name, Number n)
let call name argument = Apply (Variable name, argument)

let fib =
  let both = Operation ("+", call "fib" (minus "n" 1), call "fib" (minus "n" 2)) in
  Recursive ("fib", "n", If (Operation ("<", Variable "n", Number 2), Variable "n", both), call "fib" (Number 30))

let sum_of_squares =
  let next = Apply (call "loop" (minus "count" 1), Operation ("+", Variable "total", Variable "square")) in
  let step = Let ("square", Operation ("*", Variable "count", Variable "count"), next) in
  let body = Lambda ("total", If (Operation ("=", Variable "count", Number 0), Variable "total", step)) in
  Recursive ("loop", "count", body, Apply (call "loop" (Number 1_000_000), Number 0))

let () =
  List.iter
    (fun program -> match eval [] program with Int n -> Printf.printf "%d\n" n | _ -> print_endline "no number")
    [ fib; sum_of_squares ]
