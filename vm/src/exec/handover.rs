//! Passes a run to native code, and does for it what it does not do itself.

use std::cell::Cell;
use std::io::Write;

use datalang_bytecode::internal::FunctionId;

use super::encode::groups;
use super::monitor::Unmonitored;
use super::steps::{Indirect, Opcode, Tally};
use super::{Code, Machine, Stop, portable};
use crate::ir::{Function, Operation};
use crate::native::{Asker, Entry, Interpreter, Native, Pause, Shared};
use crate::op::Pc;

impl Code {
    fn tally(&self, function: FunctionId) -> Option<&Cell<u32>> {
        let entry = self.functions[function.index()].entry;
        let is_counted = self.detail(entry).opcode == Opcode::Tally;
        // SAFETY: Code invariant, and the opcode was just checked.
        is_counted.then(|| unsafe { &entry.operands::<Tally>().countdown })
    }
}

impl Interpreter for Code {
    fn steps_of(&self, function: &Function) -> Vec<Pc> {
        let tallies = usize::from(self.tally(function.id).is_some());
        let mut next = self.functions[function.id.index()].entry.after(tallies);
        let mut steps = Vec::new();
        for group in groups(&function.nodes) {
            steps.resize(group.end, next);
            if !matches!(function.nodes[group.start].operation, Operation::Label(_)) {
                next = next.next();
            }
        }
        steps
    }

    fn countdown(&self, function: FunctionId) -> Option<u32> {
        self.tally(function).map(Cell::get)
    }

    fn last_callee(&self, call: Pc) -> Option<FunctionId> {
        let is_indirect = matches!(self.detail(call).opcode, Opcode::Apply | Opcode::TailApply);
        // SAFETY: Code invariant, and the opcode was just checked.
        is_indirect.then(|| unsafe { call.operands::<Indirect>() }.last_callee.get())?
    }
}

#[allow(clippy::missing_safety_doc, reason = "all need the Code, Frame and Heap invariants")]
impl Machine {
    /// `pc` is on a `Tally` whose countdown has ended. This returns when the interpreter is to go on.
    pub(super) unsafe fn run_natively(&mut self, output: &mut dyn Write) -> Result<(), Stop> {
        // SAFETY: the Code, Frame and Heap invariants hold at every pause, by the Native invariant,
        // and each `resume` follows just what its pause asked for.
        unsafe {
            let Some(entry) = self.native_entry(Asker::Interpreter) else {
                self.restart_countdown();
                return Ok(());
            };
            let (native, shared) = self.native_parts();
            let mut pause = native.start(entry, shared);
            loop {
                let callee = match pause {
                    Pause::Returned(value) => {
                        let frame = self.registers.frame;
                        (self.registers.frame, self.registers.pc) = frame.caller();
                        frame.result().write(value);
                        return Ok(());
                    }
                    Pause::Left => return Ok(()),
                    Pause::Trapped(trap) => return self.serve(trap, &mut Unmonitored, output),
                    Pause::Delegates { until } => {
                        while self.registers.pc != until {
                            self.single_step(output)?;
                        }
                        None
                    }
                    Pause::Calls { frame } => {
                        self.single_step(output)?;
                        // The call may have overflowed instead, into a handler further down.
                        if self.registers.frame != frame {
                            return Ok(());
                        }
                        let Some(entry) = self.native_entry(Asker::NativeCode) else {
                            return Ok(());
                        };
                        Some(entry)
                    }
                };
                let (native, shared) = self.native_parts();
                pause = native.resume(callee, shared);
            }
        }
    }

    unsafe fn single_step(&mut self, output: &mut dyn Write) -> Result<(), Stop> {
        // SAFETY: the Code, Frame and Heap invariants, from our caller.
        unsafe { portable::step(self).or_else(|trap| self.serve(trap, &mut Unmonitored, output)) }
    }

    /// Of the function that `pc` is at the start of.
    fn native_entry(&mut self, asker: Asker) -> Option<Entry> {
        let function = self.code.detail(self.registers.pc).function;
        let Machine { native, code, registers, heap, stack, global, stats, .. } = self;
        let shared = Shared { registers, heap, stack, global };
        let entry = native.as_mut()?.prepare(function, asker, code, &shared, stats)?;
        if let (Asker::NativeCode, Some(countdown)) = (asker, code.tally(function)) {
            countdown.set(0);
        }
        Some(entry)
    }

    /// Sends the interpreter on, past the `Tally` at `pc`.
    fn restart_countdown(&mut self) {
        let function = self.code.detail(self.registers.pc).function;
        if let (Some(countdown), Some(native)) = (self.code.tally(function), &mut self.native) {
            countdown.set(native.next_countdown(function));
        }
        self.registers.pc = self.registers.pc.next();
    }

    fn native_parts(&mut self) -> (&mut Native, Shared<'_>) {
        let Machine { native, registers, heap, stack, global, .. } = self;
        (native.as_mut().expect("it gave an entry"), Shared { registers, heap, stack, global })
    }
}
