(* run: *)
(* exit: 1 *)
(* stderr: objects are not supported *)
(* stderr: first-class modules are not supported *)
(* stderr: effects are not supported *)
(* stderr: the external `caml_sys_getcwd` is not supported *)
(* stderr: native integers are not supported *)
(* stderr: recursive modules are not supported *)
(* stderr: the library here does not have `Marshal` *)
(* stderr: the library here does not have `Sys.command` *)
(* stderr: cannot find the module `Graphics` *)
module type S = sig val x : int end
external getcwd : unit -> string = "caml_sys_getcwd"
module rec A : sig val f : int -> int end = struct let f n = if n = 0 then 0 else A.f (n - 1) end

let () =
  ignore (1n, object end, (module struct let x = 1 end : S));
  ignore (match getcwd () with _ -> 0 | effect _, _ -> 1);
  ignore (A.f 1, Marshal.to_string 1 [], fun () -> Sys.command "");
  Graphics.clear_graph ()
