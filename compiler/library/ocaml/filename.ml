(* By the rules of Unix. *)

let current_dir_name = "."
let parent_dir_name = ".."
let dir_sep = "/"
let null = "/dev/null"
let is_relative name = not (String.starts_with ~prefix:"/" name)

let is_implicit name =
  is_relative name && not (String.starts_with ~prefix:"./" name || String.starts_with ~prefix:"../" name)

let check_suffix name suffix = String.ends_with ~suffix name
let concat folder name = if folder = "" || check_suffix folder "/" then folder ^ name else folder ^ "/" ^ name

let chop_suffix_opt ~suffix name =
  if check_suffix name suffix then Some (String.sub name 0 (String.length name - String.length suffix))
  else None

let chop_suffix name suffix =
  match chop_suffix_opt ~suffix name with Some rest -> rest | None -> invalid_arg "Filename.chop_suffix"

open struct
  (* Where the run of characters that `p` takes, and that ends before `stop`, starts. *)
  let rec back_over p name stop = if stop > 0 && p name.[stop - 1] then back_over p name (stop - 1) else stop
  let before_slashes name stop = back_over (fun c -> c = '/') name stop
  let before_word name stop = back_over (fun c -> c <> '/') name stop
end

let extension name =
  let start = back_over (fun c -> c <> '.' && c <> '/') name (String.length name) in
  let stem_end = back_over (fun c -> c = '.') name start in
  if stem_end = start || stem_end = 0 || name.[stem_end - 1] = '/' then ""
  else String.sub name (start - 1) (String.length name - start + 1)

let remove_extension name = match extension name with "" -> name | suffix -> chop_suffix name suffix

let chop_extension name =
  match extension name with "" -> invalid_arg "Filename.chop_extension" | suffix -> chop_suffix name suffix

let basename name =
  match before_slashes name (String.length name) with
  | 0 -> if name = "" then "." else "/"
  | stop -> let start = before_word name stop in String.sub name start (stop - start)

let dirname name =
  match before_slashes name (before_word name (before_slashes name (String.length name))) with
  | 0 -> if is_relative name then "." else "/"
  | stop -> String.sub name 0 stop

let quote text = "'" ^ String.concat "'\\''" (String.split_on_char '\'' text) ^ "'"

let quote_command command ?stdin ?stdout ?stderr arguments =
  let redirect operator = function Some name -> operator ^ quote name | None -> "" in
  String.concat " " (List.map quote (command :: arguments))
  ^ redirect " <" stdin
  ^ redirect " >" stdout
  ^ if stderr <> None && stderr = stdout then " 2>&1" else redirect " 2>" stderr

[@@@lacks "get_temp_dir_name set_temp_dir_name"]
[@@@writes "temp_file open_temp_file temp_dir"]
