//! The write barrier. A minor collection does not look at old blocks, so a store that makes one
//! point into the nursery has to be remembered. Filling a hole is such a store whenever a
//! collection fell between the hole's allocation and its filling.

use std::hint::cold_path;
use std::ops::Range;

use crate::region::Refused;
use crate::word::{BlockPtr, Word};

/// The nursery's addresses.
#[derive(Clone, Copy)]
pub struct Young {
    pub start: u64,
    pub bytes: u64,
}

impl Young {
    pub fn contains(self, block: BlockPtr) -> bool {
        block.word().0.wrapping_sub(self.start) < self.bytes
    }

    pub fn block_in(self, word: Word) -> Option<BlockPtr> {
        word.as_block().filter(|block| self.contains(*block))
    }

    /// Whether an old field has to be remembered. If its value was young, it is already.
    #[inline(always)]
    pub fn is_newly_reached(self, before: Word, after: Word) -> bool {
        self.block_in(after).is_some() && self.block_in(before).is_none()
    }
}

pub struct Barrier {
    pub young: Young,
    remembered: Vec<*mut Word>,
}

/// The remembered set has to grow before this store can be made.
pub struct Full;

impl Barrier {
    pub fn new(nursery: Range<*mut Word>) -> Barrier {
        let start = nursery.start as u64;
        Barrier {
            young: Young { start, bytes: nursery.end as u64 - start },
            remembered: Vec::new(),
        }
    }

    /// Takes every block for young, and so remembers nothing.
    pub fn disabled() -> Barrier {
        Barrier { young: Young { start: 0, bytes: u64::MAX }, remembered: Vec::new() }
    }

    /// Stores into a field. It never allocates, so that the interpreter's handlers call nothing.
    ///
    /// # Safety
    /// `block` is live, and has a field `index`.
    #[inline(always)]
    pub unsafe fn store(&mut self, block: BlockPtr, index: usize, value: Word) -> Result<(), Full> {
        let field = block.field(index);
        // SAFETY: the caller's promise and the Heap invariant make `field` an initialised word.
        let old = unsafe { &mut *field };
        if !self.young.contains(block) {
            cold_path();
            if self.young.is_newly_reached(*old, value) {
                self.remembered.spare_capacity_mut().first_mut().ok_or(Full)?.write(field);
                // SAFETY: `Vec`'s invariant: the element was initialised on the line above.
                unsafe { self.remembered.set_len(self.remembered.len() + 1) };
            }
        }
        *old = value;
        Ok(())
    }

    /// For a store that the caller makes.
    pub fn remember(&mut self, field: *mut Word) -> Result<(), Refused> {
        if self.is_full() {
            self.make_room()?;
        }
        self.remembered.push(field);
        Ok(())
    }

    /// Drops repeats before growing, or a loop that stores without allocating would fill memory.
    pub fn make_room(&mut self) -> Result<(), Refused> {
        self.remembered.sort_unstable();
        self.remembered.dedup();
        self.remembered.try_reserve(self.remembered.len().max(256)).map_err(|_| Refused)
    }

    pub fn is_full(&self) -> bool {
        self.remembered.len() == self.remembered.capacity()
    }

    /// Where native code may write further fields.
    #[cfg(native)]
    pub fn free_entries(&mut self) -> Range<*mut *mut Word> {
        let free = self.remembered.spare_capacity_mut().as_mut_ptr_range();
        free.start.cast()..free.end.cast()
    }

    /// # Safety
    /// `end` is within what `free_entries` last gave, and the entries before it have been written.
    #[cfg(native)]
    pub unsafe fn keep_entries_below(&mut self, end: *mut *mut Word) {
        // SAFETY: `Vec`'s invariant, by the caller's promise.
        unsafe { self.remembered.set_len(end.offset_from_unsigned(self.remembered.as_ptr())) };
    }

    pub fn take_remembered(&mut self) -> impl Iterator<Item = *mut Word> {
        self.remembered.drain(..)
    }
}
