//! Labels, tests and jumps. At a label, every position is in its own slot.

use datalang_bytecode::internal::{Instruction, Offset, Shape, Tag};

use super::{Form, Lowering, Tested};
use crate::ir::{self, Condition, Key, Label, Operation, Relation, Slot, UNPACKED_FIELDS, Unary};
use crate::load::operands::{Operands, Source};
use crate::word::{Header, Word};

/// A tuple of more fields than this is only tested, and its fields are loaded one by one.
const UNPACKED_TUPLE: u32 = 3;

impl Lowering<'_> {
    fn form_of_shape(&self, shape: Shape) -> Form {
        match shape {
            Shape::Block(tag, size) => self.form_of(tag, size),
            Shape::Constant(_) | Shape::Tuple(_) => Form::Ordinary,
        }
    }

    /// The test for a block that may be kept as a word, and so may have no header to compare.
    fn word_test(&self, operand: Slot, shape: Shape, wanted: bool) -> Option<Condition> {
        let header = Header(self.key(shape).0);
        match self.form_of_shape(shape) {
            Form::Character => Some(Condition::IsCharacter { operand, wanted }),
            Form::Float => Some(Condition::IsFloat { operand, header, wanted }),
            Form::Ordinary | Form::Packed => None,
        }
    }

    fn key(&self, shape: Shape) -> Key {
        Key(match shape {
            Shape::Constant(constant) => Word::constant(constant).0,
            Shape::Block(tag, size) if self.form_of(tag, size) == Form::Packed => {
                Header::packed(size).0
            }
            Shape::Block(tag, size) => Header::new(tag, size).0,
            Shape::Tuple(size) => Header::new(Tag::PAIR, size).0,
        })
    }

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
        let (header, form) = (Header(self.key(shape).0), self.form_of_shape(shape));
        let (tested, unpacks) = match shape {
            Shape::Constant(constant) => {
                let (relation, right) = (Relation::Ne, Word::constant(constant));
                return self.jump_if(
                    Condition::CompareConst { relation, left: subject, right },
                    otherwise,
                );
            }
            Shape::Block(_, size) if let Some(test) = self.word_test(subject, shape, false) => {
                self.jump_if(test, otherwise);
                self.tested = Some(Tested { slot, size, form, unpack: None });
                return;
            }
            Shape::Block(..) => {
                (ir::Shape::Block(header), (1..=UNPACKED_FIELDS).contains(&header.size()))
            }
            Shape::Tuple(size) => (ir::Shape::Tuple(header), (2..=UNPACKED_TUPLE).contains(&size)),
        };
        let otherwise = self.prepare_for(otherwise, None);
        // The `field` instructions that follow fill these in.
        let fields = [None; UNPACKED_FIELDS];
        let unpack = unpacks.then_some(self.nodes.len());
        self.emit(Operation::Unpack { subject, shape: tested, fields, otherwise });
        self.tested = Some(Tested { slot, size: shape.size(), form, unpack });
    }

    pub(super) fn switch(&mut self, slot: Slot, cases: &[(Shape, Offset)]) {
        let subject = self.slot_at(slot);
        let mut keyed = Vec::new();
        for &(shape, target) in cases {
            let form = self.form_of_shape(shape);
            let target = self
                .prepare_for(target, Some(Tested { slot, size: shape.size(), form, unpack: None }));
            if let Some(condition) = self.word_test(subject, shape, true) {
                self.emit(Operation::JumpIf { condition, target });
            } else {
                keyed.push((self.key(shape), target));
            }
        }
        self.emit(Operation::Switch { subject, cases: keyed.into() });
    }
}
