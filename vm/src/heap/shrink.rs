//! When the old space gives pages back to the system.
//!
//! Touching a page again costs more than filling it, and most programs soon need again what they
//! needed once. So only pages that stayed unused for a whole *period* go back. A period lasts until
//! the program has allocated several times their size, which makes a wrong guess cheap.

use crate::word::WORD;

/// A smaller old space is not worth shrinking.
const MIN_WORDS: usize = (32 << 20) / WORD;
/// A period's allocation, in multiples of the pages in use.
const FIRST_PATIENCE: usize = 4;
const LAST_PATIENCE: usize = 64;

pub struct Usage {
    /// The part of the old space that has pages.
    touched_words: usize,
    patience: usize,
    period: Period,
}

#[derive(Default)]
struct Period {
    allocated_words: usize,
    peak_words: usize,
    had_major: bool,
}

impl Usage {
    pub fn new() -> Usage {
        Usage { touched_words: 0, patience: FIRST_PATIENCE, period: Period::default() }
    }

    pub fn note_old_space(&mut self, words: usize) {
        self.touched_words = self.touched_words.max(words);
        self.period.peak_words = self.period.peak_words.max(words);
    }

    pub fn note_allocation(&mut self, words: usize) {
        self.period.allocated_words += words;
    }

    pub fn note_major(&mut self) {
        self.period.had_major = true;
    }

    pub fn is_large(&self) -> bool {
        self.touched_words > MIN_WORDS
    }

    pub fn period_is_over(&self) -> bool {
        self.is_large() && self.period.allocated_words > self.patience * self.touched_words
    }

    /// A program that promotes nothing never has a major collection, so its old data could be dead
    /// without anyone knowing.
    pub fn wants_a_look(&self) -> bool {
        self.period_is_over() && !self.period.had_major
    }

    /// Such a look found this much alive. Data that stays is looked at less and less often.
    pub fn note_look(&mut self, live_words: usize) {
        self.period.peak_words = live_words;
        self.patience = LAST_PATIENCE.min(4 * self.patience);
    }

    /// Starts a new period. Gives the words to keep, if the rest is worth giving back.
    pub fn end_period(&mut self, old_words: usize) -> Option<usize> {
        let needed = self.period.peak_words.max(old_words);
        self.period = Period { peak_words: old_words, ..Period::default() };
        if 2 * needed > self.touched_words {
            return None;
        }
        (self.touched_words, self.patience) = (needed, FIRST_PATIENCE);
        Some(needed)
    }
}
