//! The library, which is written in OCaml and is part of the compiler.

use std::path::PathBuf;

use super::refusal::{Reason, file_stem};

/// Who can name a module, and what else its name may mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// Only the library and the compiler can name it.
    Private,
    /// A file beside the program does not replace it: a folder of exercises often has a `list.ml`.
    Firm,
    /// A file beside the program replaces it.
    Yielding,
}

macro_rules! modules {
    ($($standing:ident: $($stem:literal)*;)*) => {
        &[$($(($stem, Standing::$standing, include_str!(concat!("../../library/ocaml/", $stem, ".ml"))),)*)*]
    };
}

/// A module that joins these has to be yielding, since a program may have a file of its name.
const MODULES: &[(&str, Standing, &str)] = modules! {
    Private: "runtime" "directives" "formats" "hashing" "md5" "pretty" "scan_format" "scanner";
    Firm: "stdlib" "array" "bool" "char" "either" "format" "fun" "int" "lazy" "list" "option"
        "printf" "result" "seq" "string" "sys";
    Yielding: "arrayLabels" "buffer" "bytes" "bytesLabels" "complex" "digest" "filename" "float"
        "hashtbl" "in_channel" "int32" "int64" "listLabels" "map" "moreLabels" "out_channel"
        "printexc" "queue" "random" "scanf" "set" "stack" "stdLabels" "stringLabels" "uchar" "unit";
};

/// `None` if the library has no such module.
pub fn find(module: &str) -> Option<(Standing, &'static str)> {
    let stem = file_stem(module);
    MODULES.iter().find(|own| own.0 == stem).map(|&(_, standing, text)| (standing, text))
}

/// For the constructors and fields that programs write without their module.
pub fn module_with_type_of(name: &str) -> Option<&'static str> {
    match name {
        "Nil" | "Cons" => Some("Seq"),
        "Left" | "Right" => Some("Either"),
        "re" | "im" => Some("Complex"),
        _ => None,
    }
}

/// What messages and bytecode call a module's file.
pub fn path(module: &str) -> PathBuf {
    format!("<library>/{}.ml", file_stem(module)).into()
}

/// No folder would help with some of OCaml's modules.
pub fn reason_for_missing(module: &str) -> Reason<'_> {
    match module {
        "Nativeint" => Reason::Unsupported("native integers"),
        "Effect" => Reason::Unsupported("effects"),
        "Oo" => Reason::Unsupported("objects"),
        "Bigarray" | "Domain" | "Gc" | "Marshal" | "Obj" | "Str" | "Unix" | "Weak" => {
            Reason::NotInLibrary(module)
        }
        _ => Reason::NoSuchModule(module),
    }
}
