//! Times the compiler on one long function.
//!
//! Each compilation gets a new process, as under `vm compile`.

use std::time::Instant;

use datalang_compiler::{Options, Source, compile};

use crate::{Failure, process};

/// Makes the benchmark's executable call [`once`] and print the result.
pub const FLAG: &str = "--compile-once";

/// In nanoseconds.
pub fn once(steps: u64) -> Result<u128, Failure> {
    let source = Source::from_bytes("long.dl", long_function(steps));
    let started = Instant::now();
    compile(&source, &Options::default())?;
    Ok(started.elapsed().as_nanos())
}

pub(crate) fn in_new_process(steps: u64) -> Result<f64, Failure> {
    process::in_new_process([FLAG, &steps.to_string()])
}

/// One function whose every step is a `let`, a constructor and a branch, each inside the last: the
/// shape on which a transformation that looks ahead at each level is quadratic.
fn long_function(steps: u64) -> String {
    let step = |index| format!("let x = g x in x + {index} :: if x = {index} then [] else\n");
    format!(
        "[@tail_mod_cons] f |-> fun (g, x) ->\n{}@f (g, x)",
        (0..steps).map(step).collect::<String>()
    )
}
