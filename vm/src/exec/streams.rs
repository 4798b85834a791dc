//! Bytes out.

use std::io::Write;

use super::{Machine, Monitor, Stop};
use crate::bytes;
use crate::ir::Channel;
use crate::word::Word;

impl Machine {
    /// Writes a value's bytes. `()` flushes.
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
        let one_byte;
        let bytes = match value {
            Word::UNIT => Default::default(),
            // `bytes::of` would allocate for each character.
            _ if value.is_character() => {
                one_byte = [bytes::require_byte(Word::int(value.code()))?];
                one_byte[..].into()
            }
            // SAFETY: Heap invariant, and nothing here stores or collects.
            _ => unsafe { bytes::of(value) }?,
        };
        if !monitor.writing(self.code.place(self.registers.pc), channel, &bytes) {
            return Ok(());
        }
        let written = match channel {
            Channel::Output if value == Word::UNIT => output.flush(),
            Channel::Output => output.write_all(&bytes),
            // What was written before it should be seen before it.
            Channel::Errors => output.flush().and_then(|()| self.errors.write_all(&bytes)),
        };
        written.map_err(Stop::Output)
    }
}
