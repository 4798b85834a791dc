//! From one function's bytecode to operations on slots.

mod branches;
mod calls;

use std::collections::HashMap;

use datalang_bytecode::Module;
use datalang_bytecode::internal::{FunctionId, Instruction, Offset, Slot, Tag};

use super::SlotSet;
use super::node::{Body, Item, Node};
use super::operands::{Operands, Source};
use crate::exec::{OPERANDS, Opcode};
use crate::word::{Header, Word};

/// A slot that a test has just found to hold a block of this size.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Tested {
    slot: Slot,
    size: u32,
    /// The test's item, if it is one that can load the fields as it goes.
    unpack: Option<usize>,
}

struct Lowering<'a> {
    function: FunctionId,
    code: &'a [Instruction],
    offset: Offset,
    stack: Operands,
    /// The frame's last slot, which the bytecode never reaches.
    spare: u32,
    /// Holds only for the `field` instructions that directly follow.
    tested: Option<Tested>,
    /// For each label, what all the ways to it so far have tested.
    tested_at: HashMap<Offset, Option<Tested>>,
    body: Body,
}

pub fn lower(module: &Module, id: FunctionId) -> Body {
    let function = &module.image().functions[id.index()];
    let mut lowering = Lowering {
        function: id,
        code: &function.code,
        offset: Offset(0),
        stack: Operands::new(function.arity),
        spare: module.frame_words(id) - 1,
        tested: None,
        tested_at: HashMap::new(),
        body: Body { items: Vec::new(), switches: Vec::new() },
    };
    while let Some(instruction) = function.code.get(lowering.offset.index()) {
        lowering.instruction(instruction);
        lowering.offset.0 += 1;
    }
    lowering.body
}

impl Lowering<'_> {
    fn instruction(&mut self, instruction: &Instruction) {
        let tested = self.tested.take();
        match *instruction {
            Instruction::Const(constant) => {
                self.stack.push_deferred(Source::Const(Word::constant(constant)))
            }
            Instruction::Get(slot) => self.stack.push_deferred(self.stack.source(slot.0)),
            Instruction::Set(slot) => self.set(slot),
            Instruction::Drop(count) => self.stack.truncate(self.stack.height - count),

            Instruction::Label(height) => self.label(height),
            Instruction::Jump(target) => self.jump(Opcode::Jump, &[], 0, target),
            Instruction::JumpIf(target) => self.jump_on_boolean(Opcode::JumpIfTrue, target),
            Instruction::JumpUnless(target) => self.jump_on_boolean(Opcode::JumpIfFalse, target),
            Instruction::Test(slot, shape, otherwise) => self.test(slot, shape, otherwise),
            Instruction::Switch(slot, ref cases) => self.switch(slot, cases),

            Instruction::Block(tag, size) => self.block(tag, size),
            Instruction::Field(slot, index) => self.field(slot, index, tested),
            Instruction::Load => self.load(),
            Instruction::Store => self.store(),
            Instruction::FieldCount => self.unary(Opcode::FieldCount),
            Instruction::MakeBlock => self.unary(Opcode::MakeBlock),
            Instruction::Global => self.nullary(Opcode::Global),
            Instruction::SetGlobal => self.effect(Opcode::SetGlobal),

            Instruction::Add => self.add_or_subtract(Opcode::Add),
            Instruction::Sub => self.add_or_subtract(Opcode::Sub),
            Instruction::Mul => self.binary(Opcode::Mul),
            Instruction::Div => self.binary(Opcode::Div),
            Instruction::Mod => self.binary(Opcode::Mod),
            Instruction::Neg => self.unary(Opcode::Neg),
            Instruction::BitAnd => self.binary(Opcode::BitAnd),
            Instruction::BitXor => self.binary(Opcode::BitXor),
            Instruction::ShiftLeft => self.binary(Opcode::ShiftLeft),
            Instruction::ShiftRight => self.binary(Opcode::ShiftRight),
            Instruction::Not => self.unary(Opcode::Not),
            Instruction::IsInt => self.is_int(),
            Instruction::Eq => self.compare(branches::Relation::Eq),
            Instruction::Ne => self.compare(branches::Relation::Ne),
            Instruction::Lt => self.compare(branches::Relation::Lt),
            Instruction::Le => self.compare(branches::Relation::Le),
            Instruction::Gt => self.compare(branches::Relation::Gt),
            Instruction::Ge => self.compare(branches::Relation::Ge),

            Instruction::Call(function, count) => self.call(function, count),
            Instruction::TailCall(function, count) => self.tail_call(function, count),
            Instruction::Apply(count) => self.apply(Opcode::Apply, count),
            Instruction::TailApply(count) => self.tail_apply(count),
            Instruction::Return => self.consume(Opcode::Return),
            Instruction::Catch(count) => self.apply(Opcode::Catch, count),
            Instruction::Raise => self.consume(Opcode::Raise),

            Instruction::Print => self.effect(Opcode::Print),
            Instruction::Write => self.effect(Opcode::Write),
            Instruction::WriteError => self.effect(Opcode::WriteError),
            Instruction::Read => self.nullary(Opcode::Read),
            Instruction::Exit => self.consume(Opcode::Exit),
            Instruction::Fail => self.consume(Opcode::Fail),
            Instruction::NoMatch => self.consume(Opcode::NoMatch),
        }
    }

    fn emit(&mut self, opcode: Opcode, given: &[u32], immediate: u64) {
        self.emit_jump(opcode, given, immediate, None);
    }

    fn emit_jump(&mut self, opcode: Opcode, given: &[u32], immediate: u64, target: Option<Offset>) {
        debug_assert_eq!(given.len(), opcode.roles().len(), "operands of {opcode:?}");
        let mut operands = [0; OPERANDS];
        operands[..given.len()].copy_from_slice(given);
        let node = Node {
            opcode,
            operands,
            immediate,
            target,
            offset: self.offset,
            live: SlotSet::default(),
        };
        self.body.items.push(Item::Node(node));
    }

    fn write(&mut self, moves: impl IntoIterator<Item = (u32, Source)>) {
        for (to, source) in moves {
            match source {
                Source::Slot(from) if from == to => {}
                Source::Slot(from) => self.emit(Opcode::Move, &[to, from], 0),
                Source::Const(word) => self.emit(Opcode::Const, &[to], word.0),
            }
        }
    }

    /// A slot that holds the value of a stack position: a constant is written to its own.
    fn slot_for(&mut self, source: Source, position: u32) -> u32 {
        match source {
            Source::Slot(slot) => slot,
            Source::Const(_) => {
                self.write([(position, source)]);
                position
            }
        }
    }

    fn pop_slot(&mut self) -> u32 {
        let source = self.stack.pop();
        self.slot_for(source, self.stack.height)
    }

    /// Pops an integer constant that `accept` likes, if that is what is on top.
    fn pop_int_if(&mut self, accept: impl Fn(i64) -> bool) -> Option<i64> {
        let Source::Const(word) = self.stack.source(self.stack.height - 1) else { return None };
        (word.is_int() && accept(word.int_value())).then(|| {
            self.stack.pop();
            word.int_value()
        })
    }

    fn set(&mut self, slot: Slot) {
        let value = self.stack.pop();
        // Deferred copies of the old value have to be made while it is there.
        let copies = self.stack.take_from(slot.0);
        self.write(copies.into_iter().filter(|copy| copy.0 != slot.0).chain([(slot.0, value)]));
    }

    fn consume(&mut self, opcode: Opcode) {
        let operand = self.pop_slot();
        self.emit(opcode, &[operand], 0);
    }

    /// An operation that takes one value and gives `()`.
    fn effect(&mut self, opcode: Opcode) {
        self.consume(opcode);
        self.stack.push_deferred(Source::Const(Word::UNIT));
    }

    fn nullary(&mut self, opcode: Opcode) {
        let result = self.stack.push();
        self.emit(opcode, &[result], 0);
    }

    fn unary(&mut self, opcode: Opcode) {
        let operand = self.pop_slot();
        let result = self.stack.push();
        self.emit(opcode, &[result, operand], 0);
    }

    fn binary(&mut self, opcode: Opcode) {
        let (right, left) = (self.pop_slot(), self.pop_slot());
        let result = self.stack.push();
        self.emit(opcode, &[result, left, right], 0);
    }

    fn add_or_subtract(&mut self, opcode: Opcode) {
        let below = self.stack.source(self.stack.height - 2);
        let (operand, addend) = if let Some(value) = self.pop_int_if(|_| true) {
            (self.pop_slot(), if opcode == Opcode::Add { value } else { -value })
        } else if let (Opcode::Add, Source::Const(word)) = (opcode, below)
            && word.is_int()
        {
            let operand = self.pop_slot();
            self.stack.pop();
            (operand, word.int_value())
        } else {
            return self.binary(opcode);
        };
        let result = self.stack.push();
        self.emit(Opcode::AddImm, &[result, operand], (addend as u64) << 1);
    }

    fn block(&mut self, tag: Tag, size: u32) {
        const SMALL: [Opcode; 5] =
            [Opcode::Block1, Opcode::Block2, Opcode::Block3, Opcode::Block4, Opcode::Block5];
        let header = Header::new(tag, size).0;
        let fields = self.stack.pop_many(size);
        let result = self.stack.push();
        let fields = (result..).zip(fields);
        if let Some(&opcode) = SMALL.get(size as usize - 1) {
            let mut operands = vec![result];
            operands.extend(fields.map(|(position, source)| self.slot_for(source, position)));
            self.emit(opcode, &operands, header);
        } else {
            self.write(fields);
            self.emit(Opcode::BlockN, &[result, size, result], header);
        }
    }

    fn field(&mut self, slot: Slot, index: u32, tested: Option<Tested>) {
        let block = self.slot_for(self.stack.source(slot.0), slot.0);
        let result = self.stack.push();
        self.tested = tested.filter(|tested| tested.slot == slot && index <= tested.size);
        let Some(Tested { unpack, .. }) = self.tested else {
            return self.emit(Opcode::LoadImm, &[result, block], index.into());
        };
        if let Some(Item::Node(test)) = unpack.map(|item| &mut self.body.items[item])
            && test.operands[index as usize] == self.spare
        {
            test.operands[index as usize] = result;
        } else {
            self.emit(Opcode::Field, &[result, block], index.into());
        }
    }

    fn load(&mut self) {
        let block = self.pop_slot();
        if let Some(index) = self.pop_int_if(|index| index > 0) {
            let result = self.stack.push();
            return self.emit(Opcode::LoadImm, &[result, block], index as u64);
        }
        let index = self.pop_slot();
        let result = self.stack.push();
        self.emit(Opcode::Load, &[result, block, index], 0);
    }

    fn store(&mut self) {
        let block = self.pop_slot();
        if let Some(index) = self.pop_int_if(|index| index > 0) {
            let value = self.pop_slot();
            self.emit(Opcode::StoreImm, &[block, value], index as u64);
        } else {
            let (index, value) = (self.pop_slot(), self.pop_slot());
            self.emit(Opcode::Store, &[block, value, index], 0);
        }
        self.stack.push_deferred(Source::Const(Word::UNIT));
    }
}
