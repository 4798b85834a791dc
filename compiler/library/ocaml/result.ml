let ok x = Ok x
let error e = Error e
let fold ~ok ~error = function Ok x -> ok x | Error e -> error e
let value result ~default = match result with Ok x -> x | _ -> default
let get_ok = function Ok x -> x | _ -> invalid_arg "result is Error _"
let get_error = function Error e -> e | _ -> invalid_arg "result is Ok _"
let bind result f = match result with Ok x -> f x | _ -> result
let join nested = match nested with Ok inner -> inner | _ -> nested
let map f result = match result with Ok x -> Ok (f x) | _ -> result
let map_error f result = match result with Error e -> Error (f e) | _ -> result
let iter f result = fold ~ok:f ~error:ignore result
let iter_error f result = fold ~ok:ignore ~error:f result
let is_ok = function Ok _ -> true | _ -> false
let is_error result = not (is_ok result)

let equal ~ok ~error a b =
  match a, b with Ok x, Ok y -> ok x y | Error x, Error y -> error x y | _ -> false

let compare ~ok ~error a b =
  match a, b with Ok x, Ok y -> ok x y | Error x, Error y -> error x y | _ -> if is_ok a then -1 else 1

let to_option = function Ok x -> Some x | _ -> None
let to_list result = Option.to_list (to_option result)
let to_seq result = Option.to_seq (to_option result)
