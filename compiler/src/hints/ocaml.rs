//! The DataLang for words that people know from OCaml. None of them is reserved, so these are
//! asked only once a program is known to be wrong.

use datalang_bytecode::internal::{MAX_INT, MIN_INT};

use crate::library;

pub const REFERENCES: &str = "a reference is a block: make it with `{Ref, v}`, read it with `r.(1)`, and set it with `r.(1) <- v`";
pub const NO_STRINGS: &str = "a tag, such as `Hello`, stands in for a string";

pub fn keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        "function" => {
            "write `fun x -> match x with …`, and with more arguments `fun (f, x) -> match x with …`"
        }
        "begin" | "end" => "write `begin … end` as `( … )`",
        "try" | "exception" => {
            "any value can be raised: write `match @catch (@f, x) with {Raised, e} -> … | v -> v`"
        }
        "type" | "val" => {
            "leave it out: tags need no declaration, so just write `Leaf` and `{Node, l, v, r}`"
        }
        "open" | "module" => {
            "write `include \"list\"` for the list functions, or `include \"file.dl\"` for your own"
        }
        "and" => "write one `let … in` after the other; definitions all see each other as they are",
        "for" | "while" => {
            "a loop is a tail call: `loop |-> fun (i, n) -> if i > n then () else (…; @loop (i + 1, n))`"
        }
        _ => return None,
    })
}

/// For a value of OCaml's `Stdlib` or `List`.
pub fn value(name: &str) -> Option<String> {
    let in_library = match name {
        "stable_sort" => "sort",
        "concat" => "flatten",
        _ => name,
    };
    if let Some(usage) = library::usage(in_library) {
        return Some(format!("the list library has `{usage}`, after `include \"list\"`"));
    }
    let define = |definition: &str| format!("define it: `{name} |-> fun {definition}`");
    Some(match name {
        "print_int" | "print_string" | "print_endline" | "print_char" | "print_newline"
        | "printf" => "write `@print v`, which prints any value on a line of its own".into(),
        "failwith" | "invalid_arg" => {
            "write `@raise v`, or `@fail v`, which nothing catches".into()
        }
        "assert" => "write `if c then () else @fail Assert_failure`".into(),
        "ref" | "incr" | "decr" => REFERENCES.into(),
        "ignore" => "write `e; …`, which drops any value".into(),
        "string_of_int" => "there are no strings, and `@print` takes any value".into(),
        "fst" => "write `pair.(1)`, or `let (a, _) = pair in …`".into(),
        "snd" => "write `pair.(2)`, or `let (_, b) = pair in …`".into(),
        "max_int" => format!("write `{MAX_INT}`"),
        "min_int" => format!("write `{MIN_INT}`"),
        "hd" => define("(x :: _) -> x"),
        "tl" => define("(_ :: xs) -> xs"),
        "succ" => define("n -> n + 1"),
        "pred" => define("n -> n - 1"),
        "abs" => define("n -> if n < 0 then -n else n"),
        "max" => define("(a, b) -> if a >= b then a else b"),
        "min" => define("(a, b) -> if a <= b then a else b"),
        "compare" => define("(a, b) -> if a < b then -1 else if a > b then 1 else 0"),
        _ => return None,
    })
}

pub fn append(left: &str, right: &str) -> String {
    format!("write `@append ({left}, {right})`, after `include \"list\"`")
}
