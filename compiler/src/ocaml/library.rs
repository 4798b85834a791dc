//! The library, which is written in OCaml and is part of the compiler.

use std::ops::Range;
use std::path::PathBuf;

use super::refusal::{Reason, file_stem};

/// What the language itself needs. It comes before `Stdlib`.
const RUNTIME: &str = include_str!("../../library/ocaml/runtime.ml");

/// What `printf` is made of. Like the runtime, only the library and the compiler can name it.
const FORMATS: &str = include_str!("../../library/ocaml/formats.ml");

const PUBLIC: [(&str, &str); 16] = [
    ("Stdlib", include_str!("../../library/ocaml/stdlib.ml")),
    ("Array", include_str!("../../library/ocaml/array.ml")),
    ("Bool", include_str!("../../library/ocaml/bool.ml")),
    ("Char", include_str!("../../library/ocaml/char.ml")),
    ("Either", include_str!("../../library/ocaml/either.ml")),
    ("Format", include_str!("../../library/ocaml/format.ml")),
    ("Fun", include_str!("../../library/ocaml/fun.ml")),
    ("Int", include_str!("../../library/ocaml/int.ml")),
    ("Lazy", include_str!("../../library/ocaml/lazy.ml")),
    ("List", include_str!("../../library/ocaml/list.ml")),
    ("Option", include_str!("../../library/ocaml/option.ml")),
    ("Printf", include_str!("../../library/ocaml/printf.ml")),
    ("Result", include_str!("../../library/ocaml/result.ml")),
    ("Seq", include_str!("../../library/ocaml/seq.ml")),
    ("String", include_str!("../../library/ocaml/string.ml")),
    ("Sys", include_str!("../../library/ocaml/sys.ml")),
];

pub fn text(module: &str) -> Option<&'static str> {
    let mut all = PUBLIC.into_iter().chain([("Runtime", RUNTIME), ("Formats", FORMATS)]);
    all.find(|(name, _)| *name == module).map(|(_, text)| text)
}

pub fn is_public(module: &str) -> bool {
    PUBLIC.iter().any(|(name, _)| *name == module)
}

/// What messages and bytecode call a module's file.
pub fn path(module: &str) -> PathBuf {
    format!("<library>/{}.ml", file_stem(module)).into()
}

/// No folder would help with some of OCaml's modules.
pub fn reason_for_missing(module: &str) -> Reason<'_> {
    match module {
        "Float" | "Complex" => Reason::Unsupported("floats"),
        "Int32" | "Int64" | "Nativeint" => Reason::Unsupported("boxed integers"),
        "Effect" => Reason::Unsupported("effects"),
        "Oo" => Reason::Unsupported("objects"),
        "Bigarray" | "Buffer" | "Bytes" | "Domain" | "Gc" | "Hashtbl" | "Marshal" | "Obj"
        | "Printexc" | "Random" | "Scanf" | "Str" | "Unix" | "Weak" => Reason::NotInLibrary(module),
        _ => Reason::NoSuchModule(module),
    }
}

/// One item of a library file.
pub struct Piece<'t> {
    pub range: Range<usize>,
    /// The value that it defines, if that is all that it does.
    pub name: Option<&'t str>,
}

/// Cuts a file into its items without parsing it, which would be most of a small program's start-up.
/// In these files, an item starts at the margin, and nothing else does but `and`, `end` and comments.
pub fn pieces(text: &str) -> Vec<Piece<'_>> {
    let (mut pieces, mut at) = (Vec::<Piece>::new(), 0);
    for line in text.split_inclusive('\n') {
        let range = at..at + line.len();
        at = range.end;
        let is_joined = line.starts_with("and");
        let starts_item = line.starts_with(|first: char| first.is_alphabetic() || first == '[');
        match pieces.last_mut() {
            Some(piece) if !starts_item || is_joined || line.starts_with("end") => {
                piece.range.end = range.end;
                piece.name = piece.name.filter(|_| !is_joined);
            }
            _ => pieces.push(Piece { range, name: name_defined_by(line) }),
        }
    }
    pieces
}

fn name_defined_by(line: &str) -> Option<&str> {
    let mut words = line.split_whitespace();
    words.next().filter(|first| first.starts_with("let") || *first == "external")?;
    words.find(|word| !["rec", "("].contains(word))
}
