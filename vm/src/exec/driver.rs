//! Runs a call from start to end, serving the dispatcher's traps.

use std::io::{self, Write};

use datalang_bytecode::internal::{FunctionId, LINK_WORDS, MAX_MADE_FIELDS, Tag};

use super::monitor::Unmonitored;
use super::roots::Top;
use super::steps::{self, Indirect, Opcode};
use super::{Counter, Machine, Monitor, portable};
use crate::heap::Exhausted;
use crate::ir::Slot;
use crate::stack::Frame;
use crate::trap::{Cause, Registers, Trap};
use crate::view::value::Value;
use crate::word::{BlockPtr, Header, WORD, Word};

/// Why a run ended early. The registers and the stack are left as they were then.
pub enum Stop {
    Trap(Trap),
    /// The host's own call needs this many bytes of stack, and there are fewer.
    EntryTooLarge(u32),
    /// A function that takes a tuple of this many was given that one value.
    WrongTuple(FunctionId, u32, Word),
    /// A function that takes the first number of arguments was given the second.
    WrongCount(FunctionId, u32, u32),
    Uncaught(Word),
    Heap(Exhausted),
    Input(io::Error),
    Output(io::Error),
}

impl From<Trap> for Stop {
    fn from(trap: Trap) -> Self {
        Stop::Trap(trap)
    }
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Stop::Heap(exhausted)
    }
}

impl Machine {
    /// Calls a function on an empty stack.
    ///
    /// # Safety
    /// There is at least one argument, and each satisfies the Heap invariant.
    pub unsafe fn call(
        &mut self,
        function: FunctionId,
        arguments: &[Word],
        counter: Option<Counter>,
        output: &mut dyn Write,
    ) -> Result<Word, Stop> {
        let base = self.stack.base();
        self.unwound.clear();
        self.set_aside.clear();
        (self.registers.pc, self.registers.frame) = (self.code.halt(), base);
        let (frame, count) = (base.above(0), arguments.len() as u32);
        let frame_bytes =
            self.code.functions[function.index()].frame_bytes.max(count * WORD as u32);
        if !self.stack.fits(frame, frame_bytes) {
            return Err(Stop::EntryTooLarge(LINK_WORDS * WORD as u32 + frame_bytes));
        }
        // SAFETY: the link and the arguments fit, which sets up the Frame invariant.
        unsafe {
            frame.link_to(base, self.code.halt());
            frame.slot(0).copy_from_nonoverlapping(arguments.as_ptr(), arguments.len());
            match counter {
                Some(mut counter) => self.run(function, frame, count, &mut counter, output),
                None => self.run(function, frame, count, &mut Unmonitored, output),
            }
        }
    }

    /// # Safety
    /// As for [`enter`](Self::enter).
    unsafe fn run<M: Monitor>(
        &mut self,
        function: FunctionId,
        frame: Frame,
        count: u32,
        monitor: &mut M,
        output: &mut dyn Write,
    ) -> Result<Word, Stop> {
        // SAFETY: `enter` establishes the Code, Frame and Heap invariants. A trap leaves them
        // intact, with `pc` on the operation that raised it.
        unsafe {
            self.enter(function, frame, count, monitor)?;
            loop {
                match self.dispatch(monitor) {
                    Trap(Cause::Halt, result) => return Ok(result),
                    Trap(Cause::Hot, _) => self.run_natively(output)?,
                    trap => self.serve(trap, monitor, output)?,
                }
            }
        }
    }

    /// Makes the run able to go on, or ends it.
    ///
    /// # Safety
    /// `pc` is on the operation that has just raised the trap, and the Code, Frame and Heap
    /// invariants hold.
    #[inline]
    pub(super) unsafe fn serve<M: Monitor>(
        &mut self,
        trap: Trap,
        monitor: &mut M,
        output: &mut dyn Write,
    ) -> Result<(), Stop> {
        // SAFETY: the caller's promise, and the trap's word is a live value.
        unsafe {
            match trap {
                Trap(Cause::NeedsHeap, header) => {
                    let top = Top::Allocating(self.registers.frame, self.registers.pc);
                    self.make_room(Header(header.0).words(), top)?;
                }
                Trap(Cause::NeedsBarrierRoom, _) => {
                    self.heap.barrier.make_room().map_err(Exhausted::from)?
                }
                Trap(Cause::NeedsAdapting, callee) => match self.apply_adapting(callee, monitor) {
                    Err(Stop::Trap(Trap(Cause::StackOverflow, _))) => self.overflow(monitor)?,
                    outcome => outcome?,
                },
                Trap(Cause::StackOverflow, _) => self.overflow(monitor)?,
                Trap(Cause::Raise, exception) => self.raise(exception, monitor)?,
                Trap(Cause::MakeBlock, size) => self.make_block(size, monitor)?,
                Trap(Cause::Write(channel), bytes) => {
                    self.write(channel, bytes, monitor, output)?;
                    self.registers.pc = self.registers.pc.next();
                }
                Trap(Cause::Read, _) => self.read(monitor, output)?,
                Trap(Cause::Pack, _) => self.pack(monitor)?,
                Trap(Cause::Intrinsic, _) => self.intrinsic(monitor, output)?,
                Trap(Cause::Print, word) => {
                    if monitor.printing(self, self.registers.pc, word)? {
                        writeln!(output, "{}", Value::new(word, &self.symbols))
                            .map_err(Stop::Output)?;
                    }
                    self.registers.pc = self.registers.pc.next();
                }
                trap => return Err(trap.into()),
            }
        }
        Ok(())
    }

    /// # Safety
    /// The Code, Frame and Heap invariants hold for the registers.
    unsafe fn dispatch<M: Monitor>(&mut self, monitor: &mut M) -> Trap {
        if cfg!(threaded) && !M::ACTIVE {
            #[cfg(threaded)]
            // SAFETY: the Code, Frame and Heap invariants, from our caller.
            return unsafe { super::threaded::run(self) };
        }
        // SAFETY: the Code, Frame and Heap invariants, from our caller.
        unsafe { portable::run(self, monitor) }
    }

    /// Finishes an operation that trapped.
    ///
    /// # Safety
    /// `pc` is on an operation that writes the slot `to`.
    pub(super) unsafe fn produce(&mut self, to: Slot, result: Word) {
        let Registers { pc, frame, .. } = self.registers;
        // SAFETY: Code and Frame invariants: by V3 the slot is in the frame.
        unsafe { frame.slot(to.0).write(result) };
        self.registers.pc = pc.next();
    }

    /// Takes room for a block, whose fields have to be written next.
    ///
    /// # Safety
    /// As for [`make_room`](Self::make_room).
    pub(super) unsafe fn allocate(&mut self, header: Header, top: Top) -> Result<BlockPtr, Stop> {
        let words = header.words();
        // SAFETY: the caller's promise; the words up to `allocation_end` are free.
        unsafe {
            if self.registers.allocation.wrapping_add(words) > self.heap.allocation_end {
                self.make_room(words, top)?;
            }
            let block = BlockPtr(self.registers.allocation);
            self.registers.allocation = block.field(words);
            block.set_header(header);
            Ok(block)
        }
    }

    /// # Safety
    /// `pc` is on a `MakeBlock`, and the Code, Frame and Heap invariants hold.
    unsafe fn make_block<M: Monitor>(&mut self, size: Word, monitor: &mut M) -> Result<(), Stop> {
        let fields = u32::try_from(size.int_value()).unwrap_or(0);
        if !(1..=MAX_MADE_FIELDS).contains(&fields) {
            return Err(Trap(Cause::BadSize, size).into());
        }
        let Registers { pc, frame, .. } = self.registers;
        // SAFETY: the caller's promise, and all the new fields are written.
        unsafe {
            let block =
                self.allocate(Header::new(Tag::PAIR, fields), Top::Allocating(frame, pc))?;
            (1..=fields as usize).for_each(|index| block.field(index).write(Word::UNIT));
            monitor.allocated(self, pc, block);
            self.produce(pc.operands::<steps::MakeBlock>().to, block.word());
        }
        Ok(())
    }

    /// # Safety
    /// `pc` is on an indirect call of `callee`, which is a function.
    unsafe fn apply_adapting<M: Monitor>(
        &mut self,
        callee: Word,
        monitor: &mut M,
    ) -> Result<(), Stop> {
        let (pc, mut frame) = (self.registers.pc, self.registers.frame);
        let function = callee.as_function().ok_or(Trap(Cause::NotAFunction, callee))?;
        // SAFETY: Code and Frame invariants: the link's words and the arguments are in this frame.
        unsafe {
            let &Indirect { result, count, .. } = pc.operands();
            if self.code.detail(pc).opcode != Opcode::TailApply {
                frame = frame.above(result.0);
                frame.link_to(self.registers.frame, pc.next());
            }
            self.enter(function, frame, count, monitor)
        }
    }

    /// Starts a function, first packing or unpacking a tuple if it takes its argument another way.
    ///
    /// # Safety
    /// `frame` is linked, and holds `count` arguments that satisfy the Heap invariant.
    unsafe fn enter<M: Monitor>(
        &mut self,
        function: FunctionId,
        frame: Frame,
        count: u32,
        monitor: &mut M,
    ) -> Result<(), Stop> {
        let callee = self.code.functions[function.index()];
        if !self.stack.fits(frame, callee.frame_bytes) {
            return Err(Trap(Cause::StackOverflow, Word::UNIT).into());
        }
        let (at, arity) = (self.registers.pc, callee.arity);
        // SAFETY: the callee's frame fits, which gives the Frame invariant. A tuple is unpacked
        // only after its size is checked, and packed only into room that was made for it.
        unsafe {
            if count == 1 && arity > 1 {
                let argument = frame.slot(0).read();
                let tuple =
                    argument.as_block().filter(|block| block.header().size() == arity as usize);
                let tuple = tuple.ok_or(Stop::WrongTuple(function, arity, argument))?;
                frame.slot(0).copy_from_nonoverlapping(tuple.field(1), arity as usize);
            } else if count > 1 && arity == 1 {
                let header = Header::new(Tag::PAIR, count);
                let tuple = self.allocate(header, Top::Arguments(frame, count))?;
                tuple.field(1).copy_from_nonoverlapping(frame.slot(0), count as usize);
                frame.slot(0).write(tuple.word());
                monitor.allocated(self, at, tuple);
            } else if count != arity {
                return Err(Stop::WrongCount(function, arity, count));
            }
            monitor.called(self, at, function, frame, frame == self.registers.frame)?;
        }
        (self.registers.pc, self.registers.frame) = (callee.entry, frame);
        Ok(())
    }
}
