//! The operations that DataLang writes as calls. A program may define any of their names itself.

use super::{BinaryOp, Intrinsic, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predefined {
    Unary(UnaryOp),
    /// It takes a pair.
    Binary(BinaryOp),
    /// `@catch (f, x)`
    Catch,
}

use Predefined::{Binary, Catch, Unary};

const NAMES: [(Predefined, &str); 17] = [
    (Unary(UnaryOp::Print), "print"),
    (Unary(UnaryOp::Fail), "fail"),
    (Unary(UnaryOp::IsInt), "is_int"),
    (Unary(UnaryOp::FieldCount), "field_count"),
    (Unary(UnaryOp::MakeBlock), "make_block"),
    (Unary(UnaryOp::Global), "global"),
    (Unary(UnaryOp::SetGlobal), "set_global"),
    (Unary(UnaryOp::Raise), "raise"),
    (Catch, "catch"),
    (Unary(UnaryOp::Write), "write"),
    (Unary(UnaryOp::WriteError), "write_error"),
    (Unary(UnaryOp::Read), "read"),
    (Unary(UnaryOp::Exit), "exit"),
    (Binary(BinaryOp::BitAnd), "bit_and"),
    (Binary(BinaryOp::BitXor), "bit_xor"),
    (Binary(BinaryOp::ShiftLeft), "shift_left"),
    (Binary(BinaryOp::ShiftRight), "shift_right"),
];

impl Predefined {
    /// Every module has these as functions, for the host to pass. It has the others if it needs them.
    pub(crate) const ALWAYS_DEFINED: usize = 4;

    pub(crate) fn all() -> impl Iterator<Item = (Predefined, &'static str)> {
        let intrinsics =
            Intrinsic::ALL.iter().map(|own| (Unary(UnaryOp::Intrinsic(*own)), own.name()));
        NAMES.into_iter().chain(intrinsics)
    }

    pub(crate) fn named(name: &str) -> Option<Predefined> {
        Predefined::all().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    pub(crate) fn is_intrinsic(self) -> bool {
        matches!(self, Unary(UnaryOp::Intrinsic(_)))
    }

    /// `None` for an operator that has a symbol.
    pub fn name(self) -> Option<&'static str> {
        Predefined::all().find(|entry| entry.0 == self).map(|entry| entry.1)
    }
}
