//! Passes a run to native code, and does for it what it does not do itself.

use std::cell::Cell;
use std::io::Write;

use datalang_bytecode::internal::FunctionId;

use super::encode::groups;
use super::monitor::Unmonitored;
use super::roots::Top;
use super::steps::{Indirect, Opcode, Tally};
use super::{Code, Machine, Stop, portable};
use crate::heap::Exhausted;
use crate::ir::{Function, Operation};
use crate::native::{Advice, Asker, Entry, Interpreter, Native, Pause, Shared};
use crate::op::Pc;
use crate::trap::Registers;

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

    fn all_steps(&self) -> (Pc, usize) {
        (self.halt(), self.ops.len())
    }
}

#[allow(clippy::missing_safety_doc, reason = "all need the Code, Frame and Heap invariants")]
impl Machine {
    /// `pc` is on a `Tally` whose countdown has ended. This returns when the interpreter is to go on.
    pub(super) unsafe fn run_natively(&mut self, output: &mut dyn Write) -> Result<(), Stop> {
        // SAFETY: the Code, Frame and Heap invariants hold at every pause, by the Native invariant,
        // and each `resume` follows just what its pause asked for.
        unsafe {
            let Some(entry) = self.native_entry(Asker::Interpreter, output)? else { return Ok(()) };
            let (native, shared) = self.native_parts();
            let mut pause = native.start(entry, shared);
            loop {
                self.follow_trail();
                let mut callee = None;
                match pause {
                    Pause::Returned(value) => {
                        let frame = self.registers.frame;
                        (self.registers.frame, self.registers.pc) = frame.caller();
                        frame.result().write(value);
                        return Ok(());
                    }
                    Pause::Raised(exception) => {
                        return self.go_on_raising(exception, &mut Unmonitored);
                    }
                    Pause::Leaves { words } => {
                        self.room_for_native_code(words)?;
                        let (native, shared) = self.native_parts();
                        let steps = native.finish_leaving(shared.registers);
                        self.stats.wrong_guesses += u64::from(steps > 0);
                        return self.watch(steps, output);
                    }
                    Pause::Calls(function) => {
                        self.registers.pc = self.code.functions[function.index()].entry;
                        callee = self.native_entry(Asker::NativeCode, output)?;
                        if callee.is_none() {
                            return Ok(());
                        }
                    }
                    Pause::Delegates => {
                        let step = self.registers.pc;
                        while self.registers.pc == step {
                            self.single_step(output)?;
                        }
                    }
                    Pause::Collects { words } => self.room_for_native_code(words)?,
                    Pause::Reports if self.heap.barrier.is_full() => {
                        self.heap.barrier.make_room().map_err(Exhausted::from)?
                    }
                    Pause::Reports => {}
                }
                let (native, shared) = self.native_parts();
                pause = native.resume(callee, shared);
            }
        }
    }

    unsafe fn single_step(&mut self, output: &mut dyn Write) -> Result<(), Stop> {
        // SAFETY: the Code, Frame and Heap invariants, from our caller.
        unsafe { portable::step(self).or_else(|trap| self.serve(trap, &mut Unmonitored, output)) }
    }

    unsafe fn room_for_native_code(&mut self, words: usize) -> Result<(), Exhausted> {
        if self.registers.allocation.wrapping_add(words) <= self.heap.allocation_end {
            return Ok(());
        }
        let (frame, roots) = self.native_parts().0.roots();
        // SAFETY: Native invariant: these are all the roots from that frame up.
        unsafe { self.make_room(words, Top::Listed(frame, &roots)) }
    }

    /// Of the function that `pc` is at the start of. Without one, the interpreter is to go on.
    unsafe fn native_entry(
        &mut self,
        asker: Asker,
        output: &mut dyn Write,
    ) -> Result<Option<Entry>, Stop> {
        let function = self.code.detail(self.registers.pc).function;
        let Machine { native: Some(native), code, registers, heap, stack, global, stats, .. } =
            self
        else {
            return Ok(None);
        };
        let shared = Shared { registers, heap, stack, global, caught_in: None };
        // SAFETY: Heap invariant.
        match unsafe { native.prepare(function, asker, code, &shared, stats) } {
            Advice::Enter(entry) => return Ok(Some(entry)),
            // SAFETY: the Code, Frame and Heap invariants, from our caller.
            Advice::Watch(steps) => unsafe { self.watch(steps, output)? },
            Advice::Interpret => {
                if let Some(countdown) = code.tally(function) {
                    countdown.set(native.next_countdown(function));
                    registers.pc = registers.pc.next();
                }
            }
        }
        Ok(None)
    }

    /// Interprets so many steps one by one, for the profile.
    unsafe fn watch(&mut self, steps: u32, output: &mut dyn Write) -> Result<(), Stop> {
        for left in (0..steps).rev() {
            if self.code.detail(self.registers.pc).opcode == Opcode::Tally {
                self.registers.pc = self.registers.pc.next();
            }
            let Registers { pc, frame, .. } = self.registers;
            let callee = match self.code.detail(pc).opcode {
                Opcode::Halt => break,
                // SAFETY: Code and Frame invariants, and the opcode was just checked.
                Opcode::Apply | Opcode::TailApply | Opcode::Catch => unsafe {
                    frame.slot(pc.operands::<Indirect>().callee.0).read().as_function()
                },
                _ => None,
            };
            self.native_parts().0.watch(pc, callee);
            // The last step is only noted, so that each branch that was taken has a known end.
            if left > 0 {
                // SAFETY: the Code, Frame and Heap invariants, from our caller.
                unsafe { self.single_step(output)? };
            }
        }
        Ok(())
    }

    fn native_parts(&mut self) -> (&mut Native, Shared<'_>) {
        let Machine { native, registers, heap, stack, global, unwound, .. } = self;
        let shared = Shared { registers, heap, stack, global, caught_in: unwound.caught_in };
        (native.as_mut().expect("it gave advice"), shared)
    }
}
