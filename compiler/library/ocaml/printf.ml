external printf : ('a, out_channel, unit) format -> 'a = "Printf.printf"
external eprintf : ('a, out_channel, unit) format -> 'a = "Printf.eprintf"
external fprintf : out_channel -> ('a, out_channel, unit) format -> 'a = "Printf.fprintf"
external sprintf : ('a, unit, string) format -> 'a = "Printf.sprintf"

let kfprintf k channel format = Formats.kfprintf k channel format
let ksprintf k format = Formats.ksprintf k format
let kprintf = ksprintf
let kbprintf k buffer format = Formats.kbprintf k buffer format
let bprintf buffer format = kbprintf ignore buffer format
let ikfprintf k sink format = Directives.skip format k sink
let ikbprintf = ikfprintf
let ifprintf sink format = ikfprintf ignore sink format
let ibprintf = ifprintf
