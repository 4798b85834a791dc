//! The interpreter.
//!
//! [`link`](mod@link) turns the IR into steps, and [`steps`] defines each once. Two dispatchers run those definitions: [`threaded`], in
//! which each handler jumps to the next, and [`portable`], a plain loop that can also count and
//! report. Whatever is rare or slow (collecting, printing, failing) leaves the dispatcher as a
//! [`Trap`] for [`driver`] to serve, so no handler calls anything. A function that has run often
//! traps too, and [`handover`] takes it to native code.

mod code;
mod cpu;
mod driver;
mod encode;
mod handover;
mod intrinsics;
mod link;
mod monitor;
mod portable;
mod roots;
mod steps;
mod streams;
mod switch;
#[cfg(threaded)]
mod threaded;
mod unwind;

use std::io::Write;

use code::Code;
pub use driver::Stop;
pub use link::link;
pub use monitor::Counter;
use monitor::Monitor;
use unwind::Unwound;

use crate::config::StackScan;
use crate::heap::{Handles, Heap};
use crate::intrinsic::System;
use crate::native::Native;
use crate::stack::Stack;
use crate::stats::Stats;
use crate::trap::{Registers, Trap};
use crate::view::value::Symbols;
use crate::word::Word;

pub struct Machine {
    pub heap: Heap,
    pub stack: Stack,
    pub code: Code,
    pub native: Option<Native>,
    /// Current only while no dispatcher runs.
    pub registers: Registers,
    /// Why the threaded dispatcher last returned.
    #[cfg_attr(not(threaded), allow(dead_code))]
    pub trap: Trap,
    pub global: Word,
    pub handles: Handles,
    pub unwound: Unwound,
    /// Of an earlier exception, which the outermost function has caught.
    pub set_aside: Unwound,
    pub system: System,
    /// The output belongs to each call, and this to the machine.
    pub errors: Box<dyn Write>,
    pub stack_scan: StackScan,
    pub symbols: Symbols,
    pub stats: Stats,
}
