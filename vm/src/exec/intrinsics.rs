//! Carries out an intrinsic: takes its operands off the heap, and puts its result there.

use std::io::Write;

use datalang_bytecode::internal::{Intrinsic, MAX_BYTES, MAX_MADE_FIELDS, Sort, Tag};

use super::roots::Top;
use super::{Machine, Monitor, Stop, steps};
use crate::heap::Exhausted;
use crate::intrinsic::{Datum, Fault, System, compute};
use crate::ir::IntrinsicCall;
use crate::trap::{Cause, Registers, Trap, expect, require};
use crate::word::{BlockPtr, Header, Word, bits_in};
use crate::{bytes, fields};

/// # Safety
/// As for [`bytes::of`].
unsafe fn operand<'a>(word: Word, sort: Sort) -> Result<Datum<'a>, Trap> {
    // SAFETY: Heap invariant.
    unsafe {
        Ok(match sort {
            Sort::Any => Datum::Unit,
            Sort::Tag => expect(word.as_tag(), Cause::NotATag, word).map(|_| Datum::Unit)?,
            Sort::Int => require(word.is_int(), Cause::NotAnInteger, word)
                .map(|()| Datum::Int(word.int_value()))?,
            Sort::Bytes => Datum::Bytes(bytes::of(word)?),
            Sort::Float => Datum::Float(expect(word.as_float(), Cause::NotAFloat, word)?),
        })
    }
}

#[allow(clippy::missing_safety_doc, reason = "all need the Code, Frame and Heap invariants")]
impl Machine {
    /// `pc` is on a step that starts with an [`IntrinsicCall`].
    pub(super) unsafe fn intrinsic<M: Monitor>(
        &mut self,
        monitor: &mut M,
        output: &mut dyn Write,
    ) -> Result<(), Stop> {
        let Registers { pc, frame, .. } = self.registers;
        // SAFETY: the invariants, from our caller. No operand is used after a store or an allocation.
        unsafe {
            let &IntrinsicCall { intrinsic, to, operands } = pc.operands();
            let words = operands.map(|slot| frame.slot(slot.0).read());
            let mut data = [const { Datum::Unit }; Intrinsic::MAX_OPERANDS];
            for (index, sort) in intrinsic.operands().iter().enumerate() {
                data[index] = operand(words[index], *sort)?;
            }
            let [first, second, third, ..] = words;
            let tag = first
                .as_tag()
                .or_else(|| Some(self.symbols.header_of(first)?.tag()))
                .unwrap_or(Tag::PAIR);
            let result = match intrinsic {
                Intrinsic::MakeBytes => self.make_bytes(tag, second.int_value(), &[], monitor)?,
                Intrinsic::LoadByte => bytes::load(first, second.int_value())?,
                Intrinsic::StoreByte => {
                    let byte = third.int_value() as u8;
                    bytes::store(first, second.int_value(), byte)?;
                    let block = BlockPtr(first.0 as *mut Word);
                    monitor.stored(
                        self,
                        pc,
                        block,
                        second.int_value() as usize + 1,
                        Word::int(byte.into()),
                    );
                    Word::UNIT
                }
                Intrinsic::CopyBytes => bytes::copy(words).map(|()| Word::UNIT)?,
                Intrinsic::CopyFields => self.copy_fields(words, monitor).map(|()| Word::UNIT)?,
                _ => {
                    let result = self.compute(intrinsic, &data[..intrinsic.arity()], output)?;
                    self.value_of(result, tag, monitor)?
                }
            };
            self.produce(to, result);
        }
        Ok(())
    }

    unsafe fn copy_fields<M: Monitor>(
        &mut self,
        operands: [Word; 5],
        monitor: &mut M,
    ) -> Result<(), Stop> {
        // SAFETY: the invariants, from our caller, and nothing here collects.
        unsafe {
            let Some(copying) = fields::copying(operands)? else { return Ok(()) };
            for field in copying.to_remember(self.heap.barrier.young) {
                self.heap.barrier.remember(field).map_err(Exhausted::from)?;
            }
            copying.carry_out();
            for index in copying.first..copying.first + copying.count {
                let value = copying.target.field(index).read();
                monitor.stored(self, self.registers.pc, copying.target, index, value);
            }
        }
        Ok(())
    }

    /// `pc` is on a `Read`.
    pub(super) unsafe fn read<M: Monitor>(
        &mut self,
        monitor: &mut M,
        output: &mut dyn Write,
    ) -> Result<(), Stop> {
        let byte = self.compute(Intrinsic::ReadByte, &[Datum::Int(System::INPUT)], output)?;
        // SAFETY: the invariants, from our caller.
        unsafe {
            let byte = self.value_of(byte, Tag::PAIR, monitor)?;
            self.produce(self.registers.pc.operands::<steps::Read>().to, byte);
        }
        Ok(())
    }

    /// `pc` is on a `Pack`.
    pub(super) unsafe fn pack<M: Monitor>(&mut self, monitor: &mut M) -> Result<(), Stop> {
        let Registers { pc, frame, .. } = self.registers;
        // SAFETY: the invariants, from our caller: by V3 the slots are in the frame, and written.
        unsafe {
            let &steps::Pack { to, tag, first, count } = pc.operands();
            let fields = std::slice::from_raw_parts(frame.slot(first.0), count as usize);
            let block = match *fields {
                [high, low] if self.symbols.small_floats() == Some(tag) => {
                    let culprit = if high.is_int() { low } else { high };
                    let bits = expect(bits_in([high, low]), Cause::NotAnInteger, culprit)?;
                    self.make_float(tag, bits, monitor)?
                }
                _ => {
                    let bytes = fields.iter().copied().map(bytes::require_byte);
                    let bytes: Vec<_> = bytes.collect::<Result<_, _>>()?;
                    self.make_bytes(tag, count.into(), &bytes, monitor)?
                }
            };
            self.produce(to, block);
        }
        Ok(())
    }

    fn compute(
        &mut self,
        intrinsic: Intrinsic,
        operands: &[Datum],
        output: &mut dyn Write,
    ) -> Result<Datum<'static>, Stop> {
        // A prompt has to be seen before the program waits for its answer.
        if self.system.may_wait(intrinsic, operands) {
            output.flush().map_err(Stop::Output)?;
        }
        compute(intrinsic, operands, &mut self.system).map_err(|fault| match fault {
            Fault::OutOfRange(value) => Trap(Cause::OutOfRange, Word::int(value)).into(),
            Fault::Input(cause) => Stop::Input(cause),
        })
    }

    unsafe fn value_of<M: Monitor>(
        &mut self,
        datum: Datum,
        tag: Tag,
        monitor: &mut M,
    ) -> Result<Word, Stop> {
        // SAFETY: the invariants, from our caller.
        unsafe {
            Ok(match datum {
                Datum::Unit => Word::UNIT,
                Datum::Bool(value) => Word::bool(value),
                Datum::Int(value) => Word::int(value),
                Datum::Bytes(bytes) => self.make_bytes(tag, bytes.len() as i64, &bytes, monitor)?,
                Datum::Float(value) => self.make_float(tag, value.to_bits(), monitor)?,
            })
        }
    }

    unsafe fn make_float<M: Monitor>(
        &mut self,
        tag: Tag,
        bits: u64,
        monitor: &mut M,
    ) -> Result<Word, Stop> {
        if let Some(word) = self.symbols.float_as_word(tag, bits) {
            return Ok(word);
        }
        let Registers { pc, frame, .. } = self.registers;
        // SAFETY: the invariants, from our caller, and both fields are written.
        unsafe {
            let block = self.allocate(Header::new(tag, 2), Top::Allocating(frame, pc))?;
            block.fill_float(bits);
            monitor.allocated(self, pc, block);
            Ok(block.word())
        }
    }

    /// `start` is no longer than `length`, and zeros follow it. No bytes at all are the tag alone.
    unsafe fn make_bytes<M: Monitor>(
        &mut self,
        tag: Tag,
        length: i64,
        start: &[u8],
        monitor: &mut M,
    ) -> Result<Word, Stop> {
        let is_packed = self.symbols.packing.is_some_and(|packing| packing.string == tag);
        let most = if is_packed { MAX_BYTES } else { MAX_MADE_FIELDS };
        let allowed = u32::try_from(length).ok().filter(|length| *length <= most);
        let length = expect(allowed, Cause::OutOfRange, Word::int(length))?;
        if length == 0 {
            return Ok(Word::tag(tag));
        }
        let header = if is_packed { Header::packed(length) } else { Header::new(tag, length) };
        let Registers { pc, frame, .. } = self.registers;
        // SAFETY: the invariants, from our caller, and all the block's words are written.
        unsafe {
            let block = self.allocate(header, Top::Allocating(frame, pc))?;
            if is_packed {
                block.fill_packed(start);
            } else {
                let fields = start.iter().copied().chain(std::iter::repeat(0));
                for (index, byte) in (1..header.words()).zip(fields) {
                    block.field(index).write(Word::int(byte.into()));
                }
            }
            monitor.allocated(self, pc, block);
            Ok(block.word())
        }
    }
}
