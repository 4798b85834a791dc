(* The generator is L64X128, of Steele and Vigna's LXM family, seeded and sampled as in OCaml 5.3. It adds a
   linear congruential sequence to a xoroshiro128 one, and mixes the sum.

   A state has four words of 64 bits: the step and the term of the first sequence, then `x` and `y` of the
   second. It is an array of their halves, without signs, so that drawing a number allocates nothing. *)

open struct
  external set_half : int array -> int -> int -> unit = "%array_unsafe_set"

  (* The upper half of the product of two halves, which is too wide for an `int`. *)
  let overflow a b = ((a * (b asr 16)) + ((a * (b land 0xffff)) asr 16)) asr 16

  (* The upper half of the last number drawn, for those who need the bit that an `int` has no room for. *)
  let last_high = ref 0

  let rec mix rounds high low =
    let low = low lxor high in
    if rounds = 0 then (last_high := high; (high lsl 32) + low)
    else
      mix (rounds - 1)
        (((high * 0xb093_22e3) + (low * 0xdaba_0b6e) + overflow low 0xb093_22e3) land 0xffff_ffff)
        ((low * 0xb093_22e3) land 0xffff_ffff)

  (* The lower 63 bits of the next number. *)
  let draw ([| step_low; step_high; low; high; x_low; x_high; y_low; y_high |] as state) =
    let next_low = ((low * 0xde82_ef95) land 0xffff_ffff) + step_low in
    let next_high = (high * 0xde82_ef95) + (low * 0xd134_2543) + overflow low 0xde82_ef95 + step_high in
    set_half state 2 (next_low land 0xffff_ffff);
    set_half state 3 ((next_high + (next_low asr 32)) land 0xffff_ffff);
    (* With z = x xor y: x becomes (x rotated by 24) xor z xor (z shifted by 16), and y is z rotated by 37. *)
    let z_low = x_low lxor y_low and z_high = x_high lxor y_high in
    set_half state 4 ((((x_low lsl 24) + (x_high asr 8)) lxor z_low lxor (z_low lsl 16)) land 0xffff_ffff);
    set_half state 5
      ((((x_high lsl 24) + (x_low asr 8)) lxor z_high lxor ((z_high lsl 16) + (z_low asr 16)))
       land 0xffff_ffff);
    set_half state 6 (((z_high lsl 5) + (z_low asr 27)) land 0xffff_ffff);
    set_half state 7 (((z_low lsl 5) + (z_high asr 27)) land 0xffff_ffff);
    mix 2 ((high + x_high + ((low + x_low) asr 32)) land 0xffff_ffff) ((low + x_low) land 0xffff_ffff)

  (* The step has to be odd, and neither `x` nor `y` may be zero. *)
  let usable state =
    state.(0) <- state.(0) lor 1;
    if state.(4) + state.(5) = 0 then state.(4) <- 1;
    if state.(6) + state.(7) = 0 then state.(6) <- 2;
    state

  let of_bytes text from = usable (Array.init 8 (fun i -> Md5.word text (from + (4 * i))))

  (* Two digests of the seed, with a last byte of 1 and of 2. *)
  let seeded seed =
    let last = 8 * Array.length seed in
    let text = Runtime.new_string (last + 1) in
    Array.iteri (fun i n -> Md5.set_word text (8 * i) n; Md5.set_word text ((8 * i) + 4) (n asr 32)) seed;
    let digest ending = Runtime.set_byte text last ending; Md5.digest text 0 (last + 1) in
    of_bytes (digest 1 ^ digest 2) 0

  let offspring state =
    let half i = if i land 1 = 0 then draw state land 0xffff_ffff else !last_high in
    usable (Array.init 8 half)

  let format_name = "lxm1:"

  let serialized state =
    let text = format_name ^ Runtime.new_string 32 in
    Array.iteri (fun i half -> Md5.set_word text (String.length format_name + (4 * i)) half) state;
    text

  let deserialized text =
    let prefix = format_name in
    if String.length text <> String.length prefix + 32 || not (String.starts_with ~prefix text) then
      failwith "Random.State.of_binary_string: expected a format compatible with OCaml 5.3.0";
    of_bytes text (String.length prefix)

  (* A number is drawn again if it falls in the last run of `bound` numbers and that run is not whole, since
     it would favour the small results. *)
  let rec below state bound mask shift =
    let n = (draw state asr shift) land mask in
    let result = n mod bound in
    if n - result > mask - bound + 1 then below state bound mask shift else result

  let rec int64_below state bound =
    let lower = draw state in
    let n = Runtime.make_int64 (!last_high asr 1) ((lower asr 1) land 0xffff_ffff) in
    let result = Int64.rem n bound in
    if Int64.sub n result > Int64.sub Int64.min_int bound then int64_below state bound else result

  (* For a range that takes up most of the signed numbers of `width` bits. *)
  let rec within state least most width =
    let n = (draw state lsl (63 - width)) asr (63 - width) in
    if n < least || n > most then within state least most width else n

  (* OCaml uses no more bits than its narrower platforms have, if those are enough, so that they all agree. *)
  let width_of least most =
    if least >= -0x4000_0000 && most < 0x4000_0000 then 31
    else if least >= -0x8000_0000 && most < 0x8000_0000 then 32
    else 63

  let greatest width = (1 lsl (width - 1)) - 1

  let between state least most width shift =
    let count = most - least + 1 in
    if count > 0 && count <= greatest width then least + below state count (greatest width) shift
    else within state least most width

  let draw_int64 state =
    let lower = draw state land 0xffff_ffff in
    Runtime.make_int64 ((!last_high lsl 31) asr 31) lower

  let rec int64_between state least most =
    let count = Int64.succ (Int64.sub most least) in
    if count > 0L then Int64.add least (int64_below state count)
    else
      let n = draw_int64 state in
      if n < least || n > most then int64_between state least most else n

  (* The upper 53 bits, as a fraction that is never zero. *)
  let rec fraction state =
    let lower = draw state land 0xffff_ffff in
    match (!last_high lsl 21) + (lower asr 11) with 0 -> fraction state | n -> float_of_int n *. 0x1p-53

  let require holds name = if not holds then invalid_arg name
end

module State = struct
  let make = seeded
  let make_self_init () = make (Array.init 4 (fun _ -> Runtime.random_seed ()))
  let copy = Runtime.duplicate
  let split = offspring
  let to_binary_string = serialized
  let of_binary_string = deserialized

  let bool state = ignore (draw state); !last_high >= 0x8000_0000
  let bits state = draw state land 0x3fff_ffff
  let bits32 state = Int32.of_int (draw state)
  let bits64 = draw_int64
  let float state bound = fraction state *. bound

  let int state bound =
    if bound > 0 && bound < 0x4000_0000 then below state bound 0x3fff_ffff 0 else invalid_arg "Random.int"

  let full_int state bound =
    require (bound > 0) "Random.full_int";
    below state bound (greatest (width_of 0 bound)) 0

  let int32 state bound =
    require (bound > 0l) "Random.int32";
    Int32.of_int (below state (Int32.to_int bound) 0x7fff_ffff 1)

  let int64 state bound = require (bound > 0L) "Random.int64"; int64_below state bound

  let int_in_range state ~min ~max =
    require (min <= max) "Random.int_in_range";
    between state min max (width_of min max) 0

  let int32_in_range state ~min ~max =
    require (min <= max) "Random.int32_in_range";
    Int32.of_int (between state (Int32.to_int min) (Int32.to_int max) 32 1)

  let int64_in_range state ~min ~max =
    require (min <= max) "Random.int64_in_range";
    int64_between state min max

  [@@@lacks "nativeint nativeint_in_range nativebits"]
end

open struct
  (* It starts as `State.make [| 314159265 |]`, written out so that a program without a seed needs no MD5. *)
  let current =
    [| 0x8490d7f7; 0xaa0047aa; 0x4f15be25; 0x0823ed43; 0x97ba9e31; 0x88c5ae8a; 0x93db4c0c; 0x58a8ea37 |]
end

let get_state () = State.copy current
let set_state state = Runtime.copy state 0 current 0 8
let full_init seed = set_state (State.make seed)
let init seed = full_init [| seed |]
let self_init () = set_state (State.make_self_init ())
let split () = State.split current

let bool () = State.bool current
let bits () = State.bits current
let bits32 () = State.bits32 current
let bits64 () = State.bits64 current
let float bound = State.float current bound
let int bound = State.int current bound
let full_int bound = State.full_int current bound
let int32 bound = State.int32 current bound
let int64 bound = State.int64 current bound
let int_in_range ~min ~max = State.int_in_range current ~min ~max
let int32_in_range ~min ~max = State.int32_in_range current ~min ~max
let int64_in_range ~min ~max = State.int64_in_range current ~min ~max

[@@@lacks "nativeint nativeint_in_range nativebits"]
