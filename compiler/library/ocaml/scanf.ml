exception Scan_failure of string

open Scanner
open Scan_format

module Scanning = struct
  type in_channel = source
  type scanbuf = in_channel
  type file_name = string

  let stdin = channel_source "-" stdin ignore
  let open_in path = if path = "-" then stdin else channel_source path (open_in path) close_in
  let open_in_bin = open_in
  let from_file = open_in
  let from_file_bin = open_in
  let close_in s = Option.iter close_in s.scan_channel__
  let from_channel channel = channel_source "unnamed Stdlib input channel" channel ignore
  let from_string text = source "unnamed character string" None nothing_more text (String.length text)

  let from_function next =
    let refill block = match next () with c -> Bytes.set block 0 c; 1 | exception End_of_file -> 0 in
    source "unnamed function" None refill (Bytes.create 1) 0

  let end_of_input = at_end
  let beginning_of_input s = position s = 0 && not s.scan_peeked__
  let name_of_input s = s.scan_name__
end

let kscanf s on_error format first = scan apply on_error s format first
let bscanf s format first = scan apply report s format first
let bscanf_opt s format first = scan apply_some (fun _ _ -> None) s format first
let scanf format first = bscanf Scanning.stdin format first
let scanf_opt format first = bscanf_opt Scanning.stdin format first

(* A scanner that is given its receiver twice goes on where it was in the string. *)
let ksscanf text on_error format = kscanf (Scanning.from_string text) on_error format
let sscanf text format = bscanf (Scanning.from_string text) format
let sscanf_opt text format = bscanf_opt (Scanning.from_string text) format

let bscanf_format s model f = f (checked (string_literal max_int s) (type_of (parse model)) model)
let sscanf_format text model f = bscanf_format (Scanning.from_string text) model f
let format_from_string text model = checked text (type_of (parse model)) model
let unescaped text = sscanf ("\"" ^ text ^ "\"") "%S%!" Fun.id
