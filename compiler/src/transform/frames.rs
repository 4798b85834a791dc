//! The frames, besides tail frames, that a call may stand under.

use crate::core::*;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frames {
    /// `{T, …, □, …}`
    Constructors,
    /// `e + □`, `□ + e`, `e * □`, `□ * e`, `e - □`, `□ - e`, `- □`
    Arithmetic,
}

impl Frames {
    /// The kind of frame that an expression is for its operands.
    pub fn of(expr: &Expr) -> Option<Frames> {
        match expr.kind {
            Kind::Block(..) => Some(Frames::Constructors),
            Kind::Binary(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, ..)
            | Kind::Unary(UnaryOp::Neg, _) => Some(Frames::Arithmetic),
            _ => None,
        }
    }

    /// Where a function asks for this transformation, if it does.
    pub fn mark(self, function: &Function) -> Option<Span> {
        match self {
            Frames::Constructors => function.attributes.tail_mod_cons,
            Frames::Arithmetic => function.attributes.tail_mod_arith,
        }
    }

    pub fn attribute(self) -> &'static str {
        match self {
            Frames::Constructors => "[@tail_mod_cons]",
            Frames::Arithmetic => "[@tail_mod_arith]",
        }
    }

    /// What the name of a variant ends in.
    pub(crate) fn suffix(self) -> &'static str {
        match self {
            Frames::Constructors => "dps",
            Frames::Arithmetic => "aps",
        }
    }
}
