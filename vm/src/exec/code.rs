//! A module as the interpreter runs it: all operations in one array, whose addresses hold.

use datalang_bytecode::internal::{FunctionId, Offset};

use super::cpu::Callee;
use super::steps::Opcode;
use super::switch::SwitchTable;
use crate::ir::{SlotSet, SlotSets};
use crate::op::{Op, Pc};
use crate::view::backtrace::Place;

pub struct Code {
    pub(super) ops: Vec<Op>,
    /// One for each operation.
    pub(super) details: Vec<Detail>,
    pub functions: Vec<Callee>,
    /// Operations point into these.
    pub(super) _switches: Vec<SwitchTable>,
    pub slot_sets: SlotSets,
    /// In words, with its header.
    pub largest_block: usize,
}

/// What is known of an operation besides what running it needs.
#[derive(Clone, Copy)]
pub struct Detail {
    pub opcode: Opcode,
    pub function: FunctionId,
    pub offset: Offset,
    /// The slots to keep if a collection happens at this allocation, or during this call.
    pub live: SlotSet,
}

/// What threading needs to know of what follows an operation.
#[derive(Clone, Copy)]
#[cfg_attr(not(threaded), allow(dead_code))]
pub struct Sequel {
    /// The next operation, or the target of a jump or call that is always taken.
    pub expected: usize,
    /// Whether that returns the slot that this has written.
    pub returns_result: bool,
}

impl Code {
    /// The operation that the host's call returns to.
    pub fn halt(&self) -> Pc {
        Pc::new(self.ops.as_ptr())
    }

    pub fn detail(&self, pc: Pc) -> &Detail {
        &self.details[pc.index_from(self.halt())]
    }

    /// The bytecode that an operation came from; `None` for the host's.
    pub fn place(&self, pc: Pc) -> Option<Place> {
        let Detail { function, offset, .. } = *self.detail(pc);
        (pc != self.halt()).then_some(Place { function, offset })
    }
}
