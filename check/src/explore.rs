//! Collects all of a program's behaviours on one argument.

use std::collections::BTreeSet;

use datalang_bytecode::Literal;
use datalang_compiler::internal::Program;

use crate::behaviour::{Behaviour, canonical};
use crate::orders::Orders;
use crate::semantics::{Halt, Interpreter};

pub struct Exploration {
    pub behaviours: BTreeSet<Behaviour>,
    /// The runs that ended.
    pub runs: u64,
    /// False if the steps ran out, so that there may be more, or a run may never end.
    pub complete: bool,
}

/// The runs share `steps` between them. A program that lacks a function named by the entry or the
/// argument is stuck from the start.
pub fn explore<'a>(
    program: &'a Program<'a>,
    entry: &str,
    argument: &'a Literal,
    mut steps: u64,
) -> Exploration {
    let mut found = Exploration { behaviours: BTreeSet::new(), runs: 0, complete: false };
    let mut orders = Orders::new();
    while !found.complete {
        let mut interpreter = Interpreter::new(program, &mut orders, &mut steps);
        let start = interpreter.store.function(entry).zip(interpreter.store.build(argument));
        let result = interpreter
            .spend(argument.items().len() + program.variables.len() / 16)
            .and_then(|()| {
                let (function, argument) = start.ok_or(Halt::Stuck)?;
                interpreter.run(function, argument)
            });
        let result = match result {
            Ok(value) => Some(canonical(&interpreter.store, value)),
            Err(Halt::Stuck) => None,
            Err(Halt::OutOfSteps) => break,
        };
        found.behaviours.insert(Behaviour { output: interpreter.output, result });
        found.runs += 1;
        orders.abandon();
        found.complete = !orders.advance();
    }
    found
}
