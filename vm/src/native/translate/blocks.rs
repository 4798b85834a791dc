//! Making blocks, and reading and writing their fields.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, Value};
use cranelift_codegen::isa::CallConv;
use datalang_bytecode::internal::Tag;

use super::Translator;
use super::emit::words;
use super::state::{Edge, Held, Kind};
use crate::host::config::WriteBarrier;
use crate::ir::{Fields, Index, Operation, Slot};
use crate::native::context::{self, Context};
use crate::trap::Cause;
use crate::word::{BLOCK_MASK, Header, SIZE_SHIFT, WORD, Word};

/// A field's address, as the processor takes it.
#[derive(Clone, Copy)]
struct Address {
    base: Value,
    offset: i32,
}

impl Translator<'_> {
    pub(super) fn is_no_block(&mut self, value: Value) -> Value {
        self.code.test_bits(value, BLOCK_MASK as i64, IntCC::NotEqual)
    }

    pub(super) fn size_of(&mut self, block: Value) -> Value {
        let low_half = self.code.load_half(block);
        self.code.cursor().ins().ushr_imm_s(low_half, i64::from(SIZE_SHIFT))
    }

    /// Unchecked. A field that nothing reads is not loaded.
    pub(super) fn load_field(&mut self, to: Slot, block: Value, index: u32) {
        if self.running.body.is_live_before(self.running.node + 1, to) {
            let field = self.code.load(block, words(index));
            self.set(to, Held::computed(field, Kind::Unknown));
        }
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
        let limit = self.code.load_context(offset_of!(Context, allocation_end));
        let is_full = self.code.test(end, IntCC::UnsignedGreaterThan, limit);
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

    fn known_index(&self, index: Index) -> Option<i64> {
        match index {
            Index::Const(index) => Some(index),
            Index::In(slot) => match self.kind(slot) {
                Kind::Const(word) if word.is_int() => Some(word.int_value()),
                _ => None,
            },
        }
    }

    /// Checks the operands of a load or a store. Gives the block, the field, and a test that holds
    /// if there is no such field, unless there is sure to be one.
    fn locate(&mut self, slot: Slot, index: Index) -> (Value, Address, Option<Value>) {
        let small_index = self
            .known_index(index)
            .and_then(|index| u16::try_from(index).ok())
            .filter(|index| *index > 0);
        let tagged_index = match index {
            Index::Const(index) => self.code.word(Word::int(index)),
            Index::In(slot) => self.int(slot),
        };
        let block = self.value(slot);
        let known_size = if let Kind::Block(size) = self.kind(slot) {
            size
        } else {
            let is_other = self.is_no_block(block);
            self.trap_if(is_other, Cause::NotABlock, block);
            self.state.learn(block, Kind::Block(1));
            1
        };
        if let Some(index) = small_index.map(u32::from) {
            let is_outside = (index > known_size).then(|| {
                let low_half = self.code.load_half(block);
                self.code.test_against(
                    low_half,
                    IntCC::UnsignedLessThan,
                    i64::from(index) << SIZE_SHIFT,
                )
            });
            return (block, Address { base: block, offset: words(index) }, is_outside);
        }
        let (index, size) = (self.untagged(tagged_index), self.size_of(block));
        let before = self.code.plus(index, -1);
        let is_outside = self.code.test(before, IntCC::UnsignedGreaterThanOrEqual, size);
        let bytes = self.code.cursor().ins().imul_imm_s(index, WORD as i64);
        let base = self.code.cursor().ins().iadd(block, bytes);
        (block, Address { base, offset: 0 }, Some(is_outside))
    }

    /// A constant index that is outside the block is an error. Any other may be 0, for the tag.
    fn if_outside(
        &mut self,
        is_outside: Option<Value>,
        block: Value,
        index: Index,
        otherwise: impl FnOnce(&mut Self, Value) -> Option<Edge>,
    ) -> Option<Edge> {
        let Some(index @ 1..) = self.known_index(index) else {
            return otherwise(self, is_outside?);
        };
        let culprit = self.code.word(Word::int(index));
        self.trap_if(is_outside?, Cause::BadIndex, culprit);
        self.state.learn(block, Kind::Block(u32::try_from(index).unwrap_or(u32::MAX)));
        None
    }

    pub(super) fn load(&mut self, to: Slot, slot: Slot, index: Index) {
        let (block, Address { base, offset }, is_outside) = self.locate(slot, index);
        let of_tag = self.if_outside(is_outside, block, index, |this, is_outside| {
            let outside = this.fork(is_outside, true);
            this.aside(outside, |this| this.load_tag(to, block, index))
        });
        let field = self.code.load(base, offset);
        self.set(to, Held::computed(field, Kind::Unknown));
        self.merge_with(of_tag);
    }

    fn load_tag(&mut self, to: Slot, block: Value, index: Index) {
        if let Index::In(index) = index {
            let index = self.value(index);
            let is_bad = self.code.test_against(index, IntCC::NotEqual, Word::int(0).0 as i64);
            self.trap_if(is_bad, Cause::BadIndex, index);
        }
        let header = self.code.load(block, 0);
        let high_half = self.code.cursor().ins().band_imm_s(header, -1 << 32);
        let tag = self.code.plus(high_half, Word::tag(Tag(0)).0 as i64);
        self.set(to, Held::computed(tag, Kind::Unknown));
    }

    pub(super) fn store(&mut self, slot: Slot, index: Index, value: Slot) {
        let (block, field, is_outside) = self.locate(slot, index);
        let of_tag = self.if_outside(is_outside, block, index, |this, is_outside| {
            this.delegate_if(is_outside, None)
        });
        let needs_barrier = self.kind(value).may_be_block();
        let value = self.value(value);
        if self.around.barrier == WriteBarrier::Call {
            self.call_barrier(block, field, value);
        } else {
            if needs_barrier {
                let is_old = self.test_young(block, IntCC::UnsignedGreaterThanOrEqual);
                let old = self.fork(is_old, true);
                let remembered = self.aside(old, |this| this.remember(field, value));
                self.merge_with(remembered);
            }
            self.code.store(field.base, field.offset, value);
        }
        self.merge_with(of_tag);
    }

    /// Compares an address's distance from the nursery's start with the nursery's size.
    fn test_young(&mut self, address: Value, relation: IntCC) -> Value {
        let young = self.around.young;
        let distance = self.code.plus(address, young.start.wrapping_neg() as i64);
        self.code.test_against(distance, relation, young.bytes as i64)
    }

    fn is_young_block(&mut self, value: Value) -> Value {
        let is_block = self.code.test_bits(value, BLOCK_MASK as i64, IntCC::Equal);
        let is_young = self.test_young(value, IntCC::UnsignedLessThan);
        self.code.cursor().ins().band(is_block, is_young)
    }

    /// The barrier, for a store into an old block. See `heap/barrier.rs`.
    fn remember(&mut self, field: Address, value: Value) {
        let is_young = self.is_young_block(value);
        let young = self.fork(is_young, true);
        let added = self.aside(young, |this| {
            let old_value = this.code.load(field.base, field.offset);
            let was_young = this.is_young_block(old_value);
            let known = this.fork(was_young, true);

            let entry = this.code.load_context(offset_of!(Context, remembered));
            let end = this.code.load_context(offset_of!(Context, remembered_end));
            let is_full = this.code.test(entry, IntCC::Equal, end);
            this.leave_if(is_full);
            let (address, next) = (
                this.code.plus(field.base, field.offset.into()),
                this.code.plus(entry, WORD as i64),
            );
            this.code.store(entry, 0, address);
            this.code.store_context(offset_of!(Context, remembered), next);
            this.merge_with([known]);
        });
        self.merge_with(added);
    }

    fn call_barrier(&mut self, block: Value, field: Address, value: Value) {
        let mut signature = Signature::new(CallConv::SystemV);
        signature.params = vec![AbiParam::new(I64); 4];
        signature.returns = vec![AbiParam::new(I64)];
        let signature = self.code.import(signature);
        let helper = self.code.number(context::store as *const () as i64);
        let operands =
            [self.code.context(), block, self.code.plus(field.base, field.offset.into()), value];
        let call = self.code.cursor().ins().call_indirect(signature, helper, &operands);
        let [stored] = self.code.results(call);
        let is_full = self.code.test_against(stored, IntCC::Equal, 0);
        self.leave_if(is_full);
    }
}
