//! From one function's bytecode to operations on slots.

mod blocks;
mod branches;
mod calls;

use std::collections::HashMap;

use datalang_bytecode::Module;
use datalang_bytecode::internal::{FunctionId, Instruction, Intrinsic, Offset, Packing};

use super::operands::{Operands, Source};
use crate::ir::*;
use crate::word::Word;

/// A slot that a test has just found to hold a block of this size.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Tested {
    slot: Slot,
    size: u32,
    form: Form,
    /// The test's node, if it is one that can load the fields as it goes.
    unpack: Option<usize>,
}

/// How the machine keeps a block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Ordinary,
    Packed,
    Character,
    Float,
}

struct Lowering<'a> {
    packing: Option<Packing>,
    code: &'a [Instruction],
    offset: Offset,
    stack: Operands,
    /// See [`Function::spare`].
    spare: u32,
    /// Holds only for the `field` instructions that directly follow.
    tested: Option<Tested>,
    /// For each label, what all the ways to it so far have tested.
    tested_at: HashMap<Offset, Option<Tested>>,
    nodes: Vec<Node>,
}

pub fn lower(module: &Module, id: FunctionId) -> Function {
    let (function, frame_words) = (&module.image().functions[id.index()], module.frame_words(id));
    let mut lowering = Lowering {
        packing: module.image().packing,
        code: &function.code,
        offset: Offset(0),
        stack: Operands::new(function.arity),
        spare: frame_words - 1,
        tested: None,
        tested_at: HashMap::new(),
        nodes: Vec::new(),
    };
    while let Some(instruction) = function.code.get(lowering.offset.index()) {
        lowering.instruction(instruction);
        lowering.offset.0 += 1;
    }
    Function { id, frame_words, nodes: lowering.nodes }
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
            Instruction::Slide(..) => self.slide(),

            Instruction::Label(height) => self.label(height),
            Instruction::Jump(target) => self.jump(target),
            Instruction::JumpIf(target) => self.jump_on_boolean(true, target),
            Instruction::JumpUnless(target) => self.jump_on_boolean(false, target),
            Instruction::Test(slot, shape, otherwise) => self.test(slot, shape, otherwise),
            Instruction::Switch(slot, ref cases) => self.switch(slot, cases),

            Instruction::Block(tag, size) => match self.form_of(tag, size) {
                Form::Ordinary => self.block(tag, size),
                Form::Packed => self.pack(tag, size),
                Form::Character => self.character(),
                Form::Float => self.float(tag),
            },
            Instruction::Field(slot, index) => self.field(slot, index, tested),
            Instruction::Load => {
                let (block, index) = (self.pop_slot(), self.pop_index());
                self.produce(|to| Operation::Load { to, block, index })
            }
            Instruction::Store => {
                let (block, index) = (self.pop_slot(), self.pop_index());
                self.effect(|value| Operation::Store { block, index, value })
            }
            Instruction::FieldCount => self.unary(Unary::FieldCount),
            Instruction::MakeBlock => {
                let size = self.pop_slot();
                self.produce(|to| Operation::MakeBlock { to, size })
            }
            Instruction::Global => self.produce(|to| Operation::Global { to }),
            Instruction::SetGlobal => self.effect(|value| Operation::SetGlobal { value }),

            Instruction::Add => self.add_or_subtract(Binary::Add),
            Instruction::Sub => self.add_or_subtract(Binary::Sub),
            Instruction::Mul => self.binary(Binary::Mul),
            Instruction::Div => self.binary(Binary::Div),
            Instruction::Mod => self.binary(Binary::Mod),
            Instruction::Neg => self.unary(Unary::Neg),
            Instruction::BitAnd => self.binary(Binary::BitAnd),
            Instruction::BitXor => self.binary(Binary::BitXor),
            Instruction::ShiftLeft => self.binary(Binary::ShiftLeft),
            Instruction::ShiftRight => self.binary(Binary::ShiftRight),
            Instruction::Not => self.unary(Unary::Not),
            Instruction::IsInt => self.is_int(),
            Instruction::Eq => self.compare(Relation::Eq),
            Instruction::Ne => self.compare(Relation::Ne),
            Instruction::Lt => self.compare(Relation::Lt),
            Instruction::Le => self.compare(Relation::Le),
            Instruction::Gt => self.compare(Relation::Gt),
            Instruction::Ge => self.compare(Relation::Ge),

            Instruction::Call(function, count) => self.call(function, count),
            Instruction::TailCall(function, count) => self.tail_call(function, count),
            Instruction::Apply(count) => self.apply(count, false),
            Instruction::TailApply(count) => self.tail_apply(count),
            Instruction::Return => self.consume(|value| Operation::Return { value }),
            Instruction::Catch(count) => self.apply(count, true),
            Instruction::Raise => self.end(Ending::Raise),

            Instruction::Print => self.effect(|value| Operation::Print { value }),
            Instruction::Write => self.output(Channel::Output),
            Instruction::WriteError => self.output(Channel::Errors),
            Instruction::Read => self.produce(|to| Operation::Read { to }),
            Instruction::Exit => self.end(Ending::Exit),
            Instruction::Fail => self.end(Ending::Fail),
            Instruction::NoMatch => self.end(Ending::NoMatch),

            Instruction::Intrinsic(intrinsic) => self.intrinsic(intrinsic),
        }
    }

    fn emit(&mut self, operation: Operation) {
        self.nodes.push(Node { operation, offset: self.offset, live: SlotSet::default() });
    }

    fn write(&mut self, moves: impl IntoIterator<Item = (u32, Source)>) {
        for (to, source) in moves {
            match source {
                Source::Slot(from) if from == to => {}
                Source::Slot(from) => self.emit(Operation::Move { to: Slot(to), from: Slot(from) }),
                Source::Const(value) => self.emit(Operation::Const { to: Slot(to), value }),
            }
        }
    }

    /// A slot that holds the value of a stack position: a constant is written to its own.
    fn slot_for(&mut self, source: Source, position: u32) -> Slot {
        match source {
            Source::Slot(slot) => Slot(slot),
            Source::Const(_) => {
                self.write([(position, source)]);
                Slot(position)
            }
        }
    }

    fn slot_at(&mut self, position: Slot) -> Slot {
        self.slot_for(self.stack.source(position.0), position.0)
    }

    fn pop_slot(&mut self) -> Slot {
        let source = self.stack.pop();
        self.slot_for(source, self.stack.height)
    }

    /// The integer constant that is so many places below the top, if one is.
    fn int_below_top(&self, places: u32) -> Option<i64> {
        match self.stack.source(self.stack.height - 1 - places) {
            Source::Const(word) if word.is_int() => Some(word.int_value()),
            _ => None,
        }
    }

    fn pop_index(&mut self) -> Index {
        match self.int_below_top(0) {
            Some(index @ 1..) => {
                self.stack.pop();
                Index::Const(index)
            }
            _ => Index::In(self.pop_slot()),
        }
    }

    fn set(&mut self, slot: Slot) {
        let value = self.stack.pop();
        // Deferred copies of the old value have to be made while it is there.
        let copies = self.stack.take_from(slot.0);
        self.write(copies.into_iter().filter(|copy| copy.0 != slot.0).chain([(slot.0, value)]));
    }

    fn produce(&mut self, operation: impl FnOnce(Slot) -> Operation) {
        let to = self.stack.push();
        self.emit(operation(to));
    }

    fn consume(&mut self, operation: impl FnOnce(Slot) -> Operation) {
        let value = self.pop_slot();
        self.emit(operation(value));
    }

    /// An operation that takes one value and gives `()`.
    fn effect(&mut self, operation: impl FnOnce(Slot) -> Operation) {
        self.consume(operation);
        self.stack.push_deferred(Source::Const(Word::UNIT));
    }

    fn output(&mut self, channel: Channel) {
        self.effect(|value| Operation::Write { channel, value });
    }

    fn end(&mut self, ending: Ending) {
        self.consume(|value| Operation::End { ending, value });
    }

    fn unary(&mut self, operator: Unary) {
        let operand = self.pop_slot();
        self.produce(|to| Operation::Unary { operator, to, operand });
    }

    fn binary(&mut self, operator: Binary) {
        let (right, left) = (self.pop_slot(), self.pop_slot());
        self.produce(|to| Operation::Binary { operator, to, left, right });
    }

    fn add_or_subtract(&mut self, operator: Binary) {
        let (operand, addend) = match (self.int_below_top(1), self.int_below_top(0)) {
            (_, Some(right)) => {
                self.stack.pop();
                (self.pop_slot(), if operator == Binary::Add { right } else { -right })
            }
            (Some(left), None) if operator == Binary::Add => {
                let operand = self.pop_slot();
                self.stack.pop();
                (operand, left)
            }
            _ => return self.binary(operator),
        };
        self.produce(|to| Operation::AddConst { to, operand, addend });
    }

    fn intrinsic(&mut self, intrinsic: Intrinsic) {
        let mut operands = [self.pop_slot(); Intrinsic::MAX_OPERANDS];
        for operand in operands[..intrinsic.arity() - 1].iter_mut().rev() {
            *operand = self.pop_slot();
        }
        self.produce(|to| Operation::Intrinsic(IntrinsicCall { intrinsic, to, operands }));
    }
}
