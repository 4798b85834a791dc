(* A chain of links from the oldest to the newest. Wherever one is expected, there may be `No_link__`. *)
type 'a t = { mutable queue_length__ : int; mutable queue_first__ : 'a link; mutable queue_last__ : 'a link }
and 'a link = { link_item__ : 'a; mutable link_next__ : 'a link }
and no_link = No_link__

exception Empty

let create () = { queue_length__ = 0; queue_first__ = No_link__; queue_last__ = No_link__ }
let length queue = queue.queue_length__
let is_empty queue = queue.queue_length__ = 0

let clear queue =
  queue.queue_length__ <- 0;
  queue.queue_first__ <- No_link__;
  queue.queue_last__ <- No_link__

open struct
  let attach queue count first last =
    if queue.queue_length__ = 0 then queue.queue_first__ <- first
    else queue.queue_last__.link_next__ <- first;
    queue.queue_last__ <- last;
    queue.queue_length__ <- queue.queue_length__ + count
end

let add x queue = let link = { link_item__ = x; link_next__ = No_link__ } in attach queue 1 link link
let push = add

let transfer source target =
  if not (is_empty source) then begin
    attach target source.queue_length__ source.queue_first__ source.queue_last__;
    clear source
  end

let take queue =
  let first = queue.queue_first__ in
  if first == No_link__ then raise Empty;
  if first.link_next__ == No_link__ then queue.queue_last__ <- No_link__;
  queue.queue_first__ <- first.link_next__;
  queue.queue_length__ <- queue.queue_length__ - 1;
  first.link_item__

let pop = take
let drop queue = ignore (take queue)
let peek queue = if is_empty queue then raise Empty else queue.queue_first__.link_item__
let top = peek
let take_opt queue = if is_empty queue then None else Some (take queue)
let peek_opt queue = if is_empty queue then None else Some (peek queue)

(* As in OCaml, what `f` adds when it is given the last item is not seen. *)
let fold f first queue =
  let rec from link acc =
    if link == No_link__ then acc else let next = link.link_next__ in from next (f acc link.link_item__)
  in
  from queue.queue_first__ first

let iter f queue = fold (fun () x -> f x) () queue
let copy queue = fold (fun copy x -> add x copy; copy) (create ()) queue

let to_seq queue =
  let rec from link () =
    if link == No_link__ then Seq.Nil else Seq.Cons (link.link_item__, from link.link_next__)
  in
  from queue.queue_first__

let add_seq queue seq = Seq.iter (fun x -> add x queue) seq
let of_seq seq = let queue = create () in add_seq queue seq; queue
