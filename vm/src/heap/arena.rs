//! A heap that never collects.

use std::alloc::Layout;
use std::ops::Range;

use bumpalo::Bump;

use super::Exhausted;
use crate::word::{WORD, Word};

const CHUNK_WORDS: usize = 32 << 10;

pub struct Arena {
    bump: Bump,
    limit_words: usize,
    used_words: usize,
}

impl Arena {
    pub fn new(limit: u64) -> Arena {
        Arena { bump: Bump::new(), limit_words: limit as usize / WORD, used_words: 0 }
    }

    /// Room for `words`, and for many more if the limit allows.
    pub fn chunk(&mut self, words: usize) -> Result<Range<*mut Word>, Exhausted> {
        let words = CHUNK_WORDS.min(self.limit_words - self.used_words).max(words);
        let start = self.exactly(words)?;
        Ok(start..start.wrapping_add(words))
    }

    pub fn exactly(&mut self, words: usize) -> Result<*mut Word, Exhausted> {
        if words > self.limit_words - self.used_words {
            return Err(Exhausted::Limit);
        }
        let layout = Layout::array::<Word>(words).map_err(|_| Exhausted::System)?;
        let start = self.bump.try_alloc_layout(layout).map_err(|_| Exhausted::System)?;
        self.used_words += words;
        Ok(start.as_ptr().cast())
    }

    pub fn reset(&mut self) {
        self.bump.reset();
        self.used_words = 0;
    }
}
