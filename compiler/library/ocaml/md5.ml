(* Rivest's MD5, as in RFC 1321. `Digest` offers it, and `Random` spreads its seeds with it. *)

open struct
  let sines = Array.init 64 (fun i -> int_of_float (abs_float (sin (float_of_int (i + 1))) *. 0x1p32))
  let rotations = [| 7; 12; 17; 22; 5; 9; 14; 20; 4; 11; 16; 23; 6; 10; 15; 21 |]
end

(* Words have 32 bits and no sign, and their lowest byte comes first. *)

let word text at =
  Runtime.byte text at
  + (Runtime.byte text (at + 1) lsl 8)
  + (Runtime.byte text (at + 2) lsl 16)
  + (Runtime.byte text (at + 3) lsl 24)

let set_word text at n = for i = 0 to 3 do Runtime.set_byte text (at + i) ((n asr (8 * i)) land 255) done

open struct
  let add_word sums at n = set_word sums at (word sums at + n)

  (* The steps from `i` on, for the 64 bytes of `text` at `at`. *)
  let rec steps sums text at i a b c d =
    if i = 64 then (add_word sums 0 a; add_word sums 4 b; add_word sums 8 c; add_word sums 12 d)
    else
      let mixed =
        match i asr 4 with
        | 0 -> (d lxor (b land (c lxor d))) + word text (at + (4 * i))
        | 1 -> (c lxor (d land (b lxor c))) + word text (at + (4 * (((5 * i) + 1) land 15)))
        | 2 -> (b lxor c lxor d) + word text (at + (4 * (((3 * i) + 5) land 15)))
        | _ -> (c lxor (b lor (-1 - d))) + word text (at + (4 * ((7 * i) land 15)))
      in
      let sum = (a + mixed + sines.(i)) land 0xffff_ffff in
      let count = rotations.(((i asr 4) * 4) + (i land 3)) in
      steps sums text at (i + 1) d ((b + (sum lsl count) + (sum asr (32 - count))) land 0xffff_ffff) b c

  let absorb sums text from blocks =
    for i = 0 to blocks - 1 do
      steps sums text (from + (64 * i)) 0 (word sums 0) (word sums 4) (word sums 8) (word sums 12)
    done
end

let digest text from count =
  let sums = Runtime.sub_string "\x01\x23\x45\x67\x89\xab\xcd\xef\xfe\xdc\xba\x98\x76\x54\x32\x10" 0 16 in
  absorb sums text from (count / 64);
  (* The odd bytes are followed by a 1 bit, zeros, and the number of bits in the text. *)
  let odd = count mod 64 in
  let padded = if odd < 56 then 64 else 128 in
  let ending = Runtime.new_string padded in
  Runtime.copy_bytes text (from + count - odd) ending 0 odd;
  Runtime.set_byte ending odd 0x80;
  set_word ending (padded - 8) (count lsl 3);
  set_word ending (padded - 4) (count asr 29);
  absorb sums ending 0 (padded / 64);
  sums
