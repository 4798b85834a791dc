//! The front end for OCaml: text → syntax → terms → core. There is no type checker, so wherever the
//! meaning would depend on types, it is either made not to, or refused.

mod argument;
mod declarations;
mod directive;
mod elaborate;
mod exhaustive;
mod library;
mod lower;
mod primitive;
mod program;
mod refusal;
mod search;
mod syntax;
mod term;
mod tmc;

pub use argument::{argv, parse_constant};
use bumpalo::Bump;
use datalang_bytecode::ocaml::{Interface, Label};
use elaborate::Elaborated;
use lower::Lowered;
use search::Search;

use crate::core::Program;
use crate::diagnostic::Diagnostic;
use crate::options::Options;
use crate::source::{Source, SourceMap, folder_of};

pub struct Translated<'a> {
    pub core: Program<'a>,
    pub interface: Interface,
    /// OCaml's own, in place of those that the transformations would give.
    pub warnings: Vec<Diagnostic>,
    pub advice: Vec<Diagnostic>,
}

pub fn translate<'a>(
    arena: &'a Bump,
    source: &Source,
    options: &Options,
    sources: &mut SourceMap,
) -> Result<Translated<'a>, Vec<Diagnostic>> {
    let search = Search { beside: folder_of(source.path()), others: &options.module_folders };
    let Elaborated { mut program, hooks, advice } =
        elaborate::elaborate(arena, source, &search, &options.entries, sources)?;
    let mut warnings = Vec::new();
    if options.tmc {
        warnings = tmc::check(&mut program);
    } else {
        tmc::disable(&mut program);
    }
    let on_native_code = warnings.extract_if(.., |warning| warning.is_advice());
    let advice: Vec<_> = advice.into_iter().chain(on_native_code).collect();
    match lower::lower(arena, &program, hooks, &options.entries) {
        _ if warnings.iter().any(Diagnostic::is_error) => Err(warnings),
        Ok(Lowered { core, interface, advice: more }) => {
            Ok(Translated { core, interface, warnings, advice: [advice, more].concat() })
        }
        Err(errors) => Err([advice, errors].concat()),
    }
}

/// The interface, with a label for each function of the transformed program.
pub fn labelled(interface: Interface, transformed: &Program) -> Interface {
    let labels = transformed.functions.iter().map(|function| match function.label {
        Some(label) => Label { name: label.name.into(), parameters: label.parameters },
        None => Label::default(),
    });
    Interface { labels: labels.collect(), ..interface }
}
