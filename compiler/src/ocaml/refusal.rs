//! Why a piece of a program cannot be run. It is an error only if the program can reach it.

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
        similar: Option<&'a str>,
    },
    NoSuchModule(&'a str),
    DependsOnTypes {
        problem: &'a str,
        help: &'static str,
    },
}

impl Refusal<'_> {
    pub fn error(&self) -> Diagnostic {
        let error = match self.reason {
            Reason::Unsupported(what) => {
                Diagnostic::error("unsupported", format!("{what} are not supported"))
            }
            Reason::FloatArithmetic => Diagnostic::error("unsupported", "floats are not supported"),
            Reason::External(name) => {
                Diagnostic::error("unsupported", format!("the external `{name}` is not supported"))
            }
            Reason::NotInLibrary(name) => {
                Diagnostic::error("unsupported", format!("the library here does not have `{name}`"))
            }
            Reason::Unbound { what, name, similar } => {
                Diagnostic::error("unbound-name", format!("unbound {what} `{name}`"))
                    .help_if_any(similar.map(|similar| format!("did you mean `{similar}`?")))
            }
            Reason::NoSuchModule(name) => {
                let file = file_stem(name);
                Diagnostic::error("unknown-module", format!("cannot find the module `{name}`")).help(format!(
                    "it is not in the library here, and there is no `{file}.ml` beside the program: \
                     name its folder with `-I`"
                ))
            }
            Reason::DependsOnTypes { problem, help } => {
                let message = format!("{problem}, and there is no type checker to tell");
                Diagnostic::error("depends-on-types", message).help(help)
            }
        };
        error.at(self.span)
    }
}

/// `foo` for `Foo`.
pub fn file_stem(module: &str) -> String {
    let mut characters = module.chars();
    characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect()
}
