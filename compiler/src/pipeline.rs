//! The passes, in order.

use std::sync::Arc;

use bumpalo::Bump;
use datalang_bytecode::{Literal, Module};

use crate::advice::advise;
use crate::core::Program;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits::with_stack_for;
use crate::source::{Source, SourceMap, parse_with_includes};
use crate::transform::{CallReport, transform};
use crate::{codegen, resolve, syntax};

/// How to compile. Start from `Options::default()` and set the fields that differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether to honour `[@tail_mod_cons]` and `[@tail_mod_arith]`. On by default.
    pub tmc: bool,
    /// Whether nested constructors share one store. On by default.
    pub compression: bool,
    /// Whether a warning refuses the program. Off by default.
    pub deny_warnings: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options { tmc: true, compression: true, deny_warnings: false }
    }
}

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
        .add("argument".into(), "argument".into(), text.into())
        .map_err(|too_large| Diagnostic::error("limit", too_large.to_string()))
        .and_then(|file| syntax::parse_literal(&arena, &file.text, file.start));
    parsed.map_err(|error| Diagnostics::new(Arc::new(sources), vec![error]))
}

/// What each pass made of a program.
pub struct Stages<'a> {
    pub sources: Arc<SourceMap>,
    pub core: Program<'a>,
    pub transformed: Program<'a>,
    pub calls: Vec<CallReport>,
    pub module: Module,
    pub warnings: Diagnostics,
    pub advice: Diagnostics,
}

fn resolve_source<'a>(
    arena: &'a Bump,
    source: &Source,
) -> Result<(Program<'a>, Arc<SourceMap>), Diagnostics> {
    let mut sources = SourceMap::default();
    let definitions = parse_with_includes(arena, source, &mut sources);
    let program = definitions.and_then(|definitions| resolve::resolve(arena, &definitions));
    let sources = Arc::new(sources);
    match program {
        Ok(program) => Ok((program, sources)),
        Err(errors) => Err(Diagnostics::new(sources, errors)),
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
    let (core, sources) = resolve_source(arena, source)?;
    let report = |diagnostics| Diagnostics::new(sources.clone(), diagnostics);

    let transformed = transform(core.clone(), options);
    let mut warnings = report(transformed.diagnostics);
    let advice = report([advise(&core, &sources), transformed.advice].concat());
    if options.deny_warnings {
        warnings.deny_warnings();
    }
    if warnings.has_errors() {
        return Err(warnings.joined_by(advice));
    }

    let image = codegen::generate(&transformed.program, &transformed.calls, &sources);
    let module = Module::verify(image).map_err(|error| {
        report(vec![Diagnostic::error("limit", format!("cannot generate this program: {error}"))])
    })?;
    Ok(Stages {
        sources,
        core,
        transformed: transformed.program,
        calls: transformed.calls,
        module,
        warnings,
        advice,
    })
}
