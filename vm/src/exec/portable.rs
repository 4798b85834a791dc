//! Dispatch by a plain loop: safe in any build, and the one that monitors run under.

use super::cpu::{Cpu, Outcome};
use super::monitor::Unmonitored;
use super::steps::{Step, Visitor};
use super::{Machine, Monitor};
use crate::trap::Trap;
use crate::word::Word;

struct RunOne<'c, 'a, M>(&'c mut Cpu<'a, M>);

impl<M: Monitor> Visitor for RunOne<'_, '_, M> {
    type Output = Outcome;

    #[inline(always)]
    fn visit<S: Step>(self) -> Outcome {
        // SAFETY: only `run` and `step` make a `RunOne`, under the Code, Frame and Heap
        // invariants, and they select by the opcode at `pc`.
        unsafe { S::run(self.0) }
    }
}

/// Runs until a trap.
///
/// # Safety
/// The Code, Frame and Heap invariants hold for the machine's registers.
pub unsafe fn run<M: Monitor>(machine: &mut Machine, monitor: &mut M) -> Trap {
    let mut cpu = Cpu { registers: machine.registers, machine, monitor, produced: Word::UNIT };
    // If an observer panics, the true allocation pointer is lost, and the nursery must count as full.
    cpu.machine.registers.allocation = cpu.machine.heap.allocation_end;
    loop {
        let opcode = cpu.machine.code.detail(cpu.registers.pc).opcode;
        if let Err(trap) = opcode.select(RunOne(&mut cpu)) {
            cpu.machine.registers = cpu.registers;
            return trap;
        }
    }
}

/// Runs one step.
///
/// # Safety
/// As for [`run`].
pub unsafe fn step(machine: &mut Machine) -> Result<(), Trap> {
    let (registers, monitor) = (machine.registers, &mut Unmonitored);
    let opcode = machine.code.detail(registers.pc).opcode;
    let mut cpu = Cpu { registers, machine, monitor, produced: Word::UNIT };
    let outcome = opcode.select(RunOne(&mut cpu));
    cpu.machine.registers = cpu.registers;
    outcome.map(drop)
}
