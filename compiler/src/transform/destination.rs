//! A field that waits for a value.

use crate::core::*;
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Destination<'a> {
    pub block: &'a Expr<'a>,
    pub index: &'a Expr<'a>,
}

impl<'a> Destination<'a> {
    /// One that a variant is given, and the two parameters that it comes in.
    pub fn parameter(program: &mut Program<'a>, span: Span) -> (Self, [Pattern<'a>; 2]) {
        let (dst, block) = program.fresh(span, "dst");
        let (idx, index) = program.fresh(span, "idx");
        (Destination { block, index }, [dst, idx])
    }

    /// `operand` counts the block's fields from 0.
    pub fn field(program: &Program<'a>, block: &'a Expr<'a>, operand: usize) -> Self {
        Destination {
            block,
            index: program.constant(block.span, Constant::Int(operand as i64 + 1)),
        }
    }

    pub fn store(self, program: &Program<'a>, value: &'a Expr<'a>) -> &'a Expr<'a> {
        program.expr(value.span, Kind::Store { block: self.block, index: self.index, value })
    }
}
