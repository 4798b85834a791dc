//! Hooks into a run. A plain run has none, and they compile to nothing.

use datalang_bytecode::internal::FunctionId;

use super::Machine;
use crate::ir::Channel;
use crate::op::Pc;
use crate::stack::Frame;
use crate::trap::{Cause, Trap, expect, require};
use crate::view::backtrace::Place;
use crate::view::observer::{Event, Observer};
use crate::view::value::{Block, Value};
use crate::word::{BlockPtr, Word};

/// # Safety
/// Every word and block passed to a hook satisfies the Heap invariant, and `at` the Code invariant.
#[allow(unused_variables, clippy::missing_safety_doc)]
pub trait Monitor {
    /// Whether the hooks do anything.
    const ACTIVE: bool;

    /// `frame` holds the arguments.
    #[inline(always)]
    unsafe fn called(
        &mut self,
        machine: &mut Machine,
        at: Pc,
        function: FunctionId,
        frame: Frame,
        tail: bool,
    ) -> Result<(), Trap> {
        Ok(())
    }

    #[inline(always)]
    unsafe fn returned(&mut self, machine: &mut Machine, at: Pc, frame: Frame, value: Word) {}

    #[inline(always)]
    unsafe fn allocated(&mut self, machine: &mut Machine, at: Pc, block: BlockPtr) {}

    /// The exception ends so many `calls`, of which `frame` is the outermost's.
    unsafe fn raised(
        &mut self,
        machine: &Machine,
        at: Pc,
        frame: Frame,
        value: Word,
        calls: usize,
    ) {
    }

    #[inline(always)]
    unsafe fn stored(
        &mut self,
        machine: &mut Machine,
        at: Pc,
        block: BlockPtr,
        index: usize,
        value: Word,
    ) {
    }

    /// Tells whether the value is still to be written to the output.
    unsafe fn printing(&mut self, machine: &Machine, at: Pc, value: Word) -> Result<bool, Trap> {
        Ok(true)
    }

    /// Tells whether the bytes are still to be written.
    fn writing(&mut self, place: Option<Place>, channel: Channel, bytes: &[u8]) -> bool {
        true
    }
}

pub struct Unmonitored;

impl Monitor for Unmonitored {
    const ACTIVE: bool = false;
}

/// Keeps the statistics, burns the fuel, and tells an observer.
pub struct Counter<'a> {
    pub fuel: Option<u64>,
    pub observer: Option<&'a mut dyn Observer>,
}

impl Monitor for Counter<'_> {
    const ACTIVE: bool = true;

    #[inline(always)]
    unsafe fn called(
        &mut self,
        machine: &mut Machine,
        at: Pc,
        function: FunctionId,
        frame: Frame,
        tail: bool,
    ) -> Result<(), Trap> {
        // The host's own call is free.
        if at != machine.code.halt() {
            if let Some(fuel) = &mut self.fuel {
                require(*fuel > 0, Cause::OutOfFuel, Word::UNIT)?;
                *fuel -= 1;
            }
            machine.stats.calls += 1;
        }
        let callee = machine.code.functions[function.index()];
        let stack_bytes = machine.stack.bytes_below(frame) + u64::from(callee.frame_bytes);
        machine.stats.peak_stack_bytes = machine.stats.peak_stack_bytes.max(stack_bytes);
        let Some(observer) = &mut self.observer else { return Ok(()) };

        // SAFETY: Frame and Heap invariants: the frame starts with `arity` live arguments.
        let argument = |slot| unsafe { Value::new(frame.slot(slot).read(), &machine.symbols) };
        let arguments = &mut (0..callee.arity).map(argument);
        observer.observe(
            machine.code.place(at),
            Event::Call { function, arguments, tail, stack_bytes },
        );
        require(!observer.is_done(), Cause::Interrupted, Word::UNIT)
    }

    #[inline(always)]
    unsafe fn returned(&mut self, machine: &mut Machine, at: Pc, frame: Frame, value: Word) {
        if let Some(observer) = &mut self.observer {
            // SAFETY: Heap invariant, by this trait's contract.
            let value = unsafe { Value::new(value, &machine.symbols) };
            let stack_bytes = machine.stack.bytes_below(frame);
            observer.observe(machine.code.place(at), Event::Return { value, stack_bytes });
        }
    }

    #[inline(always)]
    unsafe fn allocated(&mut self, machine: &mut Machine, at: Pc, block: BlockPtr) {
        machine.stats.allocated_blocks += 1;
        // SAFETY: Heap invariant, by this trait's contract.
        machine.stats.allocated_words += unsafe { block.header() }.words() as u64;
        if let Some(observer) = &mut self.observer {
            // SAFETY: Heap invariant, by this trait's contract.
            let block = unsafe { Block::new(block, &machine.symbols) };
            observer.observe(machine.code.place(at), Event::Allocate { block });
        }
    }

    #[inline(always)]
    unsafe fn stored(
        &mut self,
        machine: &mut Machine,
        at: Pc,
        block: BlockPtr,
        index: usize,
        value: Word,
    ) {
        machine.stats.stores += 1;
        if let Some(observer) = &mut self.observer {
            // SAFETY: Heap invariant, by this trait's contract.
            let (block, value) = unsafe {
                (Block::new(block, &machine.symbols), Value::new(value, &machine.symbols))
            };
            observer.observe(machine.code.place(at), Event::Store { block, index, value });
        }
    }

    unsafe fn printing(&mut self, machine: &Machine, at: Pc, word: Word) -> Result<bool, Trap> {
        // SAFETY: Heap invariant, by this trait's contract.
        let value = unsafe { Value::new(word, &machine.symbols) };
        if let Some(fuel) = &mut self.fuel {
            *fuel -= expect(value.fuel_to_print(*fuel), Cause::TooLongToPrint, word)?;
        }
        let Some(observer) = &mut self.observer else { return Ok(true) };
        observer.observe(machine.code.place(at), Event::Print { value });
        Ok(false)
    }

    fn writing(&mut self, place: Option<Place>, channel: Channel, bytes: &[u8]) -> bool {
        let Some(observer) = &mut self.observer else { return true };
        if !bytes.is_empty() {
            observer.observe(place, Event::Write { channel, bytes });
        }
        false
    }

    unsafe fn raised(
        &mut self,
        machine: &Machine,
        at: Pc,
        frame: Frame,
        value: Word,
        calls: usize,
    ) {
        if let Some(observer) = &mut self.observer {
            // SAFETY: Heap invariant, by this trait's contract.
            let value = unsafe { Value::new(value, &machine.symbols) };
            let stack_bytes = machine.stack.bytes_below(frame);
            observer.observe(machine.code.place(at), Event::Raise { value, calls, stack_bytes });
        }
    }
}
