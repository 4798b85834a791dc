//! Calls. Arguments are put where the callee's frame will start, so entering it copies nothing.

use datalang_bytecode::internal::{FunctionId, Instruction, LINK_WORDS};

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

    /// Takes a run of slides and the call after it together, so that each value moves only once.
    pub(super) fn slide(&mut self) {
        let mut sliding = Vec::new();
        while let Instruction::Slide(count, kept) = self.code[self.offset.index()] {
            let lacking = (count + kept).saturating_sub(sliding.len() as u32);
            sliding.splice(..0, self.stack.pop_many(lacking));
            let end = sliding.len() - kept as usize;
            sliding.drain(end - count as usize..end);
            self.offset.0 += 1;
        }
        let call = match self.code[self.offset.index()] {
            Instruction::Call(function, count) if count as usize <= sliding.len() => {
                Some((function, count))
            }
            _ => None,
        };
        let arguments = sliding.split_off(sliding.len() - call.map_or(0, |call| call.1 as usize));

        let (floor, mut moves) = (self.stack.height, Vec::new());
        for source in sliding {
            match source {
                Source::Slot(slot) if slot >= floor => moves.push((self.stack.push().0, source)),
                _ => self.stack.push_deferred(source),
            }
        }
        moves.extend((self.stack.height + LINK_WORDS..).zip(arguments));
        self.write(moves::sequence(moves, self.spare));
        match call {
            Some((function, count)) => {
                self.produce(|result| Operation::Call { function, count, result })
            }
            None => self.offset.0 -= 1,
        }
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
