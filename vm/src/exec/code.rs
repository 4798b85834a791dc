//! A module as the interpreter runs it: all operations in one array, whose addresses hold.

use datalang_bytecode::internal::{FunctionId, Offset};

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

/// What an indirect call needs to know of a function.
#[derive(Clone, Copy)]
pub struct Callee {
    pub entry: Pc,
    pub arity: u32,
    pub frame_bytes: u32,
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
