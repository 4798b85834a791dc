exception Undefined = Runtime.Undefined

let force = Runtime.force
let force_val = force
let is_val suspension = Runtime.has_tag suspension (Runtime.forced_tag ())
let from_val x = lazy x
let from_fun f = lazy (f ())
let map f suspension = lazy (f (force suspension))
let map_val f suspension = if is_val suspension then from_val (f (force suspension)) else map f suspension
