//! Operators, and how tightly they bind.

use datalang_bytecode::internal::Intrinsic;

/// Precedence, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Sequence,
    Conditional,
    Store,
    Or,
    And,
    Comparison,
    Cons,
    Sum,
    Product,
    Prefix,
    Application,
    Atom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Neg,
    Not,
    Print,
    Fail,
    IsInt,
    FieldCount,
    MakeBlock,
    Global,
    SetGlobal,
    Raise,
    Write,
    WriteError,
    Read,
    Exit,
    /// If it takes several operands, they come as a tuple, which is not built if it is written out.
    Intrinsic(Intrinsic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    BitAnd,
    BitXor,
    ShiftLeft,
    ShiftRight,
}

impl UnaryOp {
    /// Whether it has a result at all.
    pub(crate) fn returns(self) -> bool {
        !matches!(self, UnaryOp::Fail | UnaryOp::Raise | UnaryOp::Exit)
    }
}

impl BinaryOp {
    /// `None` for those that are written as calls.
    pub fn symbol(self) -> Option<&'static str> {
        use BinaryOp::*;
        Some(match self {
            Add => "+",
            Sub => "-",
            Mul => "*",
            Div => "/",
            Mod => "mod",
            Eq => "=",
            Ne => "<>",
            Lt => "<",
            Le => "<=",
            Gt => ">",
            Ge => ">=",
            BitAnd | BitXor | ShiftLeft | ShiftRight => return None,
        })
    }

    /// The operator's own level, and that of its right operand: all of these group to the left.
    pub fn levels(self) -> (Level, Level) {
        use BinaryOp::*;
        match self {
            Add | Sub => (Level::Sum, Level::Product),
            Mul | Div | Mod => (Level::Product, Level::Prefix),
            Eq | Ne | Lt | Le | Gt | Ge => (Level::Comparison, Level::Cons),
            BitAnd | BitXor | ShiftLeft | ShiftRight => (Level::Application, Level::Atom),
        }
    }
}
