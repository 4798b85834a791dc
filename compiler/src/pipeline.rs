//! The passes, in order.

use std::sync::Arc;

use bumpalo::Bump;
use datalang_bytecode::ocaml::Interface;
use datalang_bytecode::{Literal, Module};

use crate::advice::advise;
use crate::core::Program;
use crate::coverage::Coverage;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::include::parse_with_includes;
use crate::limits::with_stack_for;
use crate::ocaml::{self, Translated};
use crate::options::{Entries, Language, Options};
use crate::source::{Source, SourceMap, Span};
use crate::stack::broken_guarantees;
use crate::transform::{CallReport, Lookup, transform};
use crate::{codegen, resolve, syntax};

/// A program that compiled.
#[derive(Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The bytecode.
    pub module: Module,
    /// What [`Options::deny_warnings`] would refuse it for.
    pub warnings: Diagnostics,
    /// What else the compiler has to say. This never refuses a program, and later releases may
    /// say more.
    pub advice: Diagnostics,
}

/// Compiles a file and all that it includes.
pub fn compile(source: &Source, options: &Options) -> Result<Compiled, Diagnostics> {
    let arena = Bump::new();
    let Stages { module, warnings, advice, .. } = run_stages(&arena, source, options)?;
    Ok(Compiled { module, warnings, advice })
}

/// Reads a constant in DataLang syntax, such as `-3`, `[1; 2]` or `(@succ, Leaf)`.
pub fn parse_literal(text: &str) -> Result<Literal, Diagnostics> {
    let arena = Bump::new();
    let mut sources = SourceMap::default();
    let parsed = sources
        .add("argument".into(), "argument".into(), text.into(), text.into())
        .map_err(|too_large| Diagnostic::error("limit", too_large.to_string()))
        .and_then(|file| syntax::parse_literal(&arena, &file.text, file.start));
    parsed.map_err(|error| Diagnostics::new(Arc::new(sources), vec![error]))
}

/// What each pass made of a program.
pub struct Stages<'a> {
    pub sources: Arc<SourceMap>,
    pub core: Program<'a>,
    pub coverage: Coverage,
    pub transformed: Program<'a>,
    pub calls: Vec<CallReport>,
    pub lookups: Vec<Lookup>,
    /// The operands with effects that no longer run in their turn.
    pub displaced: Vec<Span>,
    pub module: Module,
    pub warnings: Diagnostics,
    pub advice: Diagnostics,
    /// The errors that the options did not enforce.
    pub broken_guarantees: Diagnostics,
}

/// What a front end gives.
struct Front<'a> {
    core: Program<'a>,
    coverage: Coverage,
    advice: Vec<Diagnostic>,
    /// For OCaml: its interface, and the warnings that its own rules give.
    ocaml: Option<(Interface, Vec<Diagnostic>)>,
    /// Whether a function with `[@constant_stack]` may be missing from the core.
    omits_guarantees: bool,
}

fn front_end<'a>(
    arena: &'a Bump,
    source: &Source,
    options: &Options,
    sources: &mut SourceMap,
) -> Result<Front<'a>, Vec<Diagnostic>> {
    match options.language.unwrap_or_else(|| Language::of(source)) {
        Language::DataLang => {
            let core = resolve::resolve(arena, &parse_with_includes(arena, source, sources)?)?;
            let (advice, coverage) = (advise(&core, sources), Coverage::default());
            Ok(Front { core, coverage, advice, ocaml: None, omits_guarantees: false })
        }
        Language::Ocaml => {
            let Translated { core, coverage, interface, warnings, advice, has_guarantees } =
                ocaml::translate(arena, source, options, sources)?;
            let omits_guarantees = has_guarantees && options.entries != Entries::Unrun;
            Ok(Front {
                core,
                coverage,
                advice,
                ocaml: Some((interface, warnings)),
                omits_guarantees,
            })
        }
    }
}

pub fn run_stages<'a>(
    arena: &'a Bump,
    source: &Source,
    options: &Options,
) -> Result<Stages<'a>, Diagnostics> {
    with_stack_for(source.bytes().len(), || run_passes(arena, source, options))
}

fn run_passes<'a>(
    arena: &'a Bump,
    source: &Source,
    options: &Options,
) -> Result<Stages<'a>, Diagnostics> {
    let mut sources = SourceMap::reading(options.edited.clone());
    let front = front_end(arena, source, options, &mut sources);
    let sources = Arc::new(sources);
    let report = |diagnostics| Diagnostics::new(sources.clone(), diagnostics);
    let Front { core, coverage, advice, ocaml, omits_guarantees } = front.map_err(report)?;
    let (interface, own_warnings) = ocaml.unzip();

    // The OCaml front end has already taken off the attributes that are to be ignored.
    let tmc = options.tmc || interface.is_some();
    let transformed = transform(core.clone(), &Options { tmc, ..options.clone() });
    let mut warnings = report(match own_warnings {
        Some(own) if options.extended_tmc => ocaml::under_extensions(own, &transformed),
        Some(own) => own,
        None => [&transformed.diagnostics[..], &transformed.of_arithmetic].concat(),
    });
    let mut advice = report([advice, transformed.advice.clone()].concat());
    if options.deny_warnings {
        warnings.deny_warnings();
    }
    if warnings.has_errors() {
        return Err(warnings.joined_by(advice));
    }

    let mut image = codegen::generate(&transformed.program, &transformed.calls, &sources);
    if let Some(interface) = interface {
        ocaml::describe(&mut image, interface, &transformed.program);
    }
    let module = Module::verify(image).map_err(|error| {
        report(vec![Diagnostic::error("limit", format!("cannot generate this program: {error}"))])
    })?;

    let broken = if omits_guarantees {
        guarantees_of_all_functions(source, options)?
    } else {
        report(broken_guarantees(&core, &transformed, &module, &sources))
    };
    if options.enforces_guarantees && !broken.is_empty() {
        if options.tmc {
            return Err(broken);
        }
        // To turn TMC off is to ask for the overflow.
        advice = advice.joined_by(broken.clone().into_advice());
    }
    Ok(Stages {
        sources,
        core,
        coverage,
        transformed: transformed.program,
        calls: transformed.calls,
        lookups: transformed.lookups,
        displaced: transformed.displaced,
        module,
        warnings,
        advice,
        broken_guarantees: broken,
    })
}

fn guarantees_of_all_functions(
    source: &Source,
    options: &Options,
) -> Result<Diagnostics, Diagnostics> {
    let whole = Options { entries: Entries::Unrun, enforces_guarantees: false, ..options.clone() };
    Ok(run_passes(&Bump::new(), source, &whole)?.broken_guarantees)
}
