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
    Directive(&'a str),
    External(&'a str),
    /// OCaml's library or a package has it, and ours does not.
    NotInLibrary(&'a str),
    WritesFiles,
    Unbound {
        what: &'static str,
        name: &'a str,
        hint: Option<Hint<'a>>,
    },
    NoSuchModule(&'a str),
    /// What `#use` names.
    NoSuchFile(&'a str),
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
    /// The name is looked for in this module, and a file has replaced the library's.
    Replaced(&'a str),
}

impl fmt::Display for Reason<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Reason::Unsupported(what) => write!(out, "{what} are not supported"),
            Reason::Directive(name) => write!(out, "the directive `#{name}` is not supported"),
            Reason::External(name) => write!(out, "the external `{name}` is not supported"),
            Reason::NotInLibrary(name) => write!(out, "the library here does not have `{name}`"),
            Reason::WritesFiles => write!(out, "writing files is not supported"),
            Reason::Unbound { what, name, .. } => write!(out, "unbound {what} `{name}`"),
            Reason::NoSuchModule(name) => write!(out, "cannot find the module `{name}`"),
            Reason::NoSuchFile(name) => write!(out, "cannot find `{name}`"),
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
            | Reason::Directive(_)
            | Reason::External(_)
            | Reason::NotInLibrary(_) => ("unsupported", None),
            Reason::WritesFiles => {
                let help =
                    "`vm`'s tools run a program many times: write to `stdout`, and leave it open";
                ("unsupported", Some(help.into()))
            }
            Reason::Unbound { name, hint, .. } => {
                let help = hint.map(|hint| match hint {
                    Hint::Similar(similar) => format!("did you mean `{similar}`?"),
                    Hint::Replaced(module) => format!(
                        "`{module}` is the file `{}.ml` here: write `Stdlib.{module}` for the library's",
                        file_stem(module)
                    ),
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
            Reason::NoSuchFile(_) => {
                let help = "`#use` looks beside this file, and then in each `-I` folder";
                ("unknown-file", Some(help.into()))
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
