//! Where each live slot's value is at a point of the code, and what is known of it.
//!
//! A value stays in a register until a call or a pause needs it in the frame, and is read back only
//! when it is used. Slots count from the compiled function's frame, and go on through the frames of
//! the calls that are inlined.

use cranelift_codegen::ir::{Block, Value};

use super::emit::{Emitter, words};
use crate::word::Word;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Unknown,
    Int,
    Bool,
    /// With at least so many fields. Its tag can change, and is never known.
    Block(u32),
    Const(Word),
    /// A function that has been called with so many arguments: its entry, or 0 if it then had none.
    Called {
        count: u32,
        entry: Value,
    },
}

impl Kind {
    pub fn is_int(self) -> bool {
        matches!(self, Kind::Int) || matches!(self, Kind::Const(word) if word.is_int())
    }

    pub fn is_bool(self) -> bool {
        matches!(self, Kind::Bool) || matches!(self, Kind::Const(word) if word.as_bool().is_some())
    }

    pub fn may_be_block(self) -> bool {
        matches!(self, Kind::Unknown | Kind::Block(_))
    }

    /// What is true of both.
    pub fn common(self, other: Kind) -> Kind {
        match (self, other) {
            _ if self == other => self,
            _ if self.is_int() && other.is_int() => Kind::Int,
            _ if self.is_bool() && other.is_bool() => Kind::Bool,
            (Kind::Block(a), Kind::Block(b)) => Kind::Block(a.min(b)),
            _ => Kind::Unknown,
        }
    }
}

/// A value that is in no register is a constant, or is saved.
#[derive(Clone, Copy)]
pub struct Held {
    pub register: Option<Value>,
    /// Whether the slot in the frame has it.
    pub is_saved: bool,
    pub kind: Kind,
}

impl Held {
    pub const IN_FRAME: Held = Held { register: None, is_saved: true, kind: Kind::Unknown };

    pub fn computed(value: Value, kind: Kind) -> Held {
        Held { register: Some(value), is_saved: false, kind }
    }

    pub fn constant(word: Word) -> Held {
        Held { register: None, is_saved: false, kind: Kind::Const(word) }
    }
}

#[derive(Clone)]
pub struct State {
    pub frame: Value,
    pub allocation: Value,
    /// `None` for a dead slot.
    pub slots: Vec<Option<Held>>,
}

/// A block that still lacks its last instruction, and the state there.
pub struct Edge {
    pub block: Block,
    pub state: State,
}

impl State {
    pub fn held(&self, slot: u32) -> Held {
        self.slots[slot as usize].expect("a slot that is read is live")
    }

    pub fn set(&mut self, slot: u32, held: Held) {
        if self.slots.len() <= slot as usize {
            self.slots.resize(slot as usize + 1, None);
        }
        self.slots[slot as usize] = Some(held);
    }

    pub fn live_slots(&self) -> Vec<u32> {
        (0..).zip(&self.slots).filter_map(|(slot, held)| held.map(|_| slot)).collect()
    }

    /// Of the slots from `first` on.
    pub fn retain(&mut self, first: u32, is_live: impl Fn(u32) -> bool) {
        for (slot, held) in (0..).zip(self.slots.iter_mut().skip(first as usize)) {
            if held.is_some() && !is_live(slot) {
                *held = None;
            }
        }
    }

    pub fn value(&mut self, code: &mut Emitter, slot: u32) -> Value {
        let held = self.held(slot);
        match (held.kind, held.register) {
            (Kind::Const(word), _) => code.word(word),
            (_, Some(register)) => register,
            (_, None) => {
                let loaded = code.load(self.frame, words(slot));
                self.set(slot, Held { register: Some(loaded), ..held });
                loaded
            }
        }
    }

    /// The slot's value, ready to be put in another.
    pub fn copy(&mut self, code: &mut Emitter, slot: u32) -> Held {
        match self.held(slot).kind {
            Kind::Const(word) => Held::constant(word),
            kind => Held::computed(self.value(code, slot), kind),
        }
    }

    /// A check has shown something of a value, in all the slots that have it.
    pub fn learn(&mut self, value: Value, kind: Kind) {
        for held in self.slots.iter_mut().flatten().filter(|held| held.register == Some(value)) {
            held.kind = kind;
        }
    }

    pub fn save(&mut self, code: &mut Emitter, slot: u32) {
        if !self.held(slot).is_saved {
            let value = self.value(code, slot);
            code.store(self.frame, words(slot), value);
            self.set(slot, Held { is_saved: true, ..self.held(slot) });
        }
    }

    pub fn save_all(&mut self, code: &mut Emitter) {
        self.live_slots().into_iter().for_each(|slot| self.save(code, slot));
    }

    /// After a call or a pause. The collector may have moved any block, and has updated the frame.
    pub fn forget_registers(&mut self) {
        for held in self.slots.iter_mut().flatten() {
            *held = Held { register: None, is_saved: true, kind: held.kind };
        }
    }
}
