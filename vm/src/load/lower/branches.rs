//! Labels, tests and jumps. At a label, every position is in its own slot.

use datalang_bytecode::internal::{Instruction, Offset, Shape, Tag};

use super::{Lowering, Tested};
use crate::ir::{self, Condition, Key, Label, Operation, Relation, Slot, UNPACKED_FIELDS, Unary};
use crate::load::operands::{Operands, Source};
use crate::word::{Header, Word};

/// A tuple of more fields than this is only tested, and its fields are loaded one by one.
const UNPACKED_TUPLE: u32 = 3;

fn key(shape: Shape) -> Key {
    Key(match shape {
        Shape::Constant(constant) => Word::constant(constant).0,
        Shape::Block(tag, size) => Header::new(tag, size).0,
        Shape::Tuple(size) => Header::new(Tag::PAIR, size).0,
    })
}

impl Lowering<'_> {
    /// Gets the stack ready to arrive at a label, with a slot known to hold a block, or none.
    fn prepare_for(&mut self, target: Offset, tested: Option<Tested>) -> Label {
        let Instruction::Label(height) = self.code[target.index()] else { unreachable!("rule V4") };
        let deferred = self.stack.take_below(height);
        self.write(deferred);
        let tested = tested.filter(|tested| tested.slot.0 < height);
        let agreed = self.tested_at.entry(target).or_insert(tested);
        if *agreed != tested {
            *agreed = None;
        }
        Label(target)
    }

    pub(super) fn label(&mut self, height: u32) {
        let before = self.code[..self.offset.index()].last();
        if before.is_none_or(Instruction::falls_through) {
            self.prepare_for(self.offset, None);
        }
        self.stack = Operands::new(height);
        self.tested = self.tested_at.remove(&self.offset).flatten();
        self.emit(Operation::Label(Label(self.offset)));
    }

    pub(super) fn jump(&mut self, target: Offset) {
        let target = self.prepare_for(target, None);
        self.emit(Operation::Jump(target));
    }

    fn jump_if(&mut self, condition: Condition, target: Offset) {
        let target = self.prepare_for(target, None);
        self.emit(Operation::JumpIf { condition, target });
    }

    pub(super) fn jump_on_boolean(&mut self, wanted: bool, target: Offset) {
        let operand = self.pop_slot();
        self.jump_if(Condition::Boolean { operand, wanted }, target);
    }

    /// The conditional jump that comes next, if one does: the value that it jumps on, and where.
    fn following_jump(&self) -> Option<(bool, Offset)> {
        match self.code[self.offset.index() + 1] {
            Instruction::JumpIf(target) => Some((true, target)),
            Instruction::JumpUnless(target) => Some((false, target)),
            _ => None,
        }
    }

    pub(super) fn is_int(&mut self) {
        let Some((wanted, target)) = self.following_jump() else { return self.unary(Unary::IsInt) };
        let operand = self.pop_slot();
        self.jump_if(Condition::IsInt { operand, wanted }, target);
        self.offset.0 += 1;
    }

    pub(super) fn compare(&mut self, relation: Relation) {
        let Some((wanted, target)) = self.following_jump() else {
            let (right, left) = (self.pop_slot(), self.pop_slot());
            let to = self.stack.push();
            return self.emit(Operation::Compare { relation, to, left, right });
        };
        let relation = if wanted { relation } else { relation.negated() };
        let accepts = |constant: Word| constant.is_int() || !relation.needs_integers();
        let (right, left) = (self.stack.pop(), self.stack.pop());
        let position = self.stack.height;
        let condition = match (left, right) {
            (Source::Slot(slot), Source::Const(word)) if accepts(word) => {
                Condition::CompareConst { relation, left: Slot(slot), right: word }
            }
            (Source::Const(word), Source::Slot(slot)) if accepts(word) => Condition::CompareConst {
                relation: relation.mirrored(),
                left: Slot(slot),
                right: word,
            },
            _ => {
                let (left, right) =
                    (self.slot_for(left, position), self.slot_for(right, position + 1));
                Condition::Compare { relation, left, right }
            }
        };
        self.jump_if(condition, target);
        self.offset.0 += 1;
    }

    pub(super) fn test(&mut self, slot: Slot, shape: Shape, otherwise: Offset) {
        let subject = self.slot_at(slot);
        let header = Header(key(shape).0);
        let (tested, unpacks) = match shape {
            Shape::Constant(constant) => {
                let (relation, right) = (Relation::Ne, Word::constant(constant));
                return self.jump_if(
                    Condition::CompareConst { relation, left: subject, right },
                    otherwise,
                );
            }
            Shape::Block(_, size) => (ir::Shape::Block(header), size as usize <= UNPACKED_FIELDS),
            Shape::Tuple(size) => (ir::Shape::Tuple(header), (2..=UNPACKED_TUPLE).contains(&size)),
        };
        let otherwise = self.prepare_for(otherwise, None);
        // The `field` instructions that follow fill these in.
        let fields = [None; UNPACKED_FIELDS];
        let unpack = unpacks.then_some(self.nodes.len());
        self.emit(Operation::Unpack { subject, shape: tested, fields, otherwise });
        self.tested = Some(Tested { slot, size: shape.size(), unpack });
    }

    pub(super) fn switch(&mut self, slot: Slot, cases: &[(Shape, Offset)]) {
        let subject = self.slot_at(slot);
        let case = |&(shape, target): &(Shape, Offset)| {
            let tested = Tested { slot, size: shape.size(), unpack: None };
            (key(shape), self.prepare_for(target, Some(tested)))
        };
        let cases = cases.iter().map(case).collect();
        self.emit(Operation::Switch { subject, cases });
    }
}
