//! Builds constructors with a hole for each of some variables.

use std::collections::HashMap;

use crate::core::*;
use crate::limits::with_stack;
use crate::source::Span;
use crate::transform::destination::Destination;
use crate::transform::prelude::Prelude;

pub struct Builder<'r, 'a> {
    pub program: &'r mut Program<'a>,
    pub prelude: Prelude<'a>,
    /// The variables that stand for what the call has yet to give.
    fields: &'r [Option<Variable>],
    holes: HashMap<Variable, Destination<'a>>,
}

impl<'r, 'a> Builder<'r, 'a> {
    pub fn new(program: &'r mut Program<'a>, fields: &'r [Option<Variable>]) -> Self {
        Builder { program, prelude: Prelude::default(), fields, holes: HashMap::new() }
    }

    fn awaited(&self, expr: &Expr) -> Option<Variable> {
        let Kind::Variable(variable) = expr.kind else { return None };
        self.fields.contains(&Some(variable)).then_some(variable)
    }

    /// A block that has a hole of its own is named, after `hint`.
    pub fn build(&mut self, expr: &'a Expr<'a>, hint: &'a str) -> &'a Expr<'a> {
        let Kind::Block(_, fields) = expr.kind else { return expr };
        let (mut built, mut awaited) = (Vec::new(), Vec::new());
        for (index, field) in fields.iter().enumerate() {
            built.push(match self.awaited(field) {
                Some(variable) => {
                    awaited.push((variable, index));
                    self.program.hole(field.span)
                }
                None => with_stack(|| self.build(field, "dst")),
            });
        }
        let block = self.program.with_children(expr, built);
        if awaited.is_empty() {
            return block;
        }
        let block = self.prelude.bind(self.program, hint, block);
        for (variable, index) in awaited {
            self.holes.insert(variable, Destination::field(self.program, block, index));
        }
        block
    }

    /// A variable alone needs no store: the destination becomes its own.
    pub fn build_into(&mut self, expr: &'a Expr<'a>, destination: Destination<'a>) {
        if let Some(variable) = self.awaited(expr) {
            self.holes.insert(variable, destination);
            return;
        }
        let built = self.build(expr, "dst");
        self.prelude.run(destination.store(self.program, built));
    }

    /// Where a field has to go. One that nothing uses gets a block that nothing reads.
    pub fn destination(&mut self, field: Option<Variable>, span: Span) -> Destination<'a> {
        if let Some(hole) = field.and_then(|variable| self.holes.get(&variable)) {
            return *hole;
        }
        let hole = self.program.hole(span);
        let unused = self.program.block(span, Tag::PAIR, &[hole, hole]);
        let unused = self.prelude.bind(self.program, "unused", unused);
        Destination::field(self.program, unused, 0)
    }
}
