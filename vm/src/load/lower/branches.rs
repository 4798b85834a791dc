//! Labels, tests and jumps. At a label, every position is in its own slot.

use datalang_bytecode::internal::{Instruction, Offset, Shape, Slot, Tag};

use super::{Lowering, Tested};
use crate::exec::{FEW_CASES, Opcode};
use crate::load::node::Item;
use crate::load::operands::{Operands, Source};
use crate::word::{Header, Word};

#[derive(Clone, Copy)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Relation {
    fn negated(self) -> Relation {
        match self {
            Relation::Eq => Relation::Ne,
            Relation::Ne => Relation::Eq,
            Relation::Lt => Relation::Ge,
            Relation::Le => Relation::Gt,
            Relation::Gt => Relation::Le,
            Relation::Ge => Relation::Lt,
        }
    }

    /// The same test with its operands swapped.
    fn mirrored(self) -> Relation {
        match self {
            Relation::Eq | Relation::Ne => self,
            Relation::Lt => Relation::Gt,
            Relation::Le => Relation::Ge,
            Relation::Gt => Relation::Lt,
            Relation::Ge => Relation::Le,
        }
    }

    /// The operations that compute it, jump on it, and jump on it against a constant. The first two
    /// take the operands of `>` and `>=` swapped.
    fn opcodes(self) -> [Opcode; 3] {
        match self {
            Relation::Eq => [Opcode::Eq, Opcode::JumpIfEq, Opcode::JumpIfEqImm],
            Relation::Ne => [Opcode::Ne, Opcode::JumpIfNe, Opcode::JumpIfNeImm],
            Relation::Lt => [Opcode::Lt, Opcode::JumpIfLt, Opcode::JumpIfLtImm],
            Relation::Le => [Opcode::Le, Opcode::JumpIfLe, Opcode::JumpIfLeImm],
            Relation::Gt => [Opcode::Lt, Opcode::JumpIfLt, Opcode::JumpIfGtImm],
            Relation::Ge => [Opcode::Le, Opcode::JumpIfLe, Opcode::JumpIfGeImm],
        }
    }

    fn accepts(self, constant: Word) -> bool {
        matches!(self, Relation::Eq | Relation::Ne) || constant.is_int()
    }
}

/// A constant's own word, or the header of a block of that shape.
fn key(shape: Shape) -> u64 {
    match shape {
        Shape::Constant(constant) => Word::constant(constant).0,
        Shape::Block(tag, size) => Header::new(tag, size).0,
        Shape::Tuple(size) => Header::new(Tag::PAIR, size).0,
    }
}

impl Lowering<'_> {
    /// Gets the stack ready to arrive at a label, with a slot known to hold a block, or none.
    fn prepare_for(&mut self, target: Offset, tested: Option<Tested>) {
        let Instruction::Label(height) = self.code[target.index()] else { unreachable!("rule V4") };
        let deferred = self.stack.take_below(height);
        self.write(deferred);
        let tested = tested.filter(|tested| tested.slot.0 < height);
        let agreed = self.tested_at.entry(target).or_insert(tested);
        if *agreed != tested {
            *agreed = None;
        }
    }

    pub(super) fn label(&mut self, height: u32) {
        if self.offset.index().checked_sub(1).is_none_or(|before| self.code[before].falls_through())
        {
            self.prepare_for(self.offset, None);
        }
        self.stack = Operands::new(height);
        self.tested = self.tested_at.remove(&self.offset).flatten();
        self.body.items.push(Item::Label(self.offset));
    }

    pub(super) fn jump(
        &mut self,
        opcode: Opcode,
        operands: &[u32],
        immediate: u64,
        target: Offset,
    ) {
        self.prepare_for(target, None);
        self.emit_jump(opcode, operands, immediate, Some(target));
    }

    pub(super) fn jump_on_boolean(&mut self, opcode: Opcode, target: Offset) {
        let condition = self.pop_slot();
        self.jump(opcode, &[condition], 0, target);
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
        let Some((on, target)) = self.following_jump() else { return self.unary(Opcode::IsInt) };
        self.jump_on_boolean(if on { Opcode::JumpIfInt } else { Opcode::JumpIfNotInt }, target);
        self.offset.0 += 1;
    }

    pub(super) fn compare(&mut self, relation: Relation) {
        let jump = self.following_jump();
        let relation = if matches!(jump, Some((false, _))) { relation.negated() } else { relation };
        let (right, left) = (self.stack.pop(), self.stack.pop());
        let position = self.stack.height;
        match (jump, left, right) {
            (Some((_, target)), Source::Slot(slot), Source::Const(word))
                if relation.accepts(word) =>
            {
                self.jump(relation.opcodes()[2], &[slot], word.0, target);
            }
            (Some((_, target)), Source::Const(word), Source::Slot(slot))
                if relation.accepts(word) =>
            {
                self.jump(relation.mirrored().opcodes()[2], &[slot], word.0, target);
            }
            _ => {
                let mut slots = [self.slot_for(left, position), self.slot_for(right, position + 1)];
                if matches!(relation, Relation::Gt | Relation::Ge) {
                    slots.reverse();
                }
                if let Some((_, target)) = jump {
                    self.jump(relation.opcodes()[1], &slots, 0, target);
                } else {
                    let result = self.stack.push();
                    self.emit(relation.opcodes()[0], &[result, slots[0], slots[1]], 0);
                }
            }
        }
        self.offset.0 += u32::from(jump.is_some());
    }

    pub(super) fn test(&mut self, slot: Slot, shape: Shape, otherwise: Offset) {
        let opcode = match shape {
            Shape::Constant(_) => Opcode::JumpIfNeImm,
            Shape::Block(_, 1) => Opcode::Unpack1,
            Shape::Block(_, 2) => Opcode::Unpack2,
            Shape::Block(_, 3) => Opcode::Unpack3,
            Shape::Block(_, 4) => Opcode::Unpack4,
            Shape::Block(..) => Opcode::TestBlock,
            Shape::Tuple(2) => Opcode::UnpackPair,
            Shape::Tuple(3) => Opcode::UnpackTriple,
            Shape::Tuple(_) => Opcode::TestTuple,
        };
        // A field goes to the spare slot, until a `field` instruction turns out to want it.
        let mut operands = vec![self.spare; opcode.roles().len()];
        operands[0] = self.slot_for(self.stack.source(slot.0), slot.0);
        self.jump(opcode, &operands, key(shape), otherwise);
        let unpack = (operands.len() > 1).then_some(self.body.items.len() - 1);
        self.tested = Some(Tested { slot, size: shape.size(), unpack });
    }

    pub(super) fn switch(&mut self, slot: Slot, cases: &[(Shape, Offset)]) {
        let subject = self.slot_for(self.stack.source(slot.0), slot.0);
        for &(shape, target) in cases {
            self.prepare_for(target, Some(Tested { slot, size: shape.size(), unpack: None }));
        }
        let opcode = if cases.len() <= FEW_CASES { Opcode::Switch } else { Opcode::HashedSwitch };
        self.emit(opcode, &[subject, 0], self.body.switches.len() as u64);
        self.body
            .switches
            .push(cases.iter().map(|&(shape, target)| (key(shape), target)).collect());
    }
}
