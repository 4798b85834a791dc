//! The major collection: mark, then slide the survivors down.
//!
//! A bitmap has one bit for each live word, so a block's new address is the number of bits set
//! before it. No second space is needed, order and locality are kept, nothing fragments, and the
//! same pages serve again.

use std::ops::Range;

use super::Roots;
use crate::region::{Refused, words_between};
use crate::word::{BlockPtr, Word};

const CHUNK_WORDS: usize = u64::BITS as usize;

pub struct Outcome {
    pub old_top: *mut Word,
    pub stack_words: u64,
}

#[derive(Clone, Copy, Default)]
struct Chunk {
    live: u64,
    live_before: usize,
}

struct Marks {
    start: *mut Word,
    chunks: Vec<Chunk>,
}

/// If the system refuses memory for the marks, the heap is left as it was.
///
/// # Safety
/// The Heap invariant holds, and every block is in `space`.
pub unsafe fn collect(space: Range<*mut Word>, roots: &mut impl Roots) -> Result<Outcome, Refused> {
    let mut marks = Marks::new(&space)?;
    let mut pending = Vec::new();
    let mut marked = Ok(());
    let stack_words = roots.visit_all(|root| {
        if let (Some(block), Ok(())) = (root.as_block(), &marked) {
            // SAFETY: `Roots` promises the Heap invariant for each root.
            marked = unsafe { marks.mark_reachable(block, &mut pending) };
        }
    });
    marked?;
    let unmoved_end = marks.count();
    roots.visit_all(|root| *root = marks.relocated(*root, unmoved_end));
    // SAFETY: the marks cover exactly the reachable blocks, which the Heap invariant describes.
    Ok(Outcome { old_top: unsafe { marks.slide(unmoved_end) }, stack_words })
}

impl Marks {
    fn new(space: &Range<*mut Word>) -> Result<Marks, Refused> {
        // The spare chunk means that some word is always dead, which ends every search.
        let count = words_between(space.start, space.end) / CHUNK_WORDS + 1;
        let mut chunks = Vec::new();
        chunks.try_reserve_exact(count).map_err(|_| Refused)?;
        chunks.resize(count, Chunk::default());
        Ok(Marks { start: space.start, chunks })
    }

    /// # Safety
    /// `first` is live, and all that it reaches is in the marked space.
    unsafe fn mark_reachable(
        &mut self,
        first: BlockPtr,
        pending: &mut Vec<BlockPtr>,
    ) -> Result<(), Refused> {
        let mut next = Some(first);
        while let Some(block) = next.take().or_else(|| pending.pop()) {
            // SAFETY: Heap invariant: the block is reachable.
            let size = unsafe { block.header() }.size();
            if !self.mark(words_between(self.start, block.0), size + 1) {
                continue;
            }
            // The first field goes next and the last waits, so a list's elements do not pile up.
            for index in (1..=size).rev() {
                // SAFETY: Heap invariant: the block has `size` initialised fields.
                if let Some(child) = unsafe { block.field(index).read() }.as_block()
                    && let Some(waiting) = next.replace(child)
                {
                    pending.try_reserve(1).map_err(|_| Refused)?;
                    pending.push(waiting);
                }
            }
        }
        Ok(())
    }

    /// Marks a run of words, unless its first is marked already.
    #[inline(always)]
    fn mark(&mut self, first: usize, mut count: usize) -> bool {
        let (mut chunk, mut bit) = (first / CHUNK_WORDS, first % CHUNK_WORDS);
        if self.chunks[chunk].live >> bit & 1 == 1 {
            return false;
        }
        while bit + count >= CHUNK_WORDS {
            self.chunks[chunk].live |= u64::MAX << bit;
            (chunk, bit, count) = (chunk + 1, 0, count - (CHUNK_WORDS - bit));
        }
        self.chunks[chunk].live |= ((1 << count) - 1) << bit;
        true
    }

    /// Sums the marks, and gives the first dead word: blocks below it stay where they are.
    fn count(&mut self) -> *mut Word {
        let mut total = 0;
        for chunk in &mut self.chunks {
            chunk.live_before = total;
            total += chunk.live.count_ones() as usize;
        }
        let full = self.chunks.iter().take_while(|chunk| chunk.live == u64::MAX).count();
        self.start
            .wrapping_add(full * CHUNK_WORDS + self.chunks[full].live.trailing_ones() as usize)
    }

    #[inline(always)]
    fn relocated(&self, word: Word, unmoved_end: *mut Word) -> Word {
        let Some(block) = word.as_block().filter(|block| block.0 >= unmoved_end) else {
            return word;
        };
        let index = words_between(self.start, block.0);
        let chunk = self.chunks[index / CHUNK_WORDS];
        // Long-lived data lies in full chunks, where there is nothing to count.
        let within = match chunk.live {
            u64::MAX => index % CHUNK_WORDS,
            live => (live & ((1 << (index % CHUNK_WORDS)) - 1)).count_ones() as usize,
        };
        BlockPtr(self.start.wrapping_add(chunk.live_before + within)).word()
    }

    /// Moves every live word down, relocating it on the way, and gives the new top. A header
    /// never looks like a block, so words can be handled alike.
    ///
    /// # Safety
    /// Every marked word is in the space and belongs to a reachable block.
    unsafe fn slide(&self, unmoved_end: *mut Word) -> *mut Word {
        let mut top = self.start;
        for (index, chunk) in self.chunks.iter().enumerate() {
            let words = self.start.wrapping_add(index * CHUNK_WORDS);
            let mut live = chunk.live;
            while live != 0 {
                // SAFETY: the word is marked, and `top` never passes it. The Heap invariant puts
                // its target among the marked blocks.
                unsafe {
                    top.write(
                        self.relocated(
                            words.add(live.trailing_zeros() as usize).read(),
                            unmoved_end,
                        ),
                    );
                    top = top.add(1);
                }
                live &= live - 1;
            }
        }
        top
    }
}
