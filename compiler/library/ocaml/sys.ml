exception Break

external opaque_identity : 'a -> 'a = "%opaque"

let argv = Runtime.load (Runtime.globals ()) 1
let executable_name = Runtime.load argv 1
let interactive = ref false
let time () = float_of_int (Runtime.clock ()) /. 1e6
let poll_actions () = ()

(* These are OCaml's answers on 64-bit Linux, whatever the machine. *)

let ocaml_version = "5.3.0"
let development_version = false
let runtime_variant () = ""
let os_type = "Unix"
let unix = true
let win32 = false
let cygwin = false
let big_endian = false
let word_size = 64
let int_size = 63
let max_string_length = 0x1ff_ffff_ffff_fff7
let max_array_length = 0x3f_ffff_ffff_ffff
let max_floatarray_length = max_array_length

open struct
  let missing = 0
  let regular_file = 1
  let directory = 2

  let has_kind wanted path =
    let kind = Runtime.file_kind path in
    if kind = missing then raise (Sys_error (path ^ ": " ^ Runtime.system_error ())) else kind = wanted

  let warns = ref false
end

let file_exists path = Runtime.file_kind path <> missing
let is_directory path = has_kind directory path
let is_regular_file path = has_kind regular_file path
let enable_runtime_warnings flag = warns := flag
let runtime_warnings_enabled () = !warns

(* `backend_type` and `ocaml_release` would bring names such as `Other` and `Plus` into most programs, where
   the order and the hash of the program's own would then depend on types. *)
[@@@lacks "
  getenv getenv_opt command chdir getcwd readdir backend_type ocaml_release
  runtime_parameters signal set_signal catch_break sigabrt sigalrm sigfpe sighup sigill sigint sigkill
  sigpipe sigquit sigsegv sigterm sigusr1 sigusr2 sigchld sigcont sigstop sigtstp sigttin sigttou sigvtalrm
  sigprof sigbus sigpoll sigsys sigtrap sigurg sigxcpu sigxfsz Immediate64"]

[@@@writes "remove rename mkdir rmdir"]
