type ('a, 'b) t = Left of 'a | Right of 'b

let left x = Left x
let right y = Right y
let fold ~left ~right = function Left x -> left x | Right y -> right y
let iter = fold
let for_all = fold
let is_left = function Left _ -> true | _ -> false
let is_right either = not (is_left either)
let find_left = function Left x -> Some x | _ -> None
let find_right = function Right y -> Some y | _ -> None
let map_left f either = match either with Left x -> Left (f x) | _ -> either
let map_right f either = match either with Right y -> Right (f y) | _ -> either
let map ~left ~right either = map_right right (map_left left either)

let equal ~left ~right a b =
  match a, b with Left x, Left y -> left x y | Right x, Right y -> right x y | _ -> false

let compare ~left ~right a b =
  match a, b with Left x, Left y -> left x y | Right x, Right y -> right x y | _ -> if is_left a then -1 else 1
