//! Passes a run to native code, and does for it what it does not do itself.

use std::cell::Cell;
use std::io::Write;

use datalang_bytecode::internal::FunctionId;

use super::encode::groups;
use super::monitor::Unmonitored;
use super::steps::{Indirect, Opcode, Tally};
use super::{Code, Machine, Stop, portable};
use crate::ir::{Function, Operation};
use crate::native::{Entry, Interpreter, Native, Pause, Readiness, Shared};
use crate::op::Pc;

impl Code {
    fn tally(&self, function: FunctionId) -> &Cell<u32> {
        let entry = self.functions[function.index()].entry;
        assert!(self.detail(entry).opcode == Opcode::Tally, "the code was linked for native code");
        // SAFETY: Code invariant, and the opcode was just checked.
        unsafe { &entry.operands::<Tally>().countdown }
    }
}

impl Interpreter for Code {
    fn steps_of(&self, function: &Function) -> Vec<Pc> {
        let mut next = self.functions[function.id.index()].entry.next();
        let mut steps = Vec::new();
        for group in groups(&function.nodes) {
            steps.resize(group.end, next);
            if !matches!(function.nodes[group.start].operation, Operation::Label(_)) {
                next = next.next();
            }
        }
        steps
    }

    fn countdown(&self, function: FunctionId) -> u32 {
        self.tally(function).get()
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
            let Some(entry) = self.native_entry() else { return Ok(()) };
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
                        if self.registers.frame != frame || !self.is_due() {
                            return Ok(());
                        }
                        let Some(entry) = self.native_entry() else { return Ok(()) };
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

    /// Whether `pc` is on a `Tally` whose countdown has ended.
    fn is_due(&self) -> bool {
        let detail = self.code.detail(self.registers.pc);
        detail.opcode == Opcode::Tally && self.code.tally(detail.function).get() == 0
    }

    /// If the function at `pc` is not to run natively yet, this sends the interpreter on into it.
    fn native_entry(&mut self) -> Option<Entry> {
        let function = self.code.detail(self.registers.pc).function;
        let Machine { native, code, registers, heap, stack, global, stats, .. } = self;
        let shared = Shared { registers, heap, stack, global };
        match native.as_mut()?.prepare(function, code, &shared, stats) {
            Readiness::Ready(entry) => Some(entry),
            Readiness::Wait(calls) => {
                code.tally(function).set(calls);
                registers.pc = registers.pc.next();
                None
            }
        }
    }

    fn native_parts(&mut self) -> (&mut Native, Shared<'_>) {
        let Machine { native, registers, heap, stack, global, .. } = self;
        (native.as_mut().expect("it gave an entry"), Shared { registers, heap, stack, global })
    }
}
