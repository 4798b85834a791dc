//! An operation while the loader still works on it.

use std::ops::Range;

use datalang_bytecode::internal::{LINK_WORDS, Offset};

use super::SlotSet;
use crate::exec::{OPERANDS, Opcode, Role};

/// One function's operations. Jumps name the bytecode offsets of labels.
pub struct Body {
    pub items: Vec<Item>,
    /// The keys and targets of each `Switch`, which holds its index here as its immediate.
    pub switches: Vec<Vec<(u64, Offset)>>,
}

pub enum Item {
    Label(Offset),
    Node(Node),
    Removed,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub opcode: Opcode,
    pub operands: [u32; OPERANDS],
    pub immediate: u64,
    pub target: Option<Offset>,
    /// The instruction that this came from.
    pub offset: Offset,
    pub live: SlotSet,
}

impl Node {
    /// The operands in a role, which are the only ones that can be renamed.
    pub fn slots(&self, wanted: Role) -> impl Iterator<Item = u32> {
        let roles = self.opcode.roles().iter();
        roles.zip(self.operands).filter(move |(role, _)| **role == wanted).map(|(_, slot)| slot)
    }

    pub fn rename(&mut self, wanted: Role, from: u32, to: u32) {
        for (role, slot) in self.opcode.roles().iter().zip(&mut self.operands) {
            if (*role, *slot) == (wanted, from) {
                *slot = to;
            }
        }
    }

    /// Neighbouring slots that are read by position: arguments, or a large block's fields.
    pub fn window(&self) -> Range<u32> {
        let [first, count, third, ..] = self.operands;
        match self.opcode {
            Opcode::Call | Opcode::Apply | Opcode::Catch => {
                first + LINK_WORDS..first + LINK_WORDS + count
            }
            Opcode::TailCall | Opcode::TailApply | Opcode::Loop => 0..count,
            Opcode::BlockN => third..third + count,
            _ => 0..0,
        }
    }

    /// For a call that returns: the slot of its result. It overwrites all from there up.
    pub fn result(&self) -> Option<u32> {
        matches!(self.opcode, Opcode::Call | Opcode::Apply | Opcode::Catch)
            .then_some(self.operands[0])
    }
}
