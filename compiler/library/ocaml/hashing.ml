(* The numbers of OCaml's `Hashtbl.hash`: Austin Appleby's MurmurHash3, over a value as OCaml lays it out. *)

(* Added to a hash that is not OCaml's, since that would depend on types or on addresses. It is still the
   same for equal values. *)
let guessed = 0x4000_0000

open struct
  let mix h word =
    let k = (word * 0xcc9e2d51) land 0xffff_ffff in
    let k = ((k lsl 15) + (k asr 17)) * 0x1b873593 in
    let h = (h lxor k) land 0xffff_ffff in
    ((((h lsl 13) + (h asr 19)) * 5) + 0xe6546b64) land 0xffff_ffff

  let finish h =
    let h = ((h lxor (h asr 16)) * 0x85ebca6b) land 0xffff_ffff in
    let h = ((h lxor (h asr 13)) * 0xc2b2ae35) land 0xffff_ffff in
    (h lxor (h asr 16)) land 0x3fff_ffff

  (* OCaml folds the two halves of the word 2n + 1, and its sign. *)
  let mix_int h n = mix h ((n + n + 1) lxor (n asr 31) lxor (n asr 62))

  (* All NaNs hash alike, and so do the two zeros. *)
  let mix_float h x =
    let high = Runtime.float_high x and low = Runtime.float_low x in
    let magnitude = high land 0x7fff_ffff in
    if magnitude > 0x7ff0_0000 || (magnitude = 0x7ff0_0000 && low <> 0) then mix (mix h 1) 0x7ff0_0000
    else mix (mix h low) (if magnitude = 0 && low = 0 then 0 else high)

  let rec mix_floats h block i count =
    if i > count then h else mix_floats (mix_float h (Runtime.load block i)) block (i + 1) count

  let rec mix_string h s i =
    let left = Runtime.size s - i in
    if left = 0 then h lxor i
    else
      let word = Runtime.byte s i in
      let word = if left > 1 then word + (Runtime.byte s (i + 1) lsl 8) else word in
      let word = if left > 2 then word + (Runtime.byte s (i + 2) lsl 16) else word in
      if left > 3 then mix_string (mix h (word + (Runtime.byte s (i + 3) lsl 24))) s (i + 4)
      else mix h word lxor Runtime.size s

  let is_string v = Runtime.has_tag v (Runtime.string_tag ()) || v == Runtime.string_tag ()
  let rec are_floats block i = i = 0 || (Runtime.is_float (Runtime.load block i) && are_floats block (i - 1))
  let rec reverse onto = function x :: rest -> reverse (x :: onto) rest | [] -> onto

  (* Breadth first: the fields of `block` from `i` on, then those of the blocks in `front`, then in `back`,
     which is reversed. It stops after `meaningful` numbers and strings, or `total` values of any kind. *)
  let rec walk mark h meaningful total block i front back =
    let leaves count h = walk mark h (meaningful - count) (total - 1) block (i + 1) front back in
    let flat floats =
      let count = if Runtime.size floats < meaningful then Runtime.size floats else meaningful in
      leaves count (mix_floats h floats 1 count)
    in
    let boxed mark tag fields =
      let header = (Runtime.size fields lsl 10) + tag in
      walk mark (mix h header) meaningful (total - 1) block (i + 1) front (fields :: back)
    in
    let rec visit v =
      if Runtime.is_int v then leaves 1 (mix_int h v)
      else if Runtime.is_char v then leaves 1 (mix_int h (int_of_char v))
      else if is_string v then leaves 1 (mix_string h v 0)
      else if Runtime.is_float v then leaves 1 (mix_float h v)
      else if v == Runtime.array_tag () then boxed mark 0 v
      else if Runtime.size v = 0 then by_layout v
      else
        let tag = Runtime.load v 0 in
        if tag == Runtime.array_tag () then
          if Runtime.is_float (Runtime.load v 1) then flat v else boxed mark 0 v
        else if tag == Runtime.int32_tag () then leaves 1 (mix h (Runtime.high v))
        else if tag == Runtime.int64_tag () then leaves 1 (mix h (Runtime.high v lxor Runtime.low v))
        else if tag == Runtime.forced_tag () then visit (Runtime.load v 1)
        else by_layout v
    and by_layout v =
      match Runtime.layout v with
      | Immediate__ n -> leaves 1 (mix_int h n)
      | Boxed__ tag -> boxed mark tag v
      | Inline_record__ tag -> boxed mark tag (Runtime.load v 1)
      | Polymorphic__ name -> boxed mark 0 (name, Runtime.load v 1)
      | Float_record__ -> if are_floats v (Runtime.size v) then flat v else boxed mark 0 v
      | Record__ -> boxed (if are_floats v (Runtime.size v) then guessed else mark) 0 v
      | Unknown_layout__ ->
        let is_code = Runtime.is_closure v || Runtime.has_tag v (Runtime.suspended_tag ()) in
        if is_code then boxed guessed 0 () else boxed guessed (Runtime.rank v) v
    in
    if meaningful <= 0 || total = 0 then finish h + mark
    else if i <= Runtime.size block then visit (Runtime.load block i)
    else
      match front, back with
      | next :: rest, _ -> walk mark h meaningful total next 1 rest back
      | [], [] -> finish h + mark
      | [], [ only ] -> walk mark h meaningful total only 1 [] []
      | [], _ -> walk mark h meaningful total block i (reverse [] back) []

  let of_any seed v = walk 0 seed 10 100 (ref v) 1 [] []

  (* Most keys are a few integers and strings in one block, for which `walk` needs none of its lists. *)
  let rec of_leaves seed block h i =
    if i > Runtime.size block then finish h
    else
      let v = Runtime.load block i in
      if Runtime.is_int v then of_leaves seed block (mix_int h v) (i + 1)
      else if is_string v then of_leaves seed block (mix_string h v 0) (i + 1)
      else of_any seed block

  let of_block seed v =
    let with_tag tag = of_leaves seed v (mix seed ((Runtime.size v lsl 10) + tag)) 1 in
    if Runtime.size v > 10 then of_any seed v
    else match Runtime.layout v with Boxed__ tag -> with_tag tag | Record__ -> with_tag 0 | _ -> of_any seed v

  let exactly hash =
    if hash < guessed then hash
    else Runtime.refuse "OCaml's hash of this value depends on types or addresses: hash an integer or a string in its place"
end

(* It may be `guessed`. Only the lower 32 bits of a seed count. *)
let best_hash seed v =
  if Runtime.is_int v then finish (mix_int seed v)
  else if is_string v then finish (mix_string (seed land 0xffff_ffff) v 0)
  else of_block (seed land 0xffff_ffff) v

let seeded_hash seed v = exactly (best_hash seed v)
let hash v = seeded_hash 0 v

let seeded_hash_param meaningful total seed v =
  let total = if total < 0 || total > 256 then 256 else if total = 0 then 1 else total in
  exactly (walk 0 (seed land 0xffff_ffff) meaningful total (ref v) 1 [] [])
