(* Strings and buffers: look-and-say, run lengths, a cipher, splitting and joining. *)

let look_and_say digits =
  let next = Buffer.create 16 in
  let i = ref 0 in
  while !i < String.length digits do
    let j = ref !i in
    while !j < String.length digits && digits.[!j] = digits.[!i] do incr j done;
    Buffer.add_string next (string_of_int (!j - !i));
    Buffer.add_char next digits.[!i];
    i := !j
  done;
  Buffer.contents next

let rotate by =
  String.map (function
    | 'a' .. 'z' as c -> Char.chr (((Char.code c - 97 + by) mod 26) + 97)
    | c -> c)

let reverse word = String.init (String.length word) (fun i -> word.[String.length word - 1 - i])

let title line =
  String.split_on_char ' ' line
  |> List.filter (fun word -> word <> "")
  |> List.map (fun word -> String.capitalize_ascii (reverse word))
  |> String.concat " "

let vowels text =
  let count = ref 0 in
  String.iter (fun c -> if String.contains "aeiou" c then incr count) text;
  !count

let () =
  let digits = ref "1" in
  for _ = 1 to 48 do digits := look_and_say !digits done;
  let total = ref (String.length !digits) in
  for i = 1 to 150_000 do
    let line = Printf.sprintf "line %d: the quick  brown fox jumps over %s" i "the lazy dog" in
    let changed = title (rotate (i mod 26) line) ^ "." in
    total := !total + vowels changed + String.length (String.trim (String.sub changed 4 20))
  done;
  Printf.printf "%d\n" !total
