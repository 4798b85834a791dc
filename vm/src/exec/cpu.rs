//! The few moves that all operations are made of.

use std::hint::cold_path;

use datalang_bytecode::internal::FunctionId;

use super::{Machine, Monitor, switch};
use crate::bytes;
use crate::ir::{IntrinsicCall, Slot};
use crate::op::{Distance, Pc};
use crate::region::prefetch_beyond;
use crate::stack::Frame;
use crate::trap::{Cause, Registers, Trap, expect, require};
use crate::word::{BlockPtr, Header, Word};

/// How an operation ended. Either way, `pc` is on the operation to run next.
#[derive(PartialEq, Eq)]
pub enum Flow {
    /// At the successor that is known at load time: the next operation, or the target of a jump
    /// or call that is always taken. Only this can be fused with what follows.
    Expected,
    Elsewhere,
}

pub type Outcome = Result<Flow, Trap>;

pub struct Test {
    pub header: Header,
    pub subject: Slot,
    pub otherwise: Distance,
}

/// What an indirect call needs to know of a function.
#[derive(Clone, Copy)]
pub struct Callee {
    pub entry: Pc,
    pub arity: u32,
    pub frame_bytes: u32,
}

/// # Safety
/// The unsafe methods need the Code, Frame and Heap invariants, and their slots and distances must be
/// operands of the current operation. One that comes by reference is then read only when needed.
pub struct Cpu<'a, M> {
    pub registers: Registers,
    pub machine: &'a mut Machine,
    pub monitor: &'a mut M,
    /// The last result, which a fused operation can take without a trip through its slot.
    pub produced: Word,
}

#[allow(clippy::missing_safety_doc, reason = "stated once, on the type")]
impl<M: Monitor> Cpu<'_, M> {
    #[inline(always)]
    pub unsafe fn get(&self, slot: Slot) -> Word {
        // SAFETY: Code and Frame invariants: by V3 the slot is in the frame, and written.
        unsafe { self.registers.frame.slot(slot.0).read() }
    }

    #[inline(always)]
    pub unsafe fn set(&mut self, slot: Slot, value: Word) {
        // SAFETY: Code and Frame invariants: by V3 the slot is in the frame.
        unsafe { self.registers.frame.slot(slot.0).write(value) }
    }

    /// An operand that has to be an integer, still tagged: tagging keeps the order.
    #[inline(always)]
    pub unsafe fn int(&self, slot: Slot) -> Result<i64, Trap> {
        // SAFETY: Code and Frame invariants, as for `get`.
        let word = unsafe { self.get(slot) };
        require(word.is_int(), Cause::NotAnInteger, word)?;
        Ok(word.0 as i64)
    }

    #[inline(always)]
    pub unsafe fn boolean(&self, slot: Slot) -> Result<bool, Trap> {
        // SAFETY: Code and Frame invariants, as for `get`.
        let word = unsafe { self.get(slot) };
        expect(word.as_bool(), Cause::NotABoolean, word)
    }

    #[inline(always)]
    pub unsafe fn block(&self, slot: Slot) -> Result<(BlockPtr, Header), Trap> {
        // SAFETY: Code and Frame invariants for the slot; it is live, so the Heap invariant holds.
        unsafe {
            let word = self.get(slot);
            let block = expect(word.as_block(), Cause::NotABlock, word)?;
            Ok((block, block.header()))
        }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Outcome {
        self.registers.pc = self.registers.pc.next();
        Ok(Flow::Expected)
    }

    /// Writes the result, and goes on.
    #[inline(always)]
    pub unsafe fn produce(&mut self, to: Slot, value: Word) -> Outcome {
        // SAFETY: Code and Frame invariants, as for `set`.
        unsafe { self.set(to, value) };
        self.produced = value;
        self.next()
    }

    #[inline(always)]
    pub fn jump(&mut self, target: Distance) -> Outcome {
        self.registers.pc = self.registers.pc.moved_by(target);
        Ok(Flow::Expected)
    }

    #[inline(always)]
    pub fn jump_if(&mut self, condition: bool, target: &Distance) -> Outcome {
        if !condition {
            return self.next();
        }
        // Not a guess at the odds: it keeps this a branch. As a conditional move, it would make
        // everything after it wait for the comparison.
        cold_path();
        self.jump(*target).and(Ok(Flow::Elsewhere))
    }

    /// Jumps unless the subject is a block whose header `accepts`; else loads its first `N` fields.
    #[inline(always)]
    pub unsafe fn unpack<const N: usize>(
        &mut self,
        test: &Test,
        fields: &[Slot; N],
        accepts: impl Fn(Header, Header) -> bool,
    ) -> Outcome {
        // SAFETY: Code, Frame and Heap invariants. The test's header has at least `N` fields, and
        // `accepts` compares at least the sizes.
        unsafe {
            match self.get(test.subject).as_block() {
                Some(block) if accepts(block.header(), test.header) => {
                    if N == 2 {
                        // Likely a list, whose later cells lie just beyond this one.
                        prefetch_beyond(block.0);
                    }
                    for (index, to) in fields.iter().enumerate() {
                        self.set(*to, block.field(index + 1).read());
                    }
                    self.next()
                }
                _ => self.jump_if(true, &test.otherwise),
            }
        }
    }

    /// Goes to the subject's case, searching the table from where `start` says.
    #[inline(always)]
    pub unsafe fn switch(
        &mut self,
        subject: Slot,
        table: *const switch::Entry,
        start: impl Fn(u64) -> usize,
    ) -> Outcome {
        // SAFETY: Code, Frame and Heap invariants: the code keeps the table alive.
        let target = unsafe {
            let subject = self.get(subject);
            let key = subject.as_block().map_or(subject.0, |block| block.header().0);
            switch::search(table, start(key), key)
        };
        self.jump(target).and(Ok(Flow::Elsewhere))
    }

    #[inline(always)]
    pub unsafe fn allocate_listed<const N: usize>(
        &mut self,
        header: Header,
        to: &Slot,
        fields: &[Slot; N],
    ) -> Outcome {
        // SAFETY: Code and Frame invariants, and the encoder lists as many fields as the header has.
        unsafe { self.allocate(header, to, N, |cpu, index| cpu.get(fields[index])) }
    }

    /// `size` is the header's. `field` counts from 0.
    #[inline(always)]
    pub unsafe fn allocate(
        &mut self,
        header: Header,
        to: &Slot,
        size: usize,
        field: impl Fn(&Self, usize) -> Word,
    ) -> Outcome {
        let block = BlockPtr(self.registers.allocation);
        let end = block.field(size + 1);
        require(end <= self.machine.heap.allocation_end, Cause::NeedsHeap, Word(header.0))?;
        // SAFETY: the words up to `allocation_end` are free, and all fields are written, which gives
        // the Heap invariant.
        unsafe {
            block.set_header(header);
            for index in 0..size {
                block.field(index + 1).write(field(self, index));
            }
            self.registers.allocation = end;
            self.monitor.allocated(self.machine, self.registers.pc, block);
            self.produce(*to, block.word())
        }
    }

    /// `index` is a DataLang integer.
    #[inline(always)]
    pub unsafe fn store(&mut self, block: Slot, index: i64, value: Slot) -> Outcome {
        // SAFETY: Code, Frame and Heap invariants, and the index is checked against the header.
        // A new tag leaves the size as it is.
        unsafe {
            let ((block, header), value) = (self.block(block)?, self.get(value));
            if (index as usize).wrapping_sub(1) < header.size() {
                let stored = self.machine.heap.barrier.store(block, index as usize, value);
                require(stored.is_ok(), Cause::NeedsBarrierRoom, value)?;
            } else {
                cold_path();
                // Only 0 can pass, and not for a packed block. Asking the header that would take a
                // register from the usual path.
                require((index as usize) < header.size(), Cause::BadIndex, Word::int(index))?;
                block.set_header(header.with_tag(expect(value.as_tag(), Cause::NotATag, value)?));
            }
            self.monitor.stored(self.machine, self.registers.pc, block, index as usize, value);
        }
        self.next()
    }

    /// `index` is a DataLang integer.
    #[inline(always)]
    pub unsafe fn load(&mut self, to: Slot, block: Slot, index: i64) -> Outcome {
        // SAFETY: Code, Frame and Heap invariants, and the index is checked against the header.
        unsafe {
            let (block, header) = self.block(block)?;
            if (index as usize).wrapping_sub(1) < header.size() {
                return self.produce(to, block.field(index as usize).read());
            }
            cold_path();
            require(index == 0, Cause::BadIndex, Word::int(index))?;
            self.produce(to, Word::tag(self.machine.symbols.tag_in(header)))
        }
    }

    /// Where a packed block has the byte that an intrinsic's first two operands name. Any other case is
    /// left to the driver.
    #[inline(always)]
    pub unsafe fn byte(&self, call: &IntrinsicCall) -> Result<*mut u8, Trap> {
        // SAFETY: Code, Frame and Heap invariants.
        let address =
            unsafe { bytes::address(self.get(call.operands[0]), self.get(call.operands[1])) };
        expect(address, Cause::Intrinsic, Word::UNIT)
    }

    /// An operand that has to be a float.
    #[inline(always)]
    pub unsafe fn float(&self, slot: Slot) -> Result<f64, Trap> {
        // SAFETY: Code, Frame and Heap invariants.
        unsafe { expect(self.get(slot).as_float(), Cause::NotAFloat, self.get(slot)) }
    }

    #[inline(always)]
    pub unsafe fn header_of(&self, slot: Slot) -> Option<Header> {
        // SAFETY: Code, Frame and Heap invariants.
        unsafe { self.machine.symbols.header_of(self.get(slot)) }
    }

    /// The function in a slot, if it takes `count` arguments.
    #[inline(always)]
    pub unsafe fn callee(&self, slot: Slot, count: u32) -> Result<(FunctionId, Callee), Trap> {
        // SAFETY: Code and Frame invariants. A function's word comes from a constant, which V2
        // keeps in range, or from the host, which looked its name up.
        unsafe {
            let word = self.get(slot);
            let id = expect(word.as_function(), Cause::NotAFunction, word)?;
            let callee = *self.machine.code.functions.get_unchecked(id.index());
            require(callee.arity == count, Cause::NeedsAdapting, word)?;
            Ok((id, callee))
        }
    }

    #[inline(always)]
    pub fn require_stack(&self, frame: Frame, bytes: u32) -> Result<(), Trap> {
        require(self.machine.stack.fits(frame, bytes), Cause::StackOverflow, Word::UNIT)
    }

    /// Makes `frame`, which holds the arguments and has been checked to fit, the running one.
    /// `pc` is left to the caller.
    #[inline(always)]
    pub unsafe fn enter(
        &mut self,
        function: FunctionId,
        frame: Frame,
        tail: bool,
    ) -> Result<(), Trap> {
        // SAFETY: Frame invariant: the link's words are in the caller's frame, above its live slots.
        unsafe {
            self.monitor.called(self.machine, self.registers.pc, function, frame, tail)?;
            if !tail {
                frame.link_to(self.registers.frame, self.registers.pc.next());
            }
        }
        self.registers.frame = frame;
        Ok(())
    }

    #[inline(always)]
    pub unsafe fn return_value(&mut self, value: Word) -> Outcome {
        let frame = self.registers.frame;
        // SAFETY: Frame invariant: a running function's frame has a link, whose first word is the
        // caller's slot for the result.
        unsafe {
            self.monitor.returned(self.machine, self.registers.pc, frame, value);
            (self.registers.frame, self.registers.pc) = frame.caller();
            frame.result().write(value);
        }
        Ok(Flow::Elsewhere)
    }
}
