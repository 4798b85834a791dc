//! Making blocks. A new block is only noted, and is built when something needs its address: a real
//! call, a store into the heap, or a join with a way that has another value in its place. Many
//! closures, options, references and floats die before that.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use datalang_bytecode::internal::{MAX_MADE_FIELDS, Tag};

use super::Translator;
use super::emit::words;
use super::kind::{BlockId, Kind};
use super::state::{Cell, Edge, Held, Unbuilt};
use crate::ir::{Fields, Operation, Slot};
use crate::word::{Header, SIZE_SHIFT, WORD, Word};

/// Each field of an unbuilt block may take a register. Beyond so many, all blocks are built.
const MAX_UNBUILT_FIELDS: usize = 32;

impl Translator<'_> {
    pub(super) fn new_block(&mut self, to: Slot, header: Header, fields: Fields) {
        let slot_of = |index: usize| match fields {
            Fields::Listed(slots) => slots[index],
            Fields::StartingAt(first) => Slot(first.0 + index as u32),
        };
        let fields: Vec<_> = (0..header.size()).map(|index| self.copy(slot_of(index))).collect();
        let fields = self.literal_float(header, &fields).map_or(fields, |number| vec![number]);
        self.set_unbuilt(self.running.base + to.0, Unbuilt { header, fields });
    }

    pub(super) fn set_unbuilt(&mut self, slot: u32, block: Unbuilt) {
        let kind = Kind::Unbuilt(BlockId(self.state.unbuilt.len()));
        self.state.unbuilt.push(block);
        self.state.set(slot, Held { register: None, is_saved: false, kind, likely: None });
        self.state.renumber();
        if self.state.unbuilt.iter().map(|block| block.fields.len()).sum::<usize>()
            > MAX_UNBUILT_FIELDS
        {
            self.build_all();
        }
    }

    /// Tells whether the operation was such a store.
    pub(super) fn store_into_unbuilt(&mut self, operation: &Operation) -> bool {
        let Operation::Store { block, index, value } = *operation else { return false };
        let held = self.held(block);
        let (Some(id), Some(fields)) = (held.unbuilt(), self.state.fields(held)) else {
            return false;
        };
        let index =
            self.known_in(&self.state).index(index).and_then(|index| usize::try_from(index).ok());
        let Some(index) = index.filter(|index| (1..=fields.len()).contains(index)) else {
            return false;
        };
        let value = self.copy(value);
        self.state.put(Cell::Field(id, index - 1), value);
        true
    }

    pub(super) fn build_all(&mut self) {
        self.build(self.state.slots.iter().flatten().copied().collect());
    }

    pub(super) fn build_slots(&mut self, slots: &[Slot]) {
        if slots.iter().any(|slot| self.held(*slot).unbuilt().is_some()) {
            self.build(slots.iter().map(|slot| self.held(*slot)).collect());
        }
    }

    /// On a way that has been put aside.
    pub(super) fn build_on(&mut self, edge: Edge, ids: &[BlockId]) -> Edge {
        if ids.is_empty() {
            return edge;
        }
        let current = self.take_edge();
        self.go_on_from(Some(edge));
        self.build(
            ids.iter().map(|id| Held { kind: Kind::Unbuilt(*id), ..Held::IN_FRAME }).collect(),
        );
        let built = self.take_edge().expect("building does not end a way");
        self.go_on_from(current);
        built
    }

    /// Builds the blocks that these values lead to, with one check for room.
    fn build(&mut self, values: Vec<Held>) {
        let ids = self.build_floats(self.state.reached_from(values));
        if ids.is_empty() {
            return self.state.renumber();
        }
        let sizes: Vec<_> =
            ids.iter().map(|id| words(self.state.unbuilt[id.0].header.words() as u32)).collect();
        let total: i32 = sizes.iter().sum();
        let bytes = self.code.number(total.into());
        self.reserve(bytes);

        let end = self.state.allocation;
        let offsets: Vec<_> = sizes
            .iter()
            .scan(-total, |next, size| Some(std::mem::replace(next, *next + size)))
            .collect();
        for (id, offset) in ids.iter().zip(&offsets) {
            let address = self.code.plus(end, (*offset).into());
            self.state.mark_built(*id, Some(address));
        }
        for (id, offset) in ids.into_iter().zip(offsets) {
            let block = self.state.unbuilt[id.0].clone();
            let mut contents = vec![self.code.word(Word(block.header.0))];
            match block.number() {
                Some(number) => contents.extend(self.halves(number)),
                None => contents.extend(
                    (0..block.fields.len())
                        .map(|index| self.state.value(&mut self.code, Cell::Field(id, index))),
                ),
            }
            for (index, word) in (0..).zip(contents) {
                self.code.store(end, offset + words(index), word);
            }
        }
        self.state.renumber();
    }

    pub(super) fn make_block(&mut self, to: Slot, size: Slot) {
        let tagged = self.int(size);
        let size = self.untagged(tagged);
        let less_one = self.code.plus(size, -1);
        let is_bad = self.code.test_against(
            less_one,
            IntCC::UnsignedGreaterThanOrEqual,
            MAX_MADE_FIELDS.into(),
        );
        self.unusual_if(is_bad);
        let shifted = self.code.cursor().ins().ishl_imm_s(size, i64::from(SIZE_SHIFT));
        let header = self.code.plus(shifted, Header::new(Tag::PAIR, 0).0 as i64);
        let block = self.filled_block(header, size, Word::UNIT);
        self.set(to, Held::computed(block, Kind::Block(1)));
    }

    /// `count` is the number of words after the header, and is at least 1.
    pub(super) fn filled_block(&mut self, header: Value, count: Value, filler: Word) -> Value {
        let room = self.code.cursor().ins().imul_imm_s(count, WORD as i64);
        let bytes = self.code.plus(room, WORD as i64);
        self.reserve(bytes);
        let end = self.state.allocation;
        let block = self.code.cursor().ins().isub(end, bytes);
        self.code.store(block, 0, header);

        let (round, first) =
            (self.code.new_block(self.code.is_cold()), self.code.plus(block, WORD as i64));
        self.code.jump(round, &[first]);
        self.code.block = round;
        let (field, filler) = (self.code.parameter(round, I64), self.code.word(filler));
        self.code.store(field, 0, filler);
        let next = self.code.plus(field, WORD as i64);
        let is_done = self.code.test(next, IntCC::Equal, end);
        let done = self.code.branch(is_done, false);
        self.code.jump(round, &[next]);
        self.code.block = done;
        block
    }
}
