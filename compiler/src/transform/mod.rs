//! The paper's three transformations, from core to core.

mod arith;
mod choice;
mod inline;
mod order;
mod plan;
mod prelude;
mod roles;
mod tmc;

use choice::Frames;
use plan::Plan;
pub use roles::{CallReport, Role};

use crate::core::{Attributes, Order, Program};
use crate::diagnostic::Diagnostic;
use crate::options::Options;

pub struct Transformed<'a> {
    pub program: Program<'a>,
    /// What became of each call, indexed by its `CallId`.
    pub calls: Vec<CallReport>,
    pub diagnostics: Vec<Diagnostic>,
    pub advice: Vec<Diagnostic>,
}

pub fn transform<'a>(mut program: Program<'a>, options: &Options) -> Transformed<'a> {
    let mut diagnostics = Vec::new();

    // Plain functions are inlined first, so that the calls in them can be transformed.
    let mut budget = inline::Budget::of(&program);
    inline::expand(&mut program, inline::Round::BeforeTransformation, &mut budget);
    let before = program.functions.clone();

    let cons = Plan::new(&program, Frames::Constructors, options.tmc, &mut diagnostics);
    tmc::apply(&mut program, &cons, options.compression);
    let arith = Plan::new(&program, Frames::Arithmetic, options.tmc, &mut diagnostics);
    arith::apply(&mut program, &arith);

    let calls =
        roles::classify(&before, &program, [&cons, &arith], &budget.refused, &mut diagnostics);
    inline::expand(&mut program, inline::Round::AfterTransformation, &mut budget);
    if program.order == Order::Ocamlc {
        order::fix_right_to_left(&mut program);
    }

    for function in &mut program.functions {
        function.attributes = Attributes::default();
    }
    Transformed { program, calls, diagnostics, advice: Vec::from_iter(budget.advice) }
}
