//! Where each live value is at a point of the code.
//!
//! A value stays in a register until a call or a pause needs it in the frame, and is read back only
//! when it is used. A new block stays off the heap in the same way. Slots count from the compiled
//! function's frame, and go on through the frames of the calls that are inlined.

use cranelift_codegen::ir::{Block, Value};
use datalang_bytecode::internal::FunctionId;

use super::emit::{Emitter, words};
use super::kind::{BlockId, Kind};
use crate::word::{Header, Word};

/// Each may keep a register busy.
const MAX_LOADED: usize = 8;

/// A value that is in no register is a constant, is unbuilt, or is saved.
#[derive(Clone, Copy)]
pub struct Held {
    pub register: Option<Value>,
    /// Whether the slot in the frame has it.
    pub is_saved: bool,
    pub kind: Kind,
    /// The function that it probably is, or is a closure of. Nothing relies on this without a test.
    pub likely: Option<FunctionId>,
}

impl Held {
    pub const IN_FRAME: Held =
        Held { register: None, is_saved: true, kind: Kind::Unknown, likely: None };

    pub fn computed(value: Value, kind: Kind) -> Held {
        Held { register: Some(value), is_saved: false, kind, likely: None }
    }

    pub fn constant(word: Word) -> Held {
        Held { register: None, is_saved: false, kind: Kind::Const(word), likely: None }
    }

    pub fn unbuilt(self) -> Option<BlockId> {
        if let Kind::Unbuilt(id) = self.kind { Some(id) } else { None }
    }
}

/// A block that the program has made, and that is not on the heap yet.
#[derive(Clone)]
pub struct Unbuilt {
    pub header: Header,
    /// A float has its number here, in place of its two halves.
    pub fields: Vec<Held>,
}

impl Unbuilt {
    pub fn number(&self) -> Option<Value> {
        self.fields[0].register.filter(|_| self.fields[0].kind == Kind::Number)
    }

    /// How it is held once it is built.
    pub fn built_at(&self, address: Option<Value>) -> Held {
        let kind = match self.number() {
            Some(number) => Kind::Float(number),
            None => Kind::Shaped(self.header),
        };
        let likely = self.fields[0].kind.constant().and_then(Word::as_function);
        Held { register: address, is_saved: false, kind, likely }
    }
}

/// A place that holds a value.
#[derive(Clone, Copy)]
pub enum Cell {
    Slot(u32),
    Field(BlockId, usize),
}

/// What has been read from memory, and is still there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Global,
    Field { block: Value, index: u32 },
}

/// An exit, and how far the translation was when it was made.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    pub block: Block,
    pub effects: usize,
    pub work: usize,
}

#[derive(Clone)]
pub struct State {
    pub frame: Value,
    pub allocation: Value,
    /// `None` for a dead slot.
    pub slots: Vec<Option<Held>>,
    pub unbuilt: Vec<Unbuilt>,
    /// These need not be read and checked again. They are forgotten before any block can move.
    pub loaded: Vec<(Source, Held)>,
    pub checkpoint: Option<Checkpoint>,
}

/// A block that still lacks its last instruction, and the state there.
pub struct Edge {
    pub block: Block,
    pub state: State,
}

impl State {
    pub fn empty(frame: Value, allocation: Value) -> State {
        State {
            frame,
            allocation,
            slots: Vec::new(),
            unbuilt: Vec::new(),
            loaded: Vec::new(),
            checkpoint: None,
        }
    }

    pub fn held(&self, slot: u32) -> Held {
        self.slots[slot as usize].expect("a slot that is read is live")
    }

    pub fn set(&mut self, slot: u32, held: Held) {
        if self.slots.len() <= slot as usize {
            self.slots.resize(slot as usize + 1, None);
        }
        self.slots[slot as usize] = Some(held);
    }

    pub fn at(&self, cell: Cell) -> Held {
        match cell {
            Cell::Slot(slot) => self.held(slot),
            Cell::Field(id, index) => self.unbuilt[id.0].fields[index],
        }
    }

    pub fn put(&mut self, cell: Cell, held: Held) {
        match cell {
            Cell::Slot(slot) => self.set(slot, held),
            Cell::Field(id, index) => self.unbuilt[id.0].fields[index] = held,
        }
    }

    pub fn live_slots(&self) -> Vec<u32> {
        (0..).zip(&self.slots).filter_map(|(slot, held)| held.map(|_| slot)).collect()
    }

    pub fn cells(&self) -> Vec<Cell> {
        let mut cells = Vec::from_iter(self.live_slots().into_iter().map(Cell::Slot));
        for (id, block) in self.unbuilt.iter().enumerate() {
            cells.extend((0..block.fields.len()).map(|index| Cell::Field(BlockId(id), index)));
        }
        cells
    }

    pub fn each_held(&mut self) -> impl Iterator<Item = &mut Held> {
        let fields = self.unbuilt.iter_mut().flat_map(|block| &mut block.fields);
        let loaded = self.loaded.iter_mut().map(|(_, held)| held);
        self.slots.iter_mut().flatten().chain(fields).chain(loaded)
    }

    pub fn recall(&self, source: Source) -> Option<Held> {
        self.loaded.iter().find(|known| known.0 == source).map(|known| known.1)
    }

    pub fn remember(&mut self, source: Source, held: Held) {
        if self.loaded.len() == MAX_LOADED {
            self.loaded.remove(0);
        }
        self.loaded.push((source, held));
    }

    /// Before a store into this field of some block, or into any field.
    pub fn forget_field(&mut self, stored: Option<u32>) {
        self.loaded.retain(|(source, _)| match *source {
            Source::Global => true,
            Source::Field { index, .. } => stored.is_some_and(|stored| stored != index),
        });
        self.weaken(Kind::without_contents);
    }

    /// The block's header, whether it is on the heap or not.
    pub fn header(&self, held: Held) -> Option<Header> {
        held.unbuilt().map(|id| self.unbuilt[id.0].header).or(held.kind.header())
    }

    /// The number of an unbuilt float.
    pub fn number(&self, held: Held) -> Option<Value> {
        self.unbuilt[held.unbuilt()?.0].number()
    }

    /// The fields of an unbuilt block that is no float.
    pub fn fields(&self, held: Held) -> Option<&[Held]> {
        let block = &self.unbuilt[held.unbuilt()?.0];
        block.number().is_none().then_some(&block.fields)
    }

    /// Of the slots from `first` on.
    pub fn retain(&mut self, first: u32, is_live: impl Fn(u32) -> bool) {
        for (slot, held) in (0..).zip(self.slots.iter_mut().skip(first as usize)) {
            if held.is_some() && !is_live(slot) {
                *held = None;
            }
        }
    }

    /// The unbuilt blocks that some values lead to, in the order that they are met.
    pub fn reached_from(&self, values: impl IntoIterator<Item = Held>) -> Vec<BlockId> {
        let mut reached = Vec::new();
        let mut waiting = std::collections::VecDeque::from_iter(values);
        while let Some(held) = waiting.pop_front() {
            if let Some(id) = held.unbuilt().filter(|id| !reached.contains(id)) {
                reached.push(id);
                waiting.extend(&self.unbuilt[id.0].fields);
            }
        }
        reached
    }

    /// Drops the unbuilt blocks that are dead, and numbers the others in the order that they are
    /// met. So two states that are alike have the same cells.
    pub fn renumber(&mut self) {
        if self.unbuilt.is_empty() {
            return;
        }
        let live = self.reached_from(self.slots.iter().flatten().copied());
        self.unbuilt = live.iter().map(|id| self.unbuilt[id.0].clone()).collect();
        for held in self.each_held() {
            if let Some(number) =
                held.unbuilt().and_then(|id| live.iter().position(|old| *old == id))
            {
                held.kind = Kind::Unbuilt(BlockId(number));
            }
        }
    }

    /// Every cell that has the block now has its address.
    pub fn mark_built(&mut self, id: BlockId, address: Option<Value>) {
        self.replace_unbuilt(id, self.unbuilt[id.0].built_at(address));
    }

    pub fn replace_unbuilt(&mut self, id: BlockId, built: Held) {
        self.each_held().filter(|held| held.unbuilt() == Some(id)).for_each(|held| *held = built);
    }

    pub fn value(&mut self, code: &mut Emitter, cell: Cell) -> Value {
        let held = self.at(cell);
        match (held.kind, held.register, cell) {
            (Kind::Const(word), ..) => code.word(word),
            (_, Some(register), _) => register,
            (_, None, Cell::Slot(slot)) if held.is_saved => {
                let loaded = code.load(self.frame, words(slot));
                self.set(slot, Held { register: Some(loaded), ..held });
                loaded
            }
            _ => unreachable!("a block is built before its address is used"),
        }
    }

    /// The slot's value, ready to be put in another cell.
    pub fn copy(&mut self, code: &mut Emitter, slot: u32) -> Held {
        let held = self.held(slot);
        let register = match held.kind {
            Kind::Const(_) | Kind::Unbuilt(_) => None,
            _ => Some(self.value(code, Cell::Slot(slot))),
        };
        Held { register, is_saved: false, ..held }
    }

    /// A check has shown something of a value, in all the cells that have it.
    pub fn learn(&mut self, value: Value, kind: Kind) {
        for held in self.each_held().filter(|held| held.register == Some(value)) {
            if !held.kind.implies(kind) {
                held.kind = kind;
            }
        }
    }

    pub fn weaken(&mut self, still_known: fn(Kind) -> Kind) {
        self.each_held().for_each(|held| held.kind = still_known(held.kind));
    }

    pub fn save(&mut self, code: &mut Emitter, slot: u32) {
        if !self.held(slot).is_saved {
            let value = self.value(code, Cell::Slot(slot));
            code.store(self.frame, words(slot), value);
            self.set(slot, Held { is_saved: true, ..self.held(slot) });
        }
    }

    /// After a call, for which all was built and saved. It may have moved or changed any block.
    pub fn forget_registers(&mut self) {
        self.loaded.clear();
        for held in self.slots.iter_mut().flatten() {
            (held.register, held.is_saved) = (None, true);
            held.kind = held.kind.without_tag().without_block().without_number();
        }
    }
}
