//! Bytes in and out.

use std::io::{self, BufReader, Read, Write};

use super::{Machine, Monitor, Stop};
use crate::ir::Channel;
use crate::trap::{Cause, Trap};
use crate::word::Word;

/// What a machine keeps from call to call. The output belongs to each call.
pub struct Streams {
    pub input: BufReader<Box<dyn Read>>,
    pub errors: Box<dyn Write>,
    /// Kept for its room.
    bytes: Vec<u8>,
}

impl Default for Streams {
    fn default() -> Self {
        let input = BufReader::with_capacity(0, Box::new(io::empty()) as _);
        Streams { input, errors: Box::new(io::sink()), bytes: Vec::new() }
    }
}

impl Streams {
    /// A prompt has to be seen before the program waits for its answer.
    pub fn read(&mut self, output: &mut dyn Write) -> Result<Option<u8>, Stop> {
        if self.input.buffer().is_empty() {
            output.flush().map_err(Stop::Output)?;
        }
        self.input.by_ref().bytes().next().transpose().map_err(Stop::Input)
    }
}

impl Machine {
    /// Writes a block's fields. A tag stands for no bytes, and `()` flushes.
    ///
    /// # Safety
    /// `value` satisfies the Heap invariant, and `pc` the Code invariant.
    pub(super) unsafe fn write<M: Monitor>(
        &mut self,
        channel: Channel,
        value: Word,
        monitor: &mut M,
        output: &mut dyn Write,
    ) -> Result<(), Stop> {
        let Streams { errors, bytes, .. } = &mut self.streams;
        bytes.clear();
        if let Some(block) = value.as_block() {
            // SAFETY: Heap invariant: the block has this many fields.
            let fields =
                unsafe { std::slice::from_raw_parts(block.field(1), block.header().size()) };
            for field in fields {
                let byte = u8::try_from(field.int_value()).ok().filter(|_| field.is_int());
                bytes.push(byte.ok_or(Trap(Cause::NotAByte, *field))?);
            }
        } else if value != Word::UNIT && value.as_tag().is_none() {
            return Err(Trap(Cause::NotABlock, value).into());
        }
        if !monitor.writing(self.code.place(self.registers.pc), channel, bytes) {
            return Ok(());
        }
        let written = match channel {
            Channel::Output if value == Word::UNIT => output.flush(),
            Channel::Output => output.write_all(bytes),
            // What was written before it should be seen before it.
            Channel::Errors => output.flush().and_then(|()| errors.write_all(bytes)),
        };
        written.map_err(Stop::Output)
    }
}
