//! Calls. Arguments are put where the callee's frame will start, so entering it copies nothing.

use datalang_bytecode::internal::{FunctionId, LINK_WORDS};

use super::Lowering;
use crate::ir::{Operation, Slot};
use crate::load::moves;
use crate::load::operands::Source;

impl Lowering<'_> {
    fn place_arguments(&mut self, first: u32, arguments: Vec<Source>) {
        self.write(moves::sequence((first..).zip(arguments), self.spare));
    }

    /// Like `place_arguments`, with the function last. Gives a slot that then holds the function.
    fn place_with_callee(&mut self, first: u32, mut operands: Vec<Source>) -> Slot {
        let after = first + operands.len() as u32 - 1;
        let callee = match operands.last() {
            Some(&Source::Slot(slot)) if !(first..after).contains(&slot) => {
                operands.pop();
                slot
            }
            _ => after,
        };
        self.place_arguments(first, operands);
        Slot(callee)
    }

    pub(super) fn call(&mut self, function: FunctionId, count: u32) {
        let arguments = self.stack.pop_many(count);
        let result = self.stack.push();
        self.place_arguments(result.0 + LINK_WORDS, arguments);
        self.emit(Operation::Call { function, count, result });
    }

    pub(super) fn tail_call(&mut self, function: FunctionId, count: u32) {
        let arguments = self.stack.pop_many(count);
        self.place_arguments(0, arguments);
        self.emit(Operation::TailCall { function, count });
    }

    pub(super) fn apply(&mut self, count: u32, catches: bool) {
        let operands = self.stack.pop_many(count + 1);
        let result = self.stack.push();
        let callee = self.place_with_callee(result.0 + LINK_WORDS, operands);
        self.emit(Operation::Apply { callee, count, result, catches });
    }

    pub(super) fn tail_apply(&mut self, count: u32) {
        let operands = self.stack.pop_many(count + 1);
        let callee = self.place_with_callee(0, operands);
        self.emit(Operation::TailApply { callee, count });
    }
}
