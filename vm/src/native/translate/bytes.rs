//! Characters and packed blocks. Bytes in any other form, and all faults, are left to the interpreter.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use datalang_bytecode::internal::MAX_BYTES;

use super::Translator;
use super::emit::HALF_BITS;
use super::kind::{Kind, Sort};
use super::state::Held;
use crate::ir::{IntrinsicCall, Slot};
use crate::native::helpers;
use crate::word::{CHARACTER_BITS, HEADER_BITS, WORD, Word};

impl Translator<'_> {
    pub(super) fn character(&mut self, to: Slot, code: Slot) {
        let code = self.int(code);
        let code = self.untagged(code);
        let shifted = self.code.cursor().ins().ishl_imm_s(code, HALF_BITS);
        let character = self.code.plus(shifted, CHARACTER_BITS as i64);
        self.set(to, Held::computed(character, Kind::Character));
    }

    pub(super) fn code_of(&mut self, to: Slot, character: Slot) {
        let character = self.value(character);
        let code = self.code.cursor().ins().sshr_imm_s(character, HALF_BITS);
        let code = self.tagged(code);
        self.set(to, Held::computed(code, Kind::Int));
    }

    /// `Equal` tests that the block is packed.
    pub(super) fn test_packed(&mut self, block: Value, relation: IntCC) -> Value {
        let header = self.code.load(block, 0);
        self.code.test_low_half(header, relation, HEADER_BITS)
    }

    pub(super) fn packed_length(&mut self, block: Value) -> Value {
        let header = self.code.load(block, 0);
        self.code.cursor().ins().ushr_imm_s(header, HALF_BITS)
    }

    /// An operand without its tag bit, on the way where it is an integer.
    fn untagged_int(&mut self, slot: Slot) -> Value {
        let tagged = self.value(slot);
        if !self.kind(slot).is(Sort::Int) {
            let is_other = self.code.test_bits(tagged, 1, IntCC::Equal);
            self.unusual_if(is_other);
            self.state.learn(tagged, Kind::Int);
        }
        self.untagged(tagged)
    }

    /// An operand, on the way where it is a packed block.
    pub(super) fn packed(&mut self, slot: Slot) -> Value {
        let (block, kind) = (self.value(slot), self.kind(slot));
        if !kind.is(Sort::Block) {
            let is_other = self.is_no_block(block);
            self.unusual_if(is_other);
        }
        if !kind.is_packed() {
            let is_ordinary = self.test_packed(block, IntCC::NotEqual);
            self.unusual_if(is_ordinary);
            self.state.learn(block, Kind::Packed);
        }
        block
    }

    /// An address that is one word before the byte which the first two operands name.
    fn locate_byte(
        &mut self,
        IntrinsicCall { operands: [block, position, ..], .. }: IntrinsicCall,
    ) -> Value {
        let known_length = self.kind(block).header().map_or(0, |header| header.length() as i64);
        let (block, kind, position) =
            (self.packed(block), self.kind(position), self.untagged_int(position));
        if kind != (Kind::Position { block })
            && !kind.int().is_some_and(|known| (0..known_length).contains(&known))
        {
            let length = self.packed_length(block);
            let is_beyond = self.code.test(position, IntCC::UnsignedGreaterThanOrEqual, length);
            self.unusual_if(is_beyond);
        }
        self.code.cursor().ins().iadd(block, position)
    }

    /// A pattern reads the halves of a float with this too.
    pub(super) fn load_byte(&mut self, call: IntrinsicCall) {
        if let Some(index @ 0..=1) = self.kind(call.operands[1]).int().filter(|_| !self.may_guess())
        {
            let word = self.value(call.operands[0]);
            let is_small = self.test_small(word, IntCC::Equal);
            let small = self.fork(is_small, false);
            self.aside(small, |this| {
                let bits = this.bits_in_word(word);
                let half = this.halves_of_bits(bits)[index as usize];
                this.set(call.to, Held::computed(half, Kind::Int));
            });
        }
        let address = self.locate_byte(call);
        let byte =
            self.code.cursor().ins().uload8(I64, MemFlagsData::trusted(), address, WORD as i32);
        let byte = self.tagged(byte);
        self.set(call.to, Held::computed(byte, Kind::Int));
    }

    pub(super) fn store_byte(&mut self, call: IntrinsicCall) {
        let (address, byte) = (self.locate_byte(call), self.untagged_int(call.operands[2]));
        self.code.store_byte(address, WORD as i32, byte);
        self.set(call.to, Held::constant(Word::UNIT));
    }

    pub(super) fn make_bytes(&mut self, call: IntrinsicCall) {
        let string = self.packing().map(|packing| Word::tag(packing.string));
        let Some(string) =
            string.filter(|string| self.kind(call.operands[0]) == Kind::Const(*string))
        else {
            return self.delegate();
        };
        let length = self.untagged_int(call.operands[1]);
        let is_bad = self.code.test_against(length, IntCC::UnsignedGreaterThan, MAX_BYTES.into());
        self.unusual_if(is_bad);
        let is_empty = self.code.test_against(length, IntCC::Equal, 0);
        let empty = self.fork(is_empty, true);
        self.aside(empty, |this| this.set(call.to, Held::constant(string)));

        let rounded_up = self.code.plus(length, WORD as i64 - 1);
        let count = self.code.cursor().ins().ushr_imm_s(rounded_up, i64::from(WORD.ilog2()));
        let shifted = self.code.cursor().ins().ishl_imm_s(length, HALF_BITS);
        let header = self.code.plus(shifted, HEADER_BITS as i64);
        let block = self.filled_block(header, count, Word(0));
        self.set(call.to, Held::computed(block, Kind::Packed));
    }

    pub(super) fn copy_bytes(&mut self, call: IntrinsicCall) {
        self.call_unless_declined(call, helpers::copy_bytes as *const ());
        self.set(call.to, Held::constant(Word::UNIT));
    }

    /// An empty string is no block, so a program that has compared one gets the helper.
    pub(super) fn compare_bytes(&mut self, call: IntrinsicCall) {
        let sign = if self.may_guess() {
            let (left, right) = (self.packed(call.operands[0]), self.packed(call.operands[1]));
            let [left, right] = self.first_difference([left, right]);
            let [above, below] =
                [IntCC::UnsignedGreaterThan, IntCC::UnsignedLessThan].map(|relation| {
                    let holds = self.code.test(left, relation, right);
                    self.code.cursor().ins().uextend(I64, holds)
                });
            let sign = self.code.cursor().ins().isub(above, below);
            self.tagged(sign)
        } else {
            self.call_unless_declined(call, helpers::compare_bytes as *const ())
        };
        self.set(call.to, Held::computed(sign, Kind::Int));
    }

    /// Two numbers that are in the order of two packed blocks: the first words in which they differ,
    /// or else their lengths. Zeros fill the last word, and come before any byte.
    fn first_difference(&mut self, blocks: [Value; 2]) -> [Value; 2] {
        let lengths = blocks.map(|block| self.packed_length(block));
        let [round, done] = [(); 2].map(|()| self.code.new_block(self.code.is_cold()));
        let start = self.code.number(WORD as i64);
        self.code.jump(round, &[start]);

        self.code.block = round;
        let offset = self.code.parameter(round, I64);
        let [left, right] = blocks.map(|block| {
            let address = self.code.cursor().ins().iadd(block, offset);
            self.code.load(address, 0)
        });
        let differ = self.code.test(left, IntCC::NotEqual, right);
        let different = self.code.branch(differ, false);
        let shorter = self.code.cursor().ins().umin(lengths[0], lengths[1]);
        let goes_on = self.code.test(offset, IntCC::UnsignedLessThan, shorter);
        let again = self.code.branch(goes_on, false);
        self.code.jump(done, &lengths);

        self.code.block = again;
        let next = self.code.plus(offset, WORD as i64);
        self.code.jump(round, &[next]);
        self.code.block = different;
        let words = [left, right].map(|word| self.code.cursor().ins().bswap(word));
        self.code.jump(done, &words);
        self.code.block = done;
        [(); 2].map(|()| self.code.parameter(done, I64))
    }
}
