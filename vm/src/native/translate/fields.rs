//! Reading and writing the fields of blocks.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::Translator;
use super::emit::{Address, words};
use super::state::{Edge, Held, Kind};
use crate::ir::{Index, Slot};
use crate::trap::Cause;
use crate::word::{BLOCK_MASK, SIZE_SHIFT, TAG_BITS, WORD, Word};

/// A tag as a value and a block's header have the same high half.
const HIGH_HALF: i64 = -1 << 32;
const FIRST_TAG: i64 = TAG_BITS as i64;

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

    fn known_index(&self, index: Index) -> Option<i64> {
        match index {
            Index::Const(index) => Some(index),
            Index::In(slot) => match self.kind(slot) {
                Kind::Const(word) if word.is_int() => Some(word.int_value()),
                _ => None,
            },
        }
    }

    /// An operand that has to be a block, and how many fields it is sure to have.
    fn block(&mut self, slot: Slot) -> (Value, u32) {
        let block = self.value(slot);
        if let Kind::Block(size) = self.kind(slot) {
            return (block, size);
        }
        let is_other = self.is_no_block(block);
        self.trap_if(is_other, Cause::NotABlock, block);
        self.state.learn(block, Kind::Block(1));
        (block, 1)
    }

    fn tagged_index(&mut self, index: Index) -> Value {
        match index {
            Index::Const(index) => self.code.word(Word::int(index)),
            Index::In(slot) => self.int(slot),
        }
    }

    /// Checks the operands of a load or a store. Gives the block, the field, and a test that holds
    /// if there is no such field, unless there is sure to be one.
    fn locate(&mut self, slot: Slot, index: Index) -> (Value, Address, Option<Value>) {
        let small_index = self
            .known_index(index)
            .and_then(|index| u16::try_from(index).ok())
            .filter(|index| *index > 0);
        let tagged_index = self.tagged_index(index);
        let (block, known_size) = self.block(slot);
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

    /// Outside the fields, only index 0 is right. Gives the way on which `at_tag` has dealt with that.
    fn if_outside(
        &mut self,
        is_outside: Option<Value>,
        block: Value,
        index: Index,
        at_tag: impl FnOnce(&mut Self),
    ) -> Option<Edge> {
        let (is_outside, known) = (is_outside?, self.known_index(index));
        let tagged = self.tagged_index(index);
        if let Some(index @ 1..) = known {
            self.trap_if(is_outside, Cause::BadIndex, tagged);
            self.state.learn(block, Kind::Block(u32::try_from(index).unwrap_or(u32::MAX)));
            return None;
        }
        let outside = self.fork(is_outside, true);
        self.aside(outside, |this| {
            let is_bad = this.code.test_against(tagged, IntCC::NotEqual, Word::int(0).0 as i64);
            this.trap_if(is_bad, Cause::BadIndex, tagged);
            at_tag(this);
        })
    }

    pub(super) fn load(&mut self, to: Slot, slot: Slot, index: Index) {
        if self.known_index(index) == Some(0) {
            let (block, _) = self.block(slot);
            return self.load_tag(to, block);
        }
        let (block, Address { base, offset }, is_outside) = self.locate(slot, index);
        let of_tag = self.if_outside(is_outside, block, index, |this| this.load_tag(to, block));
        let field = self.code.load(base, offset);
        self.set(to, Held::computed(field, Kind::Unknown));
        self.merge_with(of_tag);
    }

    pub(super) fn store(&mut self, slot: Slot, index: Index, value: Slot) {
        if self.known_index(index) == Some(0) {
            let (block, _) = self.block(slot);
            return self.store_tag(block, value);
        }
        let (block, field, is_outside) = self.locate(slot, index);
        let of_tag = self.if_outside(is_outside, block, index, |this| this.store_tag(block, value));
        self.store_with_barrier(block, field, value);
        self.merge_with(of_tag);
    }

    fn load_tag(&mut self, to: Slot, block: Value) {
        let header = self.code.load(block, 0);
        let high_half = self.code.cursor().ins().band_imm_s(header, HIGH_HALF);
        let tag = self.code.plus(high_half, FIRST_TAG);
        self.set(to, Held::computed(tag, Kind::Unknown));
    }

    fn store_tag(&mut self, block: Value, value: Slot) {
        let tag = self.value(value);
        let low_half = self.code.cursor().ins().band_imm_s(tag, !HIGH_HALF);
        let is_other = self.code.test_against(low_half, IntCC::NotEqual, FIRST_TAG);
        self.trap_if(is_other, Cause::NotATag, tag);
        let (size, high_half) = (self.code.load_half(block), self.code.plus(tag, -FIRST_TAG));
        let header = self.code.cursor().ins().bor(size, high_half);
        self.code.store(block, 0, header);
    }
}
