//! An operation as it lies in memory.

use super::Machine;
use crate::stack::Frame;
use crate::word::Word;

pub const OPERANDS: usize = 6;
/// An operation that jumps keeps its distance, in bytes, in its last operand.
const TARGET: usize = OPERANDS - 1;

pub type Handler = unsafe fn(Pc, Frame, *mut Word, &mut Machine);

#[repr(C)]
pub struct Op {
    pub handler: Handler,
    pub immediate: u64,
    pub operands: [u32; OPERANDS],
}

/// What an operand is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A slot that is read, before any is written.
    Read,
    /// A slot that is written, unless the operation jumps.
    Write,
    Number,
}

impl Op {
    pub fn new(operands: [u32; OPERANDS], immediate: u64) -> Op {
        Op {
            handler: |_, _, _, _| unreachable!("only threading calls handlers"),
            immediate,
            operands,
        }
    }

    pub fn set_target(&mut self, own_index: usize, target: usize) {
        let bytes = (target as isize - own_index as isize) * size_of::<Op>() as isize;
        self.operands[TARGET] =
            i32::try_from(bytes).expect("the loader bounds the code's size") as u32;
    }

    pub fn target(&self, own_index: usize) -> usize {
        own_index.wrapping_add_signed(self.distance() / size_of::<Op>() as isize)
    }

    pub fn distance(&self) -> isize {
        self.operands[TARGET] as i32 as isize
    }
}

/// The program counter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Pc(*const Op);

impl Pc {
    pub fn new(op: *const Op) -> Pc {
        Pc(op)
    }

    /// # Safety
    /// The Code invariant holds for this `Pc`, and the code outlives `'a`.
    pub unsafe fn op<'a>(self) -> &'a Op {
        // SAFETY: Code invariant.
        unsafe { &*self.0 }
    }

    pub fn next(self) -> Pc {
        Pc(self.0.wrapping_add(1))
    }

    pub fn previous(self) -> Pc {
        Pc(self.0.wrapping_sub(1))
    }

    pub fn moved_by(self, bytes: isize) -> Pc {
        Pc(self.0.wrapping_byte_offset(bytes))
    }

    pub fn index_from(self, first: Pc) -> usize {
        (self.0 as usize - first.0 as usize) / size_of::<Op>()
    }
}
