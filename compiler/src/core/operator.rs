//! Operators, and how tightly they bind.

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Neg,
    Not,
    Print,
    Fail,
    IsInt,
    FieldCount,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
}

impl UnaryOp {
    /// The operators that are written as calls of predefined functions.
    pub const PREDEFINED: [UnaryOp; 4] =
        [UnaryOp::Print, UnaryOp::Fail, UnaryOp::IsInt, UnaryOp::FieldCount];

    pub fn name(self) -> &'static str {
        match self {
            UnaryOp::Neg => "-",
            UnaryOp::Not => "not",
            UnaryOp::Print => "print",
            UnaryOp::Fail => "fail",
            UnaryOp::IsInt => "is_int",
            UnaryOp::FieldCount => "field_count",
        }
    }
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Add => "+",
            BinaryOp::Sub => "-",
            BinaryOp::Mul => "*",
            BinaryOp::Div => "/",
            BinaryOp::Mod => "mod",
            BinaryOp::Eq => "=",
            BinaryOp::Ne => "<>",
            BinaryOp::Lt => "<",
            BinaryOp::Le => "<=",
            BinaryOp::Gt => ">",
            BinaryOp::Ge => ">=",
        }
    }

    /// The operator's own level, and that of its right operand: all of these group to the left.
    pub fn levels(self) -> (Level, Level) {
        use BinaryOp::*;
        match self {
            Add | Sub => (Level::Sum, Level::Product),
            Mul | Div | Mod => (Level::Product, Level::Prefix),
            Eq | Ne | Lt | Le | Gt | Ge => (Level::Comparison, Level::Cons),
        }
    }
}
