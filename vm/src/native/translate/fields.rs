//! Reading and writing the fields of blocks that are on the heap.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::Translator;
use super::emit::{Address, HALF_BITS, words};
use super::kind::Kind;
use super::state::{Held, Source};
use crate::ir::{Index, Slot};
use crate::native::facts::Glimpse;
use crate::word::{BLOCK_MASK, SIZE_SHIFT, TAG_BITS, WORD, Word};

/// A tag as a value and a block's header have the same high half.
const FIRST_TAG: i64 = TAG_BITS as i64;
/// An integer is twice its number, plus one.
const HALF_WORD: i32 = WORD as i32 / 2;

impl Translator<'_> {
    pub(super) fn is_no_block(&mut self, value: Value) -> Value {
        self.code.test_bits(value, BLOCK_MASK as i64, IntCC::NotEqual)
    }

    pub(super) fn size_of(&mut self, block: Value) -> Value {
        let low_half = self.code.load_half(block);
        self.code.cursor().ins().ushr_imm_s(low_half, i64::from(SIZE_SHIFT))
    }

    /// Unchecked. A field that nothing reads is not loaded.
    pub(super) fn load_fields(
        &mut self,
        slot: Slot,
        fields: impl IntoIterator<Item = (u32, Slot)>,
    ) {
        let (block, likely) = (self.value(slot), self.held(slot).likely);
        for (index, to) in fields {
            if self.running.body.is_live_before(self.running.node + 1, to) {
                let field = Held::computed(self.code.load(block, words(index)), Kind::Unknown);
                self.set(to, Held { likely: likely.filter(|_| index == 1), ..field });
            }
        }
    }

    /// An operand that has to be a block, and how many fields it is sure to have.
    fn block(&mut self, slot: Slot) -> (Value, u32) {
        let block = self.value(slot);
        if let Some(size) = self.kind(slot).fields() {
            return (block, size);
        }
        let is_other = self.is_no_block(block);
        self.leave_if(is_other);
        // Only a packed block has no field.
        let size = u32::from(self.packing().is_none());
        self.state.learn(block, Kind::Block(size));
        (block, size)
    }

    fn known_index(&self, index: Index) -> Option<i64> {
        self.known_in(&self.state).index(index)
    }

    fn source(&mut self, block: Slot, index: Index) -> Option<Source> {
        let index = u32::try_from(self.known_index(index)?).ok()?;
        Some(Source::Field { block: self.value(block), index })
    }

    /// Checks the operands of a load or a store. Gives the block and the field.
    fn locate(&mut self, slot: Slot, index: Index) -> (Value, Address) {
        let (tagged, kind) = match index {
            Index::Const(index) => {
                (self.code.word(Word::int(index)), Kind::Const(Word::int(index)))
            }
            Index::In(index) => (self.int(index), self.kind(index)),
        };
        let (block, known_size) = self.block(slot);
        if let Some(index @ 1..) =
            kind.int().and_then(|index| u16::try_from(index).ok()).map(u32::from)
        {
            if index > known_size {
                let low_half = self.code.load_half(block);
                let is_outside = self.code.test_against(
                    low_half,
                    IntCC::UnsignedLessThan,
                    i64::from(index) << SIZE_SHIFT,
                );
                self.leave_if(is_outside);
                self.state.learn(block, Kind::Block(index));
            }
            return (block, Address { base: block, offset: words(index) });
        }
        let (counted, offset) = match kind {
            Kind::Index { block: within, position } if within == block && known_size > 0 => {
                (position, HALF_WORD)
            }
            _ => {
                let (index, size) = (self.untagged(tagged), self.size_of(block));
                let before = self.code.plus(index, -1);
                let is_outside = self.code.test(before, IntCC::UnsignedGreaterThanOrEqual, size);
                self.unusual_if(is_outside);
                (tagged, -HALF_WORD)
            }
        };
        let bytes = self.code.cursor().ins().imul_imm_s(counted, i64::from(HALF_WORD));
        (block, Address { base: self.code.cursor().ins().iadd(block, bytes), offset })
    }

    pub(super) fn load(&mut self, to: Slot, slot: Slot, index: Index) {
        if self.known_index(index) == Some(0) {
            let (block, known_size) = self.block(slot);
            return self.load_tag(to, block, known_size);
        }
        let source = self.source(slot, index);
        if let Some(held) = source.and_then(|source| self.state.recall(source)) {
            return self.set(to, held);
        }
        let glimpse = match (self.kind(slot), self.known_index(index)) {
            (Kind::Globals(_), Some(index)) => self.around.facts.glimpse(index),
            _ => Glimpse::Other,
        };
        let (_, Address { base, offset }) = self.locate(slot, index);
        let field = self.code.load(base, offset);
        let loaded = Held::computed(field, Kind::Unknown);
        let held = match glimpse {
            Glimpse::Int(word) if self.may_guess() => {
                let has_changed = self.code.test_against(field, IntCC::NotEqual, word.0 as i64);
                self.guess_not(has_changed);
                Held::constant(word)
            }
            Glimpse::Closure(function) => Held { likely: Some(function), ..loaded },
            Glimpse::Int(_) | Glimpse::Other => loaded,
        };
        source.into_iter().for_each(|source| self.state.remember(source, held));
        self.set(to, held);
    }

    pub(super) fn store(&mut self, slot: Slot, index: Index, value: Slot) {
        if self.known_index(index) == Some(0) {
            let (block, _) = self.block(slot);
            self.store_tag(block, value);
            return self.state.weaken(Kind::without_tag);
        }
        let (block, field) = self.locate(slot, index);
        self.store_with_barrier(block, field, value);
        let (source, stored) = (self.source(slot, index), self.known_index(index));
        self.state.forget_field(stored.and_then(|index| u32::try_from(index).ok()));
        let held = self.copy(value);
        source.into_iter().for_each(|source| self.state.remember(source, held));
    }

    fn load_tag(&mut self, to: Slot, block: Value, known_size: u32) {
        if let Some(packing) = self.packing().filter(|_| known_size == 0) {
            let is_packed = self.test_packed(block, IntCC::Equal);
            let packed = self.fork(is_packed, false);
            self.aside(packed, |this| {
                this.state.learn(block, Kind::Packed);
                this.set(to, Held::constant(Word::tag(packing.string)));
            });
            self.state.learn(block, Kind::Block(1));
        }
        let header = self.code.load(block, 0);
        let number = self.code.cursor().ins().ushr_imm_s(header, HALF_BITS);
        let high_half = self.code.cursor().ins().ishl_imm_s(number, HALF_BITS);
        let tag = self.code.plus(high_half, FIRST_TAG);
        self.set(to, Held::computed(tag, Kind::Unknown));
    }

    fn store_tag(&mut self, block: Value, value: Slot) {
        if self.packing().is_some() {
            let is_packed = self.test_packed(block, IntCC::Equal);
            self.leave_if(is_packed);
        }
        let tag = self.value(value);
        let is_other = self.code.test_low_half(tag, IntCC::NotEqual, TAG_BITS);
        self.leave_if(is_other);
        let (size, high_half) = (self.code.load_half(block), self.code.plus(tag, -FIRST_TAG));
        let header = self.code.cursor().ins().bor(size, high_half);
        self.code.store(block, 0, header);
    }
}
