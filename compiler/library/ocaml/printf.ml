external printf : ('a, out_channel, unit) format -> 'a = "Printf.printf"
external eprintf : ('a, out_channel, unit) format -> 'a = "Printf.eprintf"
external fprintf : out_channel -> ('a, out_channel, unit) format -> 'a = "Printf.fprintf"
external sprintf : ('a, unit, string) format -> 'a = "Printf.sprintf"

[@@@lacks "bprintf ifprintf ibprintf kfprintf ikfprintf ksprintf kbprintf ikbprintf kprintf"]
