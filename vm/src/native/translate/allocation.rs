//! Making blocks. When the nursery is full, that is left to the interpreter.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use datalang_bytecode::internal::Tag;

use super::Translator;
use super::emit::words;
use super::state::{Held, Kind};
use crate::ir::{Fields, Operation, Slot};
use crate::native::context::Context;
use crate::word::{Header, SIZE_SHIFT, WORD, Word};

/// A longer block is worth a pause, and is filled faster by the driver.
const MAX_MADE_INLINE: i64 = 256;

impl Translator<'_> {
    fn is_beyond_room(&mut self, end: Value) -> Value {
        let limit = self.code.load_context(offset_of!(Context, allocation_end));
        self.code.test(end, IntCC::UnsignedGreaterThan, limit)
    }

    /// Blocks that follow each other share one check for room. If it fails, the interpreter makes
    /// them all, and so collects just where it would have.
    pub(super) fn allocate(&mut self) {
        let (body, first) = (self.running.body.clone(), self.running.node);
        let (mut last, mut total) = (first, 0);
        for (index, node) in body.function.nodes.iter().enumerate().skip(first) {
            match node.operation {
                Operation::Block { header, .. } => {
                    (last, total) = (index, total + header.size() as u32 + 1)
                }
                Operation::Move { .. } | Operation::Const { .. } => {}
                _ => break,
            }
        }
        let end = self.code.plus(self.state.allocation, words(total).into());
        let is_full = self.is_beyond_room(end);
        let full = self.fork(is_full, true);
        let interpreted = self.aside(full, |this| this.interpret_until(body.steps[last].next()));

        let mut used = 0;
        for node in &body.function.nodes[first..=last] {
            match node.operation {
                Operation::Block { to, header, fields } => {
                    self.fill(to, header, fields, used);
                    used += header.size() as u32 + 1;
                }
                ref other => self.operation(other),
            }
        }
        self.state.allocation = end;
        self.running.node = last + 1;
        self.drop_dead_slots();
        self.running.node = last;

        let interpreted = interpreted.map(|mut edge| {
            edge.state.slots.clone_from(&self.state.slots);
            edge.state.forget_registers();
            edge
        });
        self.merge_with(interpreted);
    }

    /// Writes a block so many words after the allocation pointer.
    fn fill(&mut self, to: Slot, header: Header, fields: Fields, start: u32) {
        let (allocation, size) = (self.state.allocation, header.size() as u32);
        let first_word = self.code.word(Word(header.0));
        self.code.store(allocation, words(start), first_word);
        for index in 0..size {
            let field = self.value(match fields {
                Fields::Listed(slots) => slots[index as usize],
                Fields::StartingAt(first) => Slot(first.0 + index),
            });
            self.code.store(allocation, words(start + 1 + index), field);
        }
        let block = self.code.plus(allocation, words(start).into());
        self.set(to, Held::computed(block, Kind::Block(size)));
    }

    pub(super) fn make_block(&mut self, to: Slot, size: Slot) {
        let tagged = self.int(size);
        let (block, size) = (self.state.allocation, self.untagged(tagged));
        let bytes = self.code.cursor().ins().imul_imm_s(size, WORD as i64);
        let last_field = self.code.cursor().ins().iadd(block, bytes);
        let (end, less_one) = (self.code.plus(last_field, WORD as i64), self.code.plus(size, -1));
        let is_unusual =
            self.code.test_against(less_one, IntCC::UnsignedGreaterThanOrEqual, MAX_MADE_INLINE);
        let is_full = self.is_beyond_room(end);
        let is_left = self.code.cursor().ins().bor(is_unusual, is_full);
        let left = self.fork(is_left, true);
        let interpreted = self.aside(left, |this| this.delegate(Some((to, Kind::Block(1)))));

        let shifted = self.code.cursor().ins().ishl_imm_s(size, i64::from(SIZE_SHIFT));
        let header = self.code.plus(shifted, Header::new(Tag::PAIR, 0).0 as i64);
        self.code.store(block, 0, header);
        self.fill_with_units(block, last_field);
        self.state.allocation = end;
        self.set(to, Held::computed(block, Kind::Block(1)));
        self.merge_with(interpreted);
    }

    fn fill_with_units(&mut self, block: Value, last_field: Value) {
        let round = self.code.new_block(self.code.is_cold());
        self.code.jump(round, &[block]);
        self.code.block = round;
        let previous = self.code.parameter(round);
        let (field, unit) = (self.code.plus(previous, WORD as i64), self.code.word(Word::UNIT));
        self.code.store(field, 0, unit);
        let is_last = self.code.test(field, IntCC::Equal, last_field);
        let done = self.code.branch(is_last, false);
        self.code.jump(round, &[field]);
        self.code.block = done;
    }
}
