(* run: *)
(* exit: 1 *)
(* stderr: floats are not supported *)
(* stderr: objects are not supported *)
(* stderr: first-class modules are not supported *)
(* stderr: effects are not supported *)
(* stderr: recursive values are not supported *)
(* stderr: the external `caml_sys_getcwd` is not supported *)
(* stderr: boxed integers are not supported *)
(* stderr: recursive modules are not supported *)
(* stderr: the library here does not have `Hashtbl` *)
(* stderr: the library here does not have `open_in` *)
(* stderr: cannot find the module `Map` *)
(* stderr: the boxes and break hints of `Format` *)
(* stderr: formats that are not written out in the call *)
(* stderr: extensible variants *)
module type S = sig val x : int end
external getcwd : unit -> string = "caml_sys_getcwd"
type open_type = ..
type open_type += Case
module rec A : sig val f : int -> int end = struct let f n = if n = 0 then 0 else A.f (n - 1) end
module Ints = Map.Make (Int)
let log format = Printf.printf format
let rec ones = 1 :: ones

let () =
  ignore (1.5, 1L, object end, (module struct let x = 1 end : S), ones, Case);
  ignore (match getcwd () with _ -> 0 | effect _, _ -> 1);
  ignore (A.f 1, Hashtbl.create 1, fun () -> open_in "");
  Format.printf "@[a@]";
  log ""
