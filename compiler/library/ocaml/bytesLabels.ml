include Bytes

let init count ~f = init count f
let sub bytes ~pos ~len = sub bytes pos len
let blit ~src ~src_pos ~dst ~dst_pos ~len = blit src src_pos dst dst_pos len
let unsafe_blit ~src ~src_pos ~dst ~dst_pos ~len = unsafe_blit src src_pos dst dst_pos len
let concat ~sep pieces = concat sep pieces
let split_on_char ~sep bytes = split_on_char sep bytes
let iter ~f bytes = iter f bytes
let iteri ~f bytes = iteri f bytes
let map ~f bytes = map f bytes
let mapi ~f bytes = mapi f bytes
let fold_left ~f ~init bytes = fold_left f init bytes
let fold_right ~f bytes ~init = fold_right f bytes init
let for_all ~f bytes = for_all f bytes
let exists ~f bytes = exists f bytes
let sub_string bytes ~pos ~len = sub_string bytes pos len
let extend bytes ~left ~right = extend bytes left right
let fill bytes ~pos ~len c = fill bytes pos len c
let unsafe_fill bytes ~pos ~len c = unsafe_fill bytes pos len c
let blit_string ~src ~src_pos ~dst ~dst_pos ~len = blit_string src src_pos dst dst_pos len
let unsafe_blit_string ~src ~src_pos ~dst ~dst_pos ~len = unsafe_blit_string src src_pos dst dst_pos len
