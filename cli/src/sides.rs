//! One program with and without its transformations, for `compare` and `trace --html`.

use datalang_compiler::internal::{Bump, Entries, Stages, run_stages};
use datalang_compiler::{Module, compile};
use datalang_lab::compare::{SIDES, Sameness, is_same_code};

use crate::exit::Failure;
use crate::options::Compiling;
use crate::program::Program;
use crate::terminal;

/// Its warnings would only say that it is not transformed.
pub fn untransformed<'a>(
    program: &Program,
    compiling: &Compiling,
    arena: &'a Bump,
) -> Result<Stages<'a>, Failure> {
    if compiling.no_tmc {
        terminal::warning("under `--no-tmc`, both sides run without TMC");
    }
    let mut options = program.options();
    (options.tmc, options.deny_warnings) = (false, false);
    Ok(run_stages(arena, program.source(), &options)?)
}

/// What the code of the two sides shows, without a run.
pub fn sameness(program: &Program, modules: [&Module; 2]) -> Option<Sameness> {
    if !is_same_code(modules) {
        return None;
    }
    // Of OCaml, the modules have only what is reached.
    let whole = |is_transformed: bool| {
        let mut options = program.options();
        options.tmc &= is_transformed;
        (options.entries, options.deny_warnings) = (Entries::Unrun, false);
        compile(program.source(), &options).map(|compiled| compiled.module)
    };
    Some(match [false, true].map(whole) {
        [Ok(without), Ok(with)] if is_same_code([&without, &with]) => Sameness::NothingTransformed,
        _ => Sameness::NothingThatRan,
    })
}

/// Of a side that never came to the call that was to be compared.
pub fn failure(
    program: &Program,
    modules: [&Module; 2],
    failed: &Module,
    error: &datalang_vm::Error,
) -> Failure {
    let failure = program.failure(failed, error);
    if error.backtrace().is_none() {
        return failure;
    }
    let side = if std::ptr::eq(failed, modules[0]) { SIDES[0] } else { SIDES[1] };
    failure.note(format!("this was the run {side}"))
}
