type 'a t = { mutable stack_items__ : 'a list; mutable stack_length__ : int }

exception Empty

let create () = { stack_items__ = []; stack_length__ = 0 }
let copy stack = { stack with stack_items__ = stack.stack_items__ }
let clear stack = stack.stack_items__ <- []; stack.stack_length__ <- 0
let length stack = stack.stack_length__
let is_empty stack = stack.stack_length__ = 0

let push x stack =
  stack.stack_items__ <- x :: stack.stack_items__;
  stack.stack_length__ <- stack.stack_length__ + 1

let pop stack =
  match stack.stack_items__ with
  | x :: rest -> stack.stack_items__ <- rest; stack.stack_length__ <- stack.stack_length__ - 1; x
  | [] -> raise Empty

let top stack = match stack.stack_items__ with x :: _ -> x | [] -> raise Empty
let pop_opt stack = if is_empty stack then None else Some (pop stack)
let top_opt stack = if is_empty stack then None else Some (top stack)
let drop stack = ignore (pop stack)
let iter f stack = List.iter f stack.stack_items__
let fold f first stack = List.fold_left f first stack.stack_items__
let to_seq stack = List.to_seq stack.stack_items__
let add_seq stack seq = Seq.iter (fun x -> push x stack) seq
let of_seq seq = let stack = create () in add_seq stack seq; stack
