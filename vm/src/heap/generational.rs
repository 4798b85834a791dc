//! The two generations, and when each is collected.

use std::ops::Range;
use std::time::Instant;

use super::shrink::Usage;
use super::{Barrier, Exhausted, Roots, major, minor, verify};
use crate::config::Config;
use crate::region::{Refused, Region, words_between};
use crate::stats::Stats;
use crate::word::{WORD, Word};

pub struct Generational {
    nursery: Region,
    old: Region,
    /// The old space is full of blocks up to here.
    old_top: *mut Word,
    /// The most words that the old space may hold between collections. It is one nursery short of
    /// the region, so a minor collection always has room.
    max_old_words: usize,
    /// What running out of those means: the region may be smaller than was asked for.
    when_full: Exhausted,
    /// The size of the old space past which it is collected.
    threshold_words: usize,
    usage: Usage,
    verify: bool,
}

impl Generational {
    pub fn new(config: &Config, largest_block: usize) -> Result<Self, Refused> {
        let nursery_bytes =
            (config.nursery.min(config.heap_limit / 2) as usize).max(largest_block * WORD);
        let nursery = Region::exactly(nursery_bytes)?;
        let wanted = config.heap_limit.max(nursery_bytes as u64);
        let old = Region::up_to(wanted)?;
        let max_old_words = old.bytes().checked_sub(nursery.bytes()).ok_or(Refused)? / WORD;
        let granted = wanted - (old.bytes() as u64) < WORD as u64;
        Ok(Generational {
            old_top: old.start(),
            max_old_words,
            when_full: if granted { Exhausted::Limit } else { Exhausted::System },
            threshold_words: max_old_words.min(nursery.bytes() / WORD / 2),
            usage: Usage::new(),
            verify: config.verify_heap,
            nursery,
            old,
        })
    }

    pub fn nursery(&self) -> Range<*mut Word> {
        self.nursery.start()..self.nursery.end()
    }

    fn old_words(&self) -> usize {
        words_between(self.old.start(), self.old_top)
    }

    pub fn major_is_due(&self, extra_words: usize) -> bool {
        self.old_words() + extra_words > self.threshold_words
    }

    /// The whole nursery, emptied first if it is `in_use`. A block that is larger than the nursery,
    /// as the tuple of a host's arguments can be, gets just its own room, in the old space.
    pub fn fresh_room(
        &mut self,
        in_use: bool,
        words: usize,
        barrier: &mut Barrier,
        roots: &mut impl Roots,
        stats: &mut Stats,
    ) -> Result<Range<*mut Word>, Exhausted> {
        if words * WORD > self.nursery.bytes() {
            // After this, none of its fields can be young, which keeps the Barrier invariant.
            self.collect(in_use, words, barrier, roots, stats)?;
            return Ok(self.extend_old(words)..self.old_top);
        }
        if in_use || self.major_is_due(0) {
            self.collect(in_use, 0, barrier, roots, stats)?;
        }
        Ok(self.nursery())
    }

    /// Empties the nursery, and leaves the old space room for `extra_words`.
    pub fn collect(
        &mut self,
        nursery_in_use: bool,
        extra_words: usize,
        barrier: &mut Barrier,
        roots: &mut impl Roots,
        stats: &mut Stats,
    ) -> Result<(), Exhausted> {
        let started = Instant::now();
        if nursery_in_use {
            // SAFETY: the nursery is handed out only while the old space is within `max_old_words`,
            // so it all fits above `old_top`. The rest is the Heap and Barrier invariants.
            let outcome = unsafe { minor::collect(self.old_top, barrier, roots) };
            stats.minor_collections += 1;
            stats.promoted_words += words_between(self.old_top, outcome.old_top) as u64;
            stats.stack_words_scanned += outcome.stack_words;
            self.old_top = outcome.old_top;
            self.usage.note_allocation(self.nursery.bytes() / WORD);
            self.usage.note_old_space(self.old_words());
        }
        let period_is_over = self.usage.period_is_over();
        let mut result = Ok(());
        if self.major_is_due(extra_words) {
            result = self.collect_old(extra_words, roots, stats);
        } else if self.usage.wants_a_look() {
            // The program needs no room, so it goes on even if this fails.
            _ = self.collect_old(extra_words, roots, stats);
            self.usage.note_look(self.old_words());
        }
        if period_is_over {
            self.shrink();
        }
        stats.record_pause(started.elapsed());
        if self.verify {
            // SAFETY: Heap invariant: every word below `old_top` has been written.
            verify::check(
                unsafe { std::slice::from_raw_parts(self.old.start(), self.old_words()) },
                roots,
            );
        }
        result
    }

    fn collect_old(
        &mut self,
        extra_words: usize,
        roots: &mut impl Roots,
        stats: &mut Stats,
    ) -> Result<(), Exhausted> {
        stats.major_collections += 1;
        self.usage.note_major();
        // SAFETY: Heap invariant, and the nursery is empty, so every block is in this range.
        let outcome = unsafe { major::collect(self.old.start()..self.old_top, roots) }?;
        self.old_top = outcome.old_top;
        // The next collection waits until it has been paid for by as much promotion as it is work.
        let needed = self.old_words() + extra_words;
        let allowance = needed + outcome.root_words as usize / 2 + self.nursery.bytes() / WORD / 2;
        self.threshold_words = self.max_old_words.min(needed + allowance);
        let is_cramped = needed + allowance / 4 > self.max_old_words;
        if is_cramped && matches!(self.when_full, Exhausted::Limit) {
            stats.cramped_collections += 1;
        }
        if needed > self.max_old_words { Err(self.when_full) } else { Ok(()) }
    }

    pub fn extend_old(&mut self, words: usize) -> *mut Word {
        assert!(self.old_words() + words <= self.max_old_words, "a collection made room first");
        let start = self.old_top;
        self.old_top = start.wrapping_add(words);
        self.usage.note_old_space(self.old_words());
        start
    }

    pub fn is_large(&self) -> bool {
        self.usage.is_large()
    }

    /// For when no root is left. That ends a period, since the host may allocate no more for long.
    pub fn empty_old(&mut self) {
        self.old_top = self.old.start();
        self.shrink();
    }

    fn shrink(&mut self) {
        if let Some(words) = self.usage.end_period(self.old_words()) {
            // SAFETY: `words` covers the old space, and what lies above it is written before it is
            // read: by a minor collection, or by the user of `extend_old`.
            unsafe { self.old.release_beyond(words) };
            self.threshold_words =
                self.threshold_words.min(2 * words + self.nursery.bytes() / WORD);
        }
    }
}
