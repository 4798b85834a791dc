//! Collects all of a program's behaviours on one argument.

use std::collections::BTreeSet;

use datalang_compiler::internal::Program;
use datalang_vm::internal::Launch;

use crate::behaviour::{Behaviour, Ending};
use crate::orders::Orders;
use crate::semantics::{Halt, Interpreter};
use crate::snapshot::Snapshot;

pub struct Exploration {
    pub behaviours: BTreeSet<Behaviour>,
    /// The runs that ended.
    pub runs: u64,
    /// False if the steps ran out, so that there may be more, or a run may never end.
    pub complete: bool,
}

/// The runs share `steps` between them. A program that lacks a function named by the entry or the
/// argument is stuck from the start.
pub fn explore<'a>(program: &'a Program<'a>, launch: &'a Launch, mut steps: u64) -> Exploration {
    let mut found = Exploration { behaviours: BTreeSet::new(), runs: 0, complete: false };
    let mut orders = Orders::new();
    while !found.complete {
        let mut interpreter = Interpreter::new(program, launch.system(), &mut orders, &mut steps);
        let ending = match interpreter.launch(launch) {
            Ok(value) => Ending::Returns(Snapshot::of(&interpreter.store, value)),
            Err(Halt::Raised(value)) => Ending::Raises(Snapshot::of(&interpreter.store, value)),
            Err(Halt::Exited(code)) => Ending::Exits(code),
            Err(Halt::Stuck) => Ending::Stuck,
            Err(Halt::OutOfSteps) => break,
        };
        let Interpreter { output, errors, .. } = interpreter;
        found.behaviours.insert(Behaviour { output, errors, ending });
        found.runs += 1;
        orders.abandon();
        found.complete = !orders.advance();
    }
    found
}
