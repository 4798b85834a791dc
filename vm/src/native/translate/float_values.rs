//! Between a number in a register and a float as a value, which is [a word](crate::word) if it is small.
//!
//! Native code first guesses that a function's floats are all small. If they are not, its next version
//! also has the code for blocks, out of the way.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};

use super::Translator;
use super::emit::{HALF_BITS, LOW_HALF, words};
use super::kind::{BlockId, Kind};
use super::state::Held;
use crate::ir::Slot;
use crate::native::profile::Guess;
use crate::word::{BLOCK_MASK, FLOAT_BIAS, FLOAT_BITS, FLOAT_ROTATION, Word};

impl Translator<'_> {
    fn cast(&mut self, to: Type, value: Value) -> Value {
        self.code.cursor().ins().bitcast(to, MemFlagsData::new(), value)
    }

    pub(super) fn has_small_floats(&self) -> bool {
        self.packing().is_some_and(|packing| packing.float.is_some())
    }

    fn guess_of_small_floats(&self) -> Option<Guess> {
        let guess = Guess::SmallFloats(self.running.body.function.id);
        (self.has_small_floats() && !self.around.profile.was_wrong(guess)).then_some(guess)
    }

    /// The two fields of a float that is a block.
    pub(super) fn halves(&mut self, number: Value) -> [Value; 2] {
        let bits = self.cast(I64, number);
        self.halves_of_bits(bits)
    }

    pub(super) fn halves_of_bits(&mut self, bits: Value) -> [Value; 2] {
        let high = self.code.cursor().ins().sshr_imm_s(bits, HALF_BITS);
        let low = self.code.cursor().ins().band_imm_s(bits, LOW_HALF);
        [high, low].map(|half| self.tagged(half))
    }

    /// Its bits under [`BLOCK_MASK`] are all 0 if the word is a small float.
    fn misfit(&mut self, word: Value) -> Value {
        self.code.plus(word, -(FLOAT_BITS as i64))
    }

    /// `Equal` tests that the word is a small float.
    pub(super) fn test_small(&mut self, word: Value, relation: IntCC) -> Value {
        let misfit = self.misfit(word);
        self.code.test_bits(misfit, BLOCK_MASK as i64, relation)
    }

    pub(super) fn bits_in_word(&mut self, word: Value) -> Value {
        let turned = self.code.cursor().ins().rotr_imm_s(word, i64::from(FLOAT_ROTATION));
        self.code.plus(turned, FLOAT_BIAS.wrapping_neg() as i64)
    }

    /// An operand's number, on the way where it is a float with the usual tag.
    pub(super) fn float(&mut self, slot: Slot) -> Value {
        if let Some(number) = self.state.number(self.held(slot)) {
            return number;
        }
        self.build_slots(&[slot]);
        if let Kind::Small(number) | Kind::Float(number) = self.kind(slot) {
            return number;
        }
        if let Some(guess) = self.guess_of_small_floats() {
            let word = self.value(slot);
            let is_other = self.test_small(word, IntCC::NotEqual);
            self.refute_if(is_other, guess);
            let bits = self.bits_in_word(word);
            let number = self.cast(F64, bits);
            self.state.learn(word, Kind::Small(number));
            return number;
        }
        let (word, done) = (self.value(slot), self.code.new_block(self.code.is_cold()));
        if self.has_small_floats() {
            let is_other = self.test_small(word, IntCC::NotEqual);
            let other = self.code.branch(is_other, true);
            let bits = self.bits_in_word(word);
            self.code.jump(done, &[bits]);
            self.code.block = other;
        }
        let bits = self.bits_in_block(word);
        self.code.jump(done, &[bits]);
        self.code.block = done;
        let bits = self.code.parameter(done, I64);
        let number = self.cast(F64, bits);
        self.state.learn(word, Kind::Float(number));
        number
    }

    fn bits_in_block(&mut self, block: Value) -> Value {
        let is_other = self.is_no_block(block);
        self.unusual_if(is_other);
        let (header, usual) = (self.code.load(block, 0), self.around.facts.float);
        let differs = self.code.test_against(header, IntCC::NotEqual, usual.0 as i64);
        self.unusual_if(differs);
        let [high, low] = [1, 2].map(|index| self.code.load(block, words(index)));
        let both = self.code.cursor().ins().band(high, low);
        let has_other = self.code.test_bits(both, 1, IntCC::Equal);
        self.unusual_if(has_other);

        let [high, low] = [high, low].map(|half| self.untagged(half));
        let high = self.code.cursor().ins().ishl_imm_s(high, HALF_BITS);
        let low = self.code.cursor().ins().band_imm_s(low, LOW_HALF);
        self.code.cursor().ins().bor(high, low)
    }

    /// Builds the floats that an operation is about to need, on a guess. It has changed nothing yet.
    pub(super) fn build_as_small(&mut self, operands: &[Slot]) {
        let Some(guess) = self.guess_of_small_floats() else { return };
        let next = |this: &Self| {
            let ids = this.state.reached_from(operands.iter().map(|slot| this.held(*slot)));
            let mut floats =
                ids.into_iter().filter_map(|id| Some((id, this.state.unbuilt[id.0].number()?)));
            floats.find(|(_, number)| this.code.constant_in(*number).is_none())
        };
        while let Some((id, number)) = next(self) {
            let word = self.as_if_small(number);
            let is_other = self.test_small(word, IntCC::NotEqual);
            self.refute_if(is_other, guess);
            self.state.replace_unbuilt(id, Held::computed(word, Kind::Small(number)));
            self.state.renumber();
        }
    }

    /// Builds those of the blocks that are floats and may be small, and gives the others.
    pub(super) fn build_floats(&mut self, ids: Vec<BlockId>) -> Vec<BlockId> {
        let (mut floats, mut others) = (Vec::new(), Vec::new());
        for id in ids {
            let number = self.state.unbuilt[id.0].number().filter(|_| self.has_small_floats());
            let bits = number.and_then(|number| self.code.constant_in(number));
            match (bits.and_then(Word::small_float), number) {
                (Some(word), _) => self.state.replace_unbuilt(id, Held::constant(word)),
                (None, Some(number)) => floats.push((id, number)),
                (None, None) => others.push(id),
            }
        }
        if !floats.is_empty() {
            let values = self.words_or_blocks(&Vec::from_iter(floats.iter().map(|float| float.1)));
            for ((id, _), value) in floats.into_iter().zip(values) {
                self.state.mark_built(id, Some(value));
            }
        }
        others
    }

    /// If any is not small, each gets a block, and the small ones leave theirs unused.
    fn words_or_blocks(&mut self, numbers: &[Value]) -> Vec<Value> {
        let small = Vec::from_iter(numbers.iter().map(|number| self.as_if_small(*number)));
        let misfits = Vec::from_iter(small.iter().map(|word| self.misfit(*word)));
        let any = misfits.iter().copied().reduce(|a, b| self.code.cursor().ins().bor(a, b));
        let any = any.expect("there is a number");
        let needs_block = self.code.test_bits(any, BLOCK_MASK as i64, IntCC::NotEqual);

        let (header, count) = (self.around.facts.float, numbers.len() as i32);
        let size = words(header.words() as u32);
        self.reserve_if(needs_block, count * size, &small, |this, end| {
            let value_of = |index: usize| {
                let block = this.code.plus(end, ((index as i32 - count) * size).into());
                let (header, [high, low]) =
                    (this.code.word(Word(header.0)), this.halves(numbers[index]));
                for (place, word) in (0..).zip([header, high, low]) {
                    this.code.store(block, words(place), word);
                }
                let fits = this.code.test_bits(misfits[index], BLOCK_MASK as i64, IntCC::Equal);
                this.code.cursor().ins().select(fits, small[index], block)
            };
            (0..numbers.len()).map(value_of).collect()
        })
    }

    fn as_if_small(&mut self, number: Value) -> Value {
        let bits = self.cast(I64, number);
        let biased = self.code.plus(bits, FLOAT_BIAS as i64);
        self.code.cursor().ins().rotl_imm_s(biased, i64::from(FLOAT_ROTATION))
    }
}
