//! The few moves that all operations are made of.

use std::hint::cold_path;

use datalang_bytecode::internal::FunctionId;

use super::{Cause, Machine, Monitor, Op, Registers, Trap, switch};
use crate::load::Callee;
use crate::region::prefetch_beyond;
use crate::stack::Frame;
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

/// # Safety
/// The unsafe methods need the Code, Frame and Heap invariants, and an operand's number must have
/// the fitting role in the current operation's declaration.
pub struct Cpu<'a, M> {
    pub registers: Registers,
    pub machine: &'a mut Machine,
    pub monitor: &'a mut M,
    /// The last result, which a fused operation can take without a trip through its slot.
    pub produced: Word,
}

#[inline(always)]
pub fn require(holds: bool, cause: Cause, culprit: Word) -> Result<(), Trap> {
    if holds {
        Ok(())
    } else {
        cold_path();
        Err(Trap(cause, culprit))
    }
}

#[inline(always)]
pub fn expect<T>(found: Option<T>, cause: Cause, culprit: Word) -> Result<T, Trap> {
    found.ok_or_else(|| {
        cold_path();
        Trap(cause, culprit)
    })
}

#[allow(clippy::missing_safety_doc, reason = "stated once, on the type")]
impl<M: Monitor> Cpu<'_, M> {
    #[inline(always)]
    pub unsafe fn op<'code>(&self) -> &'code Op {
        // SAFETY: Code invariant.
        unsafe { self.registers.pc.op() }
    }

    #[inline(always)]
    pub unsafe fn get(&self, operand: usize) -> Word {
        // SAFETY: Code and Frame invariants: by V3 the slot is in the frame, and written.
        unsafe { self.registers.frame.slot(self.op().operands[operand]).read() }
    }

    #[inline(always)]
    pub unsafe fn set(&mut self, operand: usize, value: Word) {
        // SAFETY: Code and Frame invariants: by V3 the slot is in the frame.
        unsafe { self.registers.frame.slot(self.op().operands[operand]).write(value) }
    }

    /// An operand that has to be an integer, still tagged: tagging keeps the order.
    #[inline(always)]
    pub unsafe fn int(&self, operand: usize) -> Result<i64, Trap> {
        // SAFETY: Code and Frame invariants, as for `get`.
        let word = unsafe { self.get(operand) };
        require(word.is_int(), Cause::NotAnInteger, word)?;
        Ok(word.0 as i64)
    }

    #[inline(always)]
    pub unsafe fn boolean(&self, operand: usize) -> Result<bool, Trap> {
        // SAFETY: Code and Frame invariants, as for `get`.
        let word = unsafe { self.get(operand) };
        expect(word.as_bool(), Cause::NotABoolean, word)
    }

    #[inline(always)]
    pub unsafe fn block(&self, operand: usize) -> Result<(BlockPtr, Header), Trap> {
        // SAFETY: Code and Frame invariants for the slot; it is live, so the Heap invariant holds.
        unsafe {
            let word = self.get(operand);
            let block = expect(word.as_block(), Cause::NotABlock, word)?;
            Ok((block, block.header()))
        }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Outcome {
        self.registers.pc = self.registers.pc.next();
        Ok(Flow::Expected)
    }

    /// Writes operand 0, and goes on.
    #[inline(always)]
    pub unsafe fn produce(&mut self, value: Word) -> Outcome {
        // SAFETY: Code and Frame invariants, as for `set`.
        unsafe { self.set(0, value) };
        self.produced = value;
        self.next()
    }

    #[inline(always)]
    pub unsafe fn jump(&mut self) -> Outcome {
        // SAFETY: Code invariant: by V4 and V6 the linker found an operation at this distance.
        self.registers.pc = self.registers.pc.moved_by(unsafe { self.op() }.distance());
        Ok(Flow::Expected)
    }

    #[inline(always)]
    pub unsafe fn jump_if(&mut self, condition: bool) -> Outcome {
        if !condition {
            return self.next();
        }
        // Not a guess at the odds: it keeps this a branch. As a conditional move, it would make
        // everything after it wait for the comparison.
        cold_path();
        // SAFETY: Code invariant, as for `jump`.
        unsafe { self.jump() }.and(Ok(Flow::Elsewhere))
    }

    /// Jumps unless operand 0 is a block whose header `accepts`; else loads its first `N` fields.
    #[inline(always)]
    pub unsafe fn unpack<const N: usize>(
        &mut self,
        accepts: impl Fn(Header, Header) -> bool,
    ) -> Outcome {
        // SAFETY: Code, Frame and Heap invariants. The header in the immediate has at least `N`
        // fields, and `accepts` compares at least the sizes.
        unsafe {
            match self.get(0).as_block() {
                Some(block) if accepts(block.header(), Header(self.op().immediate)) => {
                    if N == 2 {
                        // Likely a list, whose later cells lie just beyond this one.
                        prefetch_beyond(block.0);
                    }
                    for index in 1..N + 1 {
                        self.set(index, block.field(index).read());
                    }
                    self.next()
                }
                _ => self.jump_if(true),
            }
        }
    }

    /// Goes to the case for operand 0, searching the table from where `start` says.
    #[inline(always)]
    pub unsafe fn switch(&mut self, start: impl Fn(u64) -> usize) -> Outcome {
        // SAFETY: Code, Frame and Heap invariants: the linker put its table's address here.
        unsafe {
            let subject = self.get(0);
            let key = subject.as_block().map_or(subject.0, |block| block.header().0);
            self.registers.pc = switch::search(self.op().immediate, start(key), key);
        }
        Ok(Flow::Elsewhere)
    }

    /// Allocates a block with the immediate as its header, and produces it.
    #[inline(always)]
    pub unsafe fn allocate(
        &mut self,
        size: usize,
        field: impl Fn(&Self, usize) -> Word,
    ) -> Outcome {
        let block = BlockPtr(self.registers.allocation);
        let end = block.field(size + 1);
        // SAFETY: Code invariant: the immediate is a header of this size. The words up to
        // `allocation_end` are free, and all fields are written, which gives the Heap invariant.
        unsafe {
            let header = self.op().immediate;
            require(end <= self.machine.heap.allocation_end, Cause::NeedsHeap, Word(header))?;
            block.set_header(Header(header));
            for index in 1..size + 1 {
                block.field(index).write(field(self, index));
            }
            self.registers.allocation = end;
            self.monitor.allocated(self.machine, self.registers.pc, block);
            self.produce(block.word())
        }
    }

    /// Stores operand 1 into a field of the block in operand 0. `index` is a DataLang integer.
    #[inline(always)]
    pub unsafe fn store(&mut self, index: i64) -> Outcome {
        // SAFETY: Code, Frame and Heap invariants, and the index is checked against the header.
        // A new tag leaves the size as it is.
        unsafe {
            let ((block, header), value) = (self.block(0)?, self.get(1));
            if (index as usize).wrapping_sub(1) < header.size() {
                let stored = self.machine.heap.barrier.store(block, index as usize, value);
                require(stored.is_ok(), Cause::NeedsBarrierRoom, value)?;
            } else {
                cold_path();
                require(index == 0, Cause::BadIndex, Word::int(index))?;
                block.set_header(header.with_tag(expect(value.as_tag(), Cause::NotATag, value)?));
            }
            self.monitor.stored(self.machine, self.registers.pc, block, index as usize, value);
        }
        self.next()
    }

    /// Produces a field of the block in operand 1. `index` is a DataLang integer.
    #[inline(always)]
    pub unsafe fn load(&mut self, index: i64) -> Outcome {
        // SAFETY: Code, Frame and Heap invariants, and the index is checked against the header.
        unsafe {
            let (block, header) = self.block(1)?;
            if (index as usize).wrapping_sub(1) < header.size() {
                return self.produce(block.field(index as usize).read());
            }
            cold_path();
            require(index == 0, Cause::BadIndex, Word::int(index))?;
            self.produce(Word::tag(header.tag()))
        }
    }

    /// The function in operand 2, if it takes the arguments as they lie.
    #[inline(always)]
    pub unsafe fn callee(&self) -> Result<(FunctionId, Callee), Trap> {
        // SAFETY: Code and Frame invariants. A function's word comes from a constant, which V2
        // keeps in range, or from the host, which looked its name up.
        unsafe {
            let word = self.get(2);
            let id = expect(word.as_function(), Cause::NotAFunction, word)?;
            let callee = *self.machine.code.functions.get_unchecked(id.index());
            require(callee.arity == self.op().operands[1], Cause::NeedsAdapting, word)?;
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
