//! The heap: a bump-allocated nursery before a compacted old space, or an arena.
//!
//! The allocation pointer itself lives in a register of the interpreter. It bumps up to
//! [`Heap::allocation_end`], and then asks for [`Heap::make_room`].

mod arena;
mod barrier;
mod generational;
mod handles;
mod major;
mod minor;
mod pending;
mod shrink;
mod verify;

use arena::Arena;
pub use barrier::{Barrier, Young};
use generational::Generational;
pub use handles::{Handles, Held};

use crate::config::{Config, HeapKind};
use crate::region::Refused;
use crate::stats::Stats;
use crate::word::Word;

/// Why there is no room.
#[derive(Clone, Copy, Debug)]
pub enum Exhausted {
    Limit,
    System,
}

impl From<Refused> for Exhausted {
    fn from(_: Refused) -> Self {
        Exhausted::System
    }
}

/// The words outside the heap that keep blocks alive.
///
/// # Safety
/// Each method visits every root that it describes exactly once, and each of those words satisfies
/// the Heap invariant.
pub unsafe trait Roots {
    /// At least the roots that may point into the nursery. Gives the words of stack that it walked.
    fn visit_young(&mut self, visit: impl FnMut(&mut Word)) -> u64;
    /// All the roots. Gives the words of stack and the handles that it walked.
    fn visit_all(&mut self, visit: impl FnMut(&mut Word)) -> u64;
}

pub struct Heap {
    pub allocation_end: *mut Word,
    pub barrier: Barrier,
    space: Space,
}

enum Space {
    Generational(Generational),
    Arena(Arena),
}

impl Heap {
    /// Starts with no room at all, so the allocation pointer starts at `allocation_end`. The nursery
    /// will hold a block of `largest_block` words, however small it was asked to be.
    pub fn new(config: &Config, largest_block: usize) -> Result<Heap, Refused> {
        let (barrier, space) = match config.heap {
            HeapKind::Generational => {
                let space = Generational::new(config, largest_block)?;
                (Barrier::new(space.nursery()), Space::Generational(space))
            }
            HeapKind::Arena => (Barrier::disabled(), Space::Arena(Arena::new(config.heap_limit))),
        };
        Ok(Heap { allocation_end: std::ptr::null_mut(), barrier, space })
    }

    /// Gives the allocation pointer room for at least `words`, which must be filled next. After a
    /// failure it has none, and the heap is still sound.
    pub fn make_room(
        &mut self,
        pointer: &mut *mut Word,
        words: usize,
        roots: &mut impl Roots,
        stats: &mut Stats,
    ) -> Result<(), Exhausted> {
        let in_use = self.close(pointer);
        let room = match &mut self.space {
            Space::Generational(space) => {
                space.fresh_room(in_use, words, &mut self.barrier, roots, stats)?
            }
            Space::Arena(arena) => arena.chunk(words)?,
        };
        (*pointer, self.allocation_end) = (room.start, room.end);
        Ok(())
    }

    /// Room for the host to build blocks that point only at each other. It must fill all of it
    /// before anything else uses the heap.
    pub fn room_for_host(
        &mut self,
        pointer: &mut *mut Word,
        words: usize,
        roots: &mut impl Roots,
        stats: &mut Stats,
    ) -> Result<*mut Word, Exhausted> {
        if matches!(&self.space, Space::Generational(space) if space.major_is_due(words)) {
            let in_use = self.close(pointer);
            if let Space::Generational(space) = &mut self.space {
                space.collect(in_use, words, &mut self.barrier, roots, stats)?;
            }
        }
        match &mut self.space {
            Space::Generational(space) => Ok(space.extend_old(words)),
            Space::Arena(arena) => arena.exactly(words),
        }
    }

    /// Lets an arena start again, and a large old space too.
    ///
    /// # Safety
    /// No root exists, so no block will be used again.
    pub unsafe fn forget_everything(&mut self, pointer: &mut *mut Word) {
        match &mut self.space {
            Space::Arena(arena) => arena.reset(),
            Space::Generational(space) if space.is_large() => {
                self.barrier.take_remembered().for_each(drop);
                space.empty_old();
            }
            Space::Generational(_) => return,
        }
        self.close(pointer);
    }

    /// Takes the allocation pointer's room away, and tells whether it had been given any.
    fn close(&mut self, pointer: &mut *mut Word) -> bool {
        *pointer = std::ptr::null_mut();
        !std::mem::take(&mut self.allocation_end).is_null()
    }
}
