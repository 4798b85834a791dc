//! Why a piece of a program cannot be run. It is an error only if the program can reach it.

use std::fmt;

use crate::diagnostic::Diagnostic;
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Refusal<'a> {
    pub reason: Reason<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Reason<'a> {
    /// A feature, in the plural.
    Unsupported(&'a str),
    /// A float, or a function on floats that has no effect and calls nothing.
    FloatArithmetic,
    External(&'a str),
    /// OCaml's library has it, and ours does not.
    NotInLibrary(&'a str),
    Unbound {
        what: &'static str,
        name: &'a str,
        hint: Option<Hint<'a>>,
    },
    NoSuchModule(&'a str),
    DependsOnTypes {
        problem: &'a str,
        help: &'static str,
    },
}

#[derive(Clone, Copy)]
pub enum Hint<'a> {
    Similar(&'a str),
    /// The name is used within its own `let`.
    NeedsRec,
}

impl fmt::Display for Reason<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Reason::Unsupported(what) => write!(out, "{what} are not supported"),
            Reason::FloatArithmetic => write!(out, "floats are not supported"),
            Reason::External(name) => write!(out, "the external `{name}` is not supported"),
            Reason::NotInLibrary(name) => write!(out, "the library here does not have `{name}`"),
            Reason::Unbound { what, name, .. } => write!(out, "unbound {what} `{name}`"),
            Reason::NoSuchModule(name) => write!(out, "cannot find the module `{name}`"),
            Reason::DependsOnTypes { problem, .. } => {
                write!(out, "{problem}, and there is no type checker to tell")
            }
        }
    }
}

impl Reason<'_> {
    /// Without a place.
    pub fn error(self) -> Diagnostic {
        let (name, help) = match self {
            Reason::Unsupported(_)
            | Reason::FloatArithmetic
            | Reason::External(_)
            | Reason::NotInLibrary(_) => ("unsupported", None),
            Reason::Unbound { name, hint, .. } => {
                let help = hint.map(|hint| match hint {
                    Hint::Similar(similar) => format!("did you mean `{similar}`?"),
                    Hint::NeedsRec => format!("add `rec` after the `let` that defines `{name}`"),
                });
                ("unbound-name", help)
            }
            Reason::NoSuchModule(name) => {
                let help = format!(
                    "it is not in the library here, and there is no `{}.ml` beside the program: \
                     name its folder with `-I`",
                    file_stem(name)
                );
                ("unknown-module", Some(help))
            }
            Reason::DependsOnTypes { help, .. } => ("depends-on-types", Some(help.into())),
        };
        Diagnostic::error(name, self.to_string()).help_if_any(help)
    }
}

/// `foo` for `Foo`.
pub fn file_stem(module: &str) -> String {
    let mut characters = module.chars();
    characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect()
}
