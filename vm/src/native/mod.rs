//! Native code, compiled from the [IR](crate::ir) with Cranelift.
//!
//! It does only what is common and simple. For all else it *pauses*: it leaves the stack and the
//! heap as the interpreter would have had them, and the driver takes over. So each failure, each
//! collection and each overflow is the interpreter's own.
//!
//! ```text
//! the machine's stack    values and links, shared with the interpreter
//! the native stack       return addresses, for the processor's `call` and `ret`
//! ```
//!
//! No value is on the native stack at a pause, so the driver may drop it. The waiting calls then
//! return by their links, into the interpreter, which comes back here at the next call.
//!
//! # What the `unsafe` code rests on
//!
//! - **Native.** Compiled code keeps the Frame, Heap and Barrier invariants at every pause, once
//!   [`sites`] has completed its links. It enters a function only if the whole frame fits.
#![cfg_attr(not(native), allow(dead_code, rustdoc::broken_intra_doc_links))]

#[cfg(not(native))]
mod absent;
#[cfg(native)]
mod backend;
#[cfg(native)]
mod body;
#[cfg(native)]
mod context;
#[cfg(native)]
mod engine;
#[cfg(native)]
mod memory;
#[cfg(native)]
mod policy;
#[cfg(native)]
mod sites;
#[cfg(native)]
mod translate;

#[cfg(not(native))]
pub use absent::Native;
use datalang_bytecode::internal::FunctionId;
#[cfg(native)]
pub use engine::Native;

use crate::heap::Heap;
use crate::ir::Function;
use crate::op::Pc;
use crate::stack::{Frame, Stack};
use crate::trap::{Registers, Trap};
use crate::word::Word;

/// What compiling needs to know of the interpreter's code.
pub trait Interpreter {
    /// The step that each node is part of.
    fn steps_of(&self, function: &Function) -> Vec<Pc>;
    /// How many more calls the interpreter will make before it asks about a function that it counts.
    fn countdown(&self, function: FunctionId) -> Option<u32>;
    /// The function that an indirect call last went to.
    fn last_callee(&self, call: Pc) -> Option<FunctionId>;
}

/// The start of a compiled function.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Entry(usize);

/// Who is about to run a function.
#[derive(Clone, Copy)]
pub enum Asker {
    /// Its countdown has ended.
    Interpreter,
    NativeCode,
}

/// The parts of the machine that native code works on.
pub struct Shared<'a> {
    pub registers: &'a mut Registers,
    pub heap: &'a mut Heap,
    pub stack: &'a Stack,
    pub global: &'a mut Word,
}

/// Why native code has stopped. The registers tell where.
#[derive(Clone, Copy)]
pub enum Pause {
    /// The function that was started gives this result.
    Returned(Word),
    /// The interpreter is to go on from here.
    Left,
    /// As the interpreter would have. The running function's slots may be stale.
    Trapped(Trap),
    /// The interpreter is to run the steps before this one. Native code can then resume.
    Delegates { until: Pc },
    /// The interpreter is to make this call. Native code can resume, in the callee, if that has
    /// been compiled and has this frame.
    Calls { frame: Frame },
}
