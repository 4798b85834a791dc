//! Exceptions. There is no stack of handlers: a raise follows the links down, until one leads back
//! to a `Catch`. That call then returns `{Raised, exception}`.

use datalang_bytecode::internal::Tag;

use super::roots::Top;
use super::steps::Opcode;
use super::{Machine, Monitor, Stop};
use crate::native::{Native, Trail};
use crate::op::Pc;
use crate::stack::Frame;
use crate::trap::{Cause, Trap};
use crate::word::{Header, Word};

/// Where the last exception has been. A handler that does not want it raises it again, and if no
/// other does, the report should still show where it came from.
#[derive(Default)]
pub struct Unwound {
    /// The raise, and then each call that it ended.
    pub calls: Vec<Pc>,
    /// Whether it began as a call that did not fit.
    pub is_overflow: bool,
    pub(super) caught_in: Option<Frame>,
}

impl Unwound {
    pub fn clear(&mut self) {
        self.calls.clear();
        self.is_overflow = false;
        self.caught_in = None;
    }

    /// The outermost function may yet pass on what it has caught: OCaml's does, after the hooks of
    /// `at_exit`, which may raise and catch exceptions of their own.
    fn restart(&mut self, set_aside: &mut Unwound, outermost: Frame) {
        if self.caught_in == Some(outermost) {
            std::mem::swap(self, set_aside);
        }
        self.clear();
    }
}

#[allow(clippy::missing_safety_doc, reason = "all need the Code, Frame and Heap invariants")]
impl Machine {
    /// `value` is an exception, or the `{Raised, exception}` of one to pass on.
    pub(super) unsafe fn raise<M: Monitor>(
        &mut self,
        value: Word,
        monitor: &mut M,
    ) -> Result<(), Stop> {
        let raised = Header::new(self.symbols.raised, 1);
        // SAFETY: Heap invariant: the value is live, and its field is read only if it has one.
        let passed_on = unsafe {
            let block = value.as_block().filter(|block| block.header() == raised);
            block.map(|block| block.field(1).read())
        };
        let here = Some(self.registers.frame);
        if passed_on.is_none() || self.unwound.caught_in != here {
            self.start_unwinding();
        }
        if passed_on.is_some() && self.unwound.calls.is_empty() && self.set_aside.caught_in == here
        {
            std::mem::swap(&mut self.unwound, &mut self.set_aside);
        }
        // SAFETY: the Code, Frame and Heap invariants, from our caller.
        unsafe { self.go_on_raising(passed_on.unwrap_or(value), monitor) }
    }

    /// Ends the running function by an exception. `unwound` has where that has been, if anywhere.
    pub(super) unsafe fn go_on_raising<M: Monitor>(
        &mut self,
        exception: Word,
        monitor: &mut M,
    ) -> Result<(), Stop> {
        // SAFETY: the Code, Frame and Heap invariants, from our caller.
        unsafe {
            match self.guarded_frame() {
                Ok(guarded) => self.unwind(guarded, exception, monitor),
                Err(calls) => {
                    monitor.raised(
                        self,
                        self.registers.pc,
                        self.outermost_frame(),
                        exception,
                        calls,
                    );
                    Err(Stop::Uncaught(exception))
                }
            }
        }
    }

    fn outermost_frame(&self) -> Frame {
        self.stack.base().above(0)
    }

    fn start_unwinding(&mut self) {
        let outermost = self.outermost_frame();
        self.unwound.restart(&mut self.set_aside, outermost);
    }

    /// Catches up with what native code has raised and caught.
    pub(super) fn follow_trail(&mut self) {
        let outermost = self.outermost_frame();
        let Some(Trail { steps, caught_in }) = self.native.as_mut().and_then(Native::trail) else {
            return;
        };
        let mut steps = steps.iter().map(|step| self.code.halt().after(*step as usize)).peekable();
        if steps.peek().is_some_and(|first| self.code.detail(*first).opcode == Opcode::Raise) {
            self.unwound.restart(&mut self.set_aside, outermost);
        }
        self.unwound.calls.extend(steps);
        self.unwound.caught_in = Some(caught_in);
    }

    /// A call did not fit.
    pub(super) unsafe fn overflow<M: Monitor>(&mut self, monitor: &mut M) -> Result<(), Stop> {
        self.start_unwinding();
        // SAFETY: the Code, Frame and Heap invariants, from our caller.
        unsafe {
            let guarded = self.guarded_frame().or(Err(Trap(Cause::StackOverflow, Word::UNIT)))?;
            self.unwound.is_overflow = true;
            self.stats.caught_overflows += 1;
            let exception = Word::tag(self.symbols.tag(Tag::STACK_OVERFLOW));
            self.unwind(guarded, exception, monitor)
        }
    }

    /// The innermost frame that a `Catch` made, or else the number of all frames.
    unsafe fn guarded_frame(&self) -> Result<Frame, usize> {
        let (mut frame, mut frames) = (self.registers.frame, 1);
        loop {
            // SAFETY: Frame invariant: every frame has a link, down to the host's.
            let (caller, resume) = unsafe { frame.caller() };
            if resume == self.code.halt() {
                return Err(frames);
            }
            if self.code.detail(resume.previous()).opcode == Opcode::Catch {
                return Ok(frame);
            }
            (frame, frames) = (caller, frames + 1);
        }
    }

    unsafe fn unwind<M: Monitor>(
        &mut self,
        guarded: Frame,
        exception: Word,
        monitor: &mut M,
    ) -> Result<(), Stop> {
        let (at, calls) = (self.registers.pc, &mut self.unwound.calls);
        if calls.is_empty() {
            calls.push(at);
        }
        let known = calls.len();
        // SAFETY: Frame invariant: `guarded` is active, so the walk meets it, and it has a slot.
        // While room is made the exception lies there, as the one live value of that frame.
        unsafe {
            let mut frame = self.registers.frame;
            let (catcher, resume) = loop {
                let (caller, resume) = frame.caller();
                calls.push(resume.previous());
                if frame == guarded {
                    break (caller, resume);
                }
                frame = caller;
            };
            let ended = calls.len() - known;
            monitor.raised(self, at, guarded, exception, ended);

            guarded.slot(0).write(exception);
            let header = Header::new(self.symbols.raised, 1);
            let block = self.allocate(header, Top::Arguments(guarded, 1));
            (self.registers.frame, self.registers.pc) = (catcher, resume.previous());
            let block = block?;
            block.field(1).write(guarded.slot(0).read());
            monitor.allocated(self, resume.previous(), block);
            guarded.result().write(block.word());
            self.registers.pc = resume;
            self.unwound.caught_in = Some(catcher);
        }
        Ok(())
    }
}
