//! The interpreter.
//!
//! [`steps`] defines each operation once. Two dispatchers run those definitions: [`threaded`], in
//! which each handler jumps to the next, and [`portable`], a plain loop that can also count and
//! report. Whatever is rare or slow (collecting, printing, failing) leaves the dispatcher as a
//! [`Trap`] for [`driver`] to serve, so no handler calls anything.

mod cpu;
mod driver;
mod monitor;
mod op;
mod portable;
mod roots;
mod steps;
mod streams;
mod switch;
#[cfg(threaded)]
mod threaded;
mod unwind;

pub use driver::Stop;
pub use monitor::{Counter, Monitor};
pub use op::{OPERANDS, Op, Pc, Role};
pub use steps::Opcode;
pub use streams::Streams;
pub use switch::{FEW_CASES, SwitchTable};
#[cfg(threaded)]
pub use threaded::thread;
pub use unwind::Unwound;

use crate::heap::{Handles, Heap};
use crate::host::config::StackScan;
use crate::host::observer::Channel;
use crate::host::stats::Stats;
use crate::host::value::Symbols;
use crate::load::Code;
use crate::stack::{Frame, Stack};
use crate::word::Word;

pub struct Machine {
    pub heap: Heap,
    pub stack: Stack,
    pub code: Code,
    /// Current only while no dispatcher runs.
    pub registers: Registers,
    /// Why the threaded dispatcher last returned.
    #[cfg_attr(not(threaded), allow(dead_code))]
    pub trap: Trap,
    pub global: Word,
    pub handles: Handles,
    pub unwound: Unwound,
    pub streams: Streams,
    pub stack_scan: StackScan,
    pub symbols: Symbols,
    pub stats: Stats,
}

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
    /// The word is the header of the block that did not fit.
    NeedsHeap,
    NeedsBarrierRoom,
    /// The word is a function that takes another number of arguments.
    NeedsAdapting,
    /// The word is the number of fields.
    MakeBlock,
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
    BadIndex,
    BadSize,
    DivisionByZero,
    NoMatch,
    Failed,
}

/// Without threading, no operation has a handler.
#[cfg(not(threaded))]
pub fn thread(_: &mut [Op], _: impl Fn(usize) -> Opcode, _: &[usize]) {}
