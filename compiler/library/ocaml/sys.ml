external opaque_identity : 'a -> 'a = "%opaque"

let argv = Runtime.load (Runtime.globals ()) 1
let interactive = ref false
let word_size = 64
let int_size = 63

[@@@floats "time max_floatarray_length"]

[@@@lacks "
  executable_name file_exists is_directory is_regular_file remove rename getenv getenv_opt command
  chdir mkdir rmdir getcwd readdir os_type backend_type unix win32 cygwin big_endian
  max_string_length max_array_length runtime_variant runtime_parameters poll_actions signal
  set_signal sigabrt sigalrm sigfpe sighup sigill sigint sigkill sigpipe sigquit sigsegv sigterm
  sigusr1 sigusr2 sigchld sigcont sigstop sigtstp sigttin sigttou sigvtalrm sigprof sigbus sigpoll
  sigsys sigtrap sigurg sigxcpu sigxfsz catch_break ocaml_version development_version ocaml_release
  enable_runtime_warnings runtime_warnings_enabled"]
