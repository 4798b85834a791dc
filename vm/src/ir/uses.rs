//! Which slots an operation uses, and where it goes next.

use std::ops::Range;

use datalang_bytecode::internal::LINK_WORDS;

use super::{Condition, Fields, Index, IntrinsicCall, Label, Operation, Slot};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Read,
    Write,
}

impl Operation {
    /// Visits the operands in a role. Only these could be any other slot just as well.
    #[inline]
    pub fn for_each_slot(&mut self, wanted: Role, mut visit: impl FnMut(&mut Slot)) {
        match wanted {
            Role::Read => self.for_each_read(visit),
            Role::Write => match self {
                Operation::Unpack { fields, .. } => fields.iter_mut().flatten().for_each(visit),
                other => other.destination().into_iter().for_each(&mut visit),
            },
        }
    }

    pub fn uses(&mut self, role: Role, wanted: Slot) -> bool {
        let mut is_found = false;
        self.for_each_slot(role, |slot| is_found |= *slot == wanted);
        is_found
    }

    /// The one slot that an operation computes, if it is no call.
    #[inline]
    pub fn destination(&mut self) -> Option<&mut Slot> {
        use Operation::*;
        match self {
            Move { to, .. }
            | Const { to, .. }
            | Unary { to, .. }
            | Binary { to, .. }
            | AddConst { to, .. }
            | Compare { to, .. }
            | Field { to, .. }
            | Load { to, .. }
            | Global { to }
            | Block { to, .. }
            | MakeBlock { to, .. }
            | Pack { to, .. }
            | Intrinsic(IntrinsicCall { to, .. })
            | Read { to } => Some(to),
            Label(_) | Jump(_) | JumpIf { .. } | Unpack { .. } | Switch { .. } => None,
            Store { .. } | SetGlobal { .. } | Print { .. } | Write { .. } => None,
            Call { .. } | Apply { .. } | TailCall { .. } | TailApply { .. } => None,
            Return { .. } | End { .. } => None,
        }
    }

    #[inline]
    fn for_each_read(&mut self, mut visit: impl FnMut(&mut Slot)) {
        use Operation::*;
        if let Load { index: Index::In(index), .. } | Store { index: Index::In(index), .. } = self {
            visit(index);
        }
        match self {
            Move { from: operand, .. }
            | Unary { operand, .. }
            | AddConst { operand, .. }
            | JumpIf { condition: Condition::Boolean { operand, .. }, .. }
            | JumpIf { condition: Condition::IsInt { operand, .. }, .. }
            | JumpIf { condition: Condition::IsCharacter { operand, .. }, .. }
            | JumpIf { condition: Condition::IsFloat { operand, .. }, .. }
            | JumpIf { condition: Condition::CompareConst { left: operand, .. }, .. }
            | MakeBlock { size: operand, .. } => visit(operand),
            Binary { left, right, .. }
            | Compare { left, right, .. }
            | JumpIf { condition: Condition::Compare { left, right, .. }, .. } => {
                visit(left);
                visit(right);
            }
            Unpack { subject, .. } | Switch { subject, .. } => visit(subject),
            Field { block, .. } | Load { block, .. } => visit(block),
            Store { block, value, .. } => {
                visit(block);
                visit(value);
            }
            Block { header, fields: Fields::Listed(fields), .. } => {
                fields[..header.size()].iter_mut().for_each(visit)
            }
            Intrinsic(call) => call.operands.iter_mut().for_each(visit),
            Apply { callee, .. } | TailApply { callee, .. } => visit(callee),
            SetGlobal { value }
            | Return { value }
            | End { value, .. }
            | Print { value }
            | Write { value, .. } => visit(value),
            Const { .. } | Label(_) | Jump(_) | Global { .. } | Read { .. } => {}
            Block { fields: Fields::StartingAt(_), .. }
            | Pack { .. }
            | Call { .. }
            | TailCall { .. } => {}
        }
    }

    /// Neighbouring slots that are read by position: arguments, or a large block's fields.
    pub fn window(&self) -> Range<u32> {
        match *self {
            Operation::Call { result, count, .. } | Operation::Apply { result, count, .. } => {
                result.0 + LINK_WORDS..result.0 + LINK_WORDS + count
            }
            Operation::TailCall { count, .. } | Operation::TailApply { count, .. } => 0..count,
            Operation::Block { header, fields: Fields::StartingAt(first), .. } => {
                first.0..first.0 + header.size() as u32
            }
            Operation::Pack { first, count, .. } => first.0..first.0 + count,
            _ => 0..0,
        }
    }

    /// For a call that returns: the slot of its result. It overwrites all from there up.
    pub fn result(&self) -> Option<Slot> {
        match *self {
            Operation::Call { result, .. } | Operation::Apply { result, .. } => Some(result),
            _ => None,
        }
    }

    pub fn targets(&self) -> impl Iterator<Item = Label> {
        let (single, cases) = match self {
            Operation::Jump(target)
            | Operation::JumpIf { target, .. }
            | Operation::Unpack { otherwise: target, .. } => (Some(*target), &[][..]),
            Operation::Switch { cases, .. } => (None, &cases[..]),
            _ => (None, &[][..]),
        };
        single.into_iter().chain(cases.iter().map(|case| case.1))
    }

    /// Whether the next operation can run after this one, at once or after a return.
    pub fn falls_through(&self) -> bool {
        use Operation::{End, Jump, Return, TailApply, TailCall};
        !matches!(self, Jump(_) | TailCall { .. } | TailApply { .. } | Return { .. } | End { .. })
    }

    pub fn allocates(&self) -> bool {
        use Operation::{Block, Intrinsic, MakeBlock, Pack};
        matches!(self, Block { .. } | MakeBlock { .. } | Pack { .. } | Intrinsic(_))
    }
}
