//! Threaded dispatch: each operation holds the address of its handler, and each handler ends by
//! jumping to the next one, with the registers as arguments. `build.rs` says when that is safe.
//!
//! A handler is generic in a step, and two steps in a row are a step, so superinstructions need no
//! code of their own. An operation gets the handler of the longest run that starts at it. The
//! operations in the run keep theirs, so a jump or a retry may land on any of them.

use super::code::Sequel;
use super::cpu::{Cpu, Flow, Outcome};
use super::monitor::Unmonitored;
use super::steps::{self, Opcode, Run, Step, Visitor};
use super::{Machine, Monitor};
use crate::op::{Op, Pc};
use crate::stack::Frame;
use crate::trap::{Cause, Registers, Trap};
use crate::word::Word;

type Handler = unsafe fn(Pc, Frame, *mut Word, &mut Machine);

/// # Safety
/// The Code invariant holds for `pc`.
#[inline(always)]
unsafe fn handler_at(pc: Pc) -> Handler {
    // SAFETY: Code invariant, and `thread` gave each operation a `Handler`.
    unsafe { std::mem::transmute(pc.handler()) }
}

/// Runs until a trap.
///
/// # Safety
/// The Code, Frame and Heap invariants hold for the machine's registers.
pub unsafe fn run(machine: &mut Machine) -> Trap {
    let Registers { pc, frame, allocation } = machine.registers;
    // SAFETY: Code invariant, and `thread` gave the operation a handler for its opcode.
    unsafe { handler_at(pc)(pc, frame, allocation, machine) };
    machine.trap
}

unsafe fn handler<S: Run>(pc: Pc, frame: Frame, allocation: *mut Word, machine: &mut Machine) {
    let mut cpu = Cpu {
        registers: Registers { pc, frame, allocation },
        machine,
        monitor: &mut Unmonitored,
        produced: Word::UNIT,
    };
    // SAFETY: as for `run`; every step keeps the Code, Frame and Heap invariants.
    unsafe {
        let outcome = S::run(&mut cpu);
        let Registers { pc, frame, allocation } = cpu.registers;
        match outcome {
            Ok(_) => handler_at(pc)(pc, frame, allocation, machine),
            Err(Trap(cause, word)) => leave(pc, frame, allocation, machine, cause, word),
        }
    }
}

#[cold]
#[inline(never)]
fn leave(
    pc: Pc,
    frame: Frame,
    allocation: *mut Word,
    machine: &mut Machine,
    cause: Cause,
    word: Word,
) {
    machine.registers = Registers { pc, frame, allocation };
    machine.trap = Trap(cause, word);
}

struct Then<A, B>(A, B);

impl<A: Run, B: Run> Run for Then<A, B> {
    #[inline(always)]
    unsafe fn run<M: Monitor>(cpu: &mut Cpu<M>) -> Outcome {
        // SAFETY: Code invariant: `thread` saw that `A`'s expected successor is a `B`.
        unsafe { if A::run(cpu)? == Flow::Expected { B::run(cpu) } else { Ok(Flow::Elsewhere) } }
    }
}

/// A `Return` of what the step before it has just produced.
struct ReturnProduced;

impl Run for ReturnProduced {
    #[inline(always)]
    unsafe fn run<M: Monitor>(cpu: &mut Cpu<M>) -> Outcome {
        // SAFETY: Code invariant: `thread` saw that this returns the slot that was produced.
        unsafe { cpu.return_value(cpu.produced) }
    }
}

/// Gives each operation its handler.
pub fn thread(ops: &mut [Op], opcode: impl Fn(usize) -> Opcode, sequels: &[Sequel]) {
    let last = ops.len() - 1;
    let after = |index: usize| sequels[index].expected.min(last);
    for index in 0..ops.len() {
        let run = [index, after(index), after(after(index))].map(&opcode);
        let fused = returning(run[0])
            .filter(|_| sequels[index].returns_result)
            .or_else(|| triple(run))
            .or_else(|| pair(run));
        ops[index].handler = fused.unwrap_or_else(|| run[0].select(Single)) as *const ();
    }
}

struct Single;

impl Visitor for Single {
    type Output = Handler;

    fn visit<S: Step>(self) -> Handler {
        handler::<S>
    }
}

/// Evaluates `$then` with `$step` as the type of an opcode, if it is among those listed.
macro_rules! among {
    ($opcode:expr, [$($name:ident)*], $step:ident => $then:expr) => {
        match $opcode {
            $(Opcode::$name => {
                type $step = steps::$name;
                $then
            })*
            _ => None,
        }
    };
}

fn returning(producer: Opcode) -> Option<Handler> {
    among!(
        producer,
        [Const Add AddImm Sub Mul Div Mod Eq Ne Lt Le Field LoadImm Block1 Block2 Block3 Block4 Block5],
        A => Some(handler::<Then<A, ReturnProduced>>)
    )
}

fn pair([first, second, _]: [Opcode; 3]) -> Option<Handler> {
    among!(
        first,
        [Move Move2 Move3 MoveConst Const Add AddImm Sub Mul Mod Field LoadImm Store StoreImm
         Block1 Block2 Block3 Block4 Unpack1 Unpack2 Unpack3 Unpack4 UnpackPair Load Div Global
         JumpIfFalse JumpIfNotInt JumpIfEq JumpIfNe JumpIfLt JumpIfLe JumpIfEqImm JumpIfNeImm
         JumpIfLtImm JumpIfLeImm JumpIfGtImm JumpIfGeImm Jump Call TailCall Loop Tally],
        A => followed::<A>(second)
    )
}

fn followed<A: Run>(second: Opcode) -> Option<Handler> {
    among!(
        second,
        [Move Move2 Move3 MoveConst Const Add AddImm Sub Mul Mod Field LoadImm Store StoreImm
         Block1 Block2 Block3 Block4 Unpack1 Unpack2 Unpack3 Unpack4 Switch Jump Load
         JumpIfEq JumpIfNe JumpIfLt JumpIfLe JumpIfEqImm JumpIfNeImm
         JumpIfLtImm JumpIfLeImm JumpIfGtImm JumpIfGeImm Call TailCall Loop Apply Return Tally],
        B => Some(handler::<Then<A, B>>)
    )
}

/// The last argument, the call, and the test that the callee starts with.
fn triple([first, second, third]: [Opcode; 3]) -> Option<Handler> {
    among!(first, [Move Move2 Move3 MoveConst Const Add AddImm Block2 Store], A => {
        among!(second, [Call Loop], B => entering::<Then<A, B>>(third))
    })
}

fn entering<A: Run>(test: Opcode) -> Option<Handler> {
    among!(
        test,
        [Unpack2 Unpack3 Unpack4 Switch JumpIfNe JumpIfLt JumpIfLe JumpIfNeImm JumpIfGtImm JumpIfGeImm Tally],
        B => Some(handler::<Then<A, B>>)
    )
}
