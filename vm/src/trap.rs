//! What an engine hands to the driver when it cannot go on by itself.

use std::hint::cold_path;

use crate::ir::Channel;
use crate::op::Pc;
use crate::stack::Frame;
use crate::word::Word;

#[derive(Clone, Copy)]
pub struct Registers {
    pub pc: Pc,
    pub frame: Frame,
    /// Where the next block goes.
    pub allocation: *mut Word,
}

/// Why an operation could not finish. It has then changed nothing, and `pc` is still on it.
#[derive(Clone, Copy)]
pub struct Trap(pub Cause, pub Word);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Halt,
    /// The function's countdown to native code has ended.
    Hot,
    /// The word is the header of the block that did not fit.
    NeedsHeap,
    NeedsBarrierRoom,
    /// The word is a function that takes another number of arguments.
    NeedsAdapting,
    /// The word is the number of fields.
    MakeBlock,
    /// The block to make is a packed one.
    Pack,
    Intrinsic,
    Raise,
    Print,
    Write(Channel),
    Read,
    /// The word is the exit code.
    Exit,
    StackOverflow,
    OutOfFuel,
    Interrupted,
    // For the rest, the word is the value at fault.
    TooLongToPrint,
    NotAnInteger,
    NotABoolean,
    NotAFunction,
    NotABlock,
    NotATag,
    NotAByte,
    NotAFloat,
    OutOfRange,
    BadIndex,
    BadSize,
    DivisionByZero,
    NoMatch,
    Failed,
}

#[inline(always)]
pub fn require(holds: bool, cause: Cause, culprit: Word) -> Result<(), Trap> {
    if holds {
        Ok(())
    } else {
        cold_path();
        Err(Trap(cause, culprit))
    }
}

#[inline(always)]
pub fn expect<T>(found: Option<T>, cause: Cause, culprit: Word) -> Result<T, Trap> {
    found.ok_or_else(|| {
        cold_path();
        Trap(cause, culprit)
    })
}
