//! Advice on code that is valid, and most likely not what its author meant.
//!
//! Most of it is OCaml that happens to be DataLang too, with another meaning. Advice never refuses
//! a program, not even under `--deny-warnings`, because such a program may have run for years.

mod calls;
mod cases;
mod equality;
mod quote;

use cases::Enclosing;
use equality::Builders;

use crate::core::*;
use crate::diagnostic::{Diagnostic, MAX_REPORTED};
use crate::source::SourceMap;

pub fn advise(program: &Program, sources: &SourceMap) -> Vec<Diagnostic> {
    let results: Vec<_> =
        program.functions.iter().map(|function| function.body.results()).collect();
    let calls = calls::Calls::new(program, &results, sources);
    let mut builders = Builders::of(program, &results);
    let mut advice = Vec::new();
    for function in program.functions.iter().filter(|function| function.origin == Origin::Source) {
        let mut pending = vec![(function.body, None)];
        while advice.len() < MAX_REPORTED
            && let Some((expr, mut enclosing)) = pending.pop()
        {
            let mut inside = expr.children();
            match expr.kind {
                Kind::Call(Call { catches: false, .. }) => {
                    let (head, arguments) = expr.spine();
                    advice.extend(calls.advise(expr, head, &arguments));
                    inside = [vec![head], arguments].concat();
                }
                Kind::Let(Pattern::Variable(variable), value, _) => builders.bind(*variable, value),
                Kind::Binary(op @ (BinaryOp::Eq | BinaryOp::Ne), left, right) => {
                    advice.extend(builders.advise(expr, op, [left, right], sources));
                }
                Kind::Match(_, cases) => {
                    advice.extend(cases::advise(expr, cases, enclosing, program, sources));
                    enclosing = Enclosing::new(expr, cases);
                }
                _ => {}
            }
            pending.extend(inside.into_iter().rev().map(|child| (child, enclosing)));
        }
    }
    advice
}
