let () = print_int 0
