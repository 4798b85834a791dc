//! The memory that holds machine code. It is writable or executable, and never both.

use memmap2::{Mmap, MmapOptions};

use super::Entry;
use crate::region::Refused;

/// Address space only. It keeps every call within reach of a 32-bit distance.
const CAPACITY: usize = 32 << 20;
/// A cache line, so that a function's speed does not depend on what was compiled before it.
const ALIGNMENT: usize = 64;

pub struct CodeMemory {
    mapping: Mmap,
    used: usize,
}

impl CodeMemory {
    /// A system that forbids making memory executable refuses here, before anything is compiled.
    pub fn new() -> Result<CodeMemory, Refused> {
        let writable = MmapOptions::new().len(CAPACITY).no_reserve_swap().map_anon();
        let mapping = writable.and_then(|mapping| mapping.make_exec()).map_err(|_| Refused)?;
        Ok(CodeMemory { mapping, used: 0 })
    }

    /// Where the next function will start.
    pub fn next_entry(&self) -> Entry {
        Entry(self.mapping.as_ptr() as usize + self.used)
    }

    pub fn has_room_for(&self, code: &[u8]) -> bool {
        self.used + code.len() <= CAPACITY
    }

    /// After a refusal, all the code is gone.
    pub fn append(self, code: &[u8]) -> Result<CodeMemory, Refused> {
        let end = self.used + code.len();
        let mut writable = self.mapping.make_mut().map_err(|_| Refused)?;
        writable.get_mut(self.used..end).ok_or(Refused)?.copy_from_slice(code);
        let mapping = writable.make_exec().map_err(|_| Refused)?;
        Ok(CodeMemory { mapping, used: end.next_multiple_of(ALIGNMENT) })
    }
}
