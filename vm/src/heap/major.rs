//! The major collection: mark, then slide the survivors down.
//!
//! A bitmap has one bit for each live word, so a block's new address is the number of bits set
//! before it. No second space is needed, order and locality are kept, nothing fragments, and the
//! same pages serve again.

use std::ops::Range;

use super::Roots;
use super::pending::Pending;
use crate::region::{Refused, prefetch_beyond, words_between};
use crate::word::{BlockPtr, Word};

const CHUNK_WORDS: usize = u64::BITS as usize;

const NEAR_BYTES: u64 = 4096;

pub struct Outcome {
    pub old_top: *mut Word,
    pub root_words: u64,
}

#[derive(Clone, Copy, Default)]
struct Chunk {
    live: u64,
    live_before: usize,
}

struct Marks {
    start: *mut Word,
    chunks: Vec<Chunk>,
    /// For each chunk, the live words that hold bytes. It is empty until there is one.
    packed: Vec<u64>,
}

/// If the system refuses memory for the marks, the heap is left as it was.
///
/// # Safety
/// The Heap invariant holds, and every block is in `space`.
pub unsafe fn collect(space: Range<*mut Word>, roots: &mut impl Roots) -> Result<Outcome, Refused> {
    let mut marks = Marks::new(&space)?;
    let mut pending = Pending::default();
    let mut marked = Ok(());
    let root_words = roots.visit_all(|root| {
        if let (Some(block), Ok(())) = (root.as_block(), &marked) {
            // SAFETY: `Roots` promises the Heap invariant for each root.
            marked = unsafe { marks.mark_reachable(block, &mut pending) };
        }
    });
    marked?;
    let unmoved_end = marks.count();
    roots.visit_all(|root| *root = marks.relocated(*root, unmoved_end));
    // SAFETY: the marks cover exactly the reachable blocks, which the Heap invariant describes.
    Ok(Outcome { old_top: unsafe { marks.slide(unmoved_end) }, root_words })
}

/// Gives the bits that a run of words has in each chunk.
#[inline(always)]
fn for_each_chunk(first: usize, mut count: usize, mut visit: impl FnMut(usize, u64)) {
    let (mut chunk, mut bit) = (first / CHUNK_WORDS, first % CHUNK_WORDS);
    while bit + count >= CHUNK_WORDS {
        visit(chunk, u64::MAX << bit);
        (chunk, bit, count) = (chunk + 1, 0, count - (CHUNK_WORDS - bit));
    }
    visit(chunk, ((1 << count) - 1) << bit);
}

#[inline(always)]
fn for_each_bit(mut bits: u64, mut visit: impl FnMut(usize)) {
    while bits != 0 {
        visit(bits.trailing_zeros() as usize);
        bits &= bits - 1;
    }
}

#[inline(always)]
fn mark(chunks: &mut [Chunk], first: usize, count: usize) {
    for_each_chunk(first, count, |chunk, bits| chunks[chunk].live |= bits);
}

/// The processor has probably fetched such a block already.
#[inline(always)]
fn is_near(block: BlockPtr, next: BlockPtr) -> bool {
    block.word().0.abs_diff(next.word().0) < NEAR_BYTES
}

#[cold]
#[inline(never)]
fn mark_packed(
    packed: &mut Vec<u64>,
    chunks: usize,
    first: usize,
    count: usize,
) -> Result<(), Refused> {
    packed.try_reserve_exact(chunks - packed.len()).map_err(|_| Refused)?;
    packed.resize(chunks, 0);
    for_each_chunk(first, count, |chunk, bits| packed[chunk] |= bits);
    Ok(())
}

impl Marks {
    fn new(space: &Range<*mut Word>) -> Result<Marks, Refused> {
        // The spare chunk means that some word is always dead, which ends every search.
        let count = words_between(space.start, space.end) / CHUNK_WORDS + 1;
        let mut chunks = Vec::new();
        chunks.try_reserve_exact(count).map_err(|_| Refused)?;
        chunks.resize(count, Chunk::default());
        Ok(Marks { start: space.start, chunks, packed: Vec::new() })
    }

    /// # Safety
    /// `first` is live, and all that it reaches is in the marked space.
    unsafe fn mark_reachable(
        &mut self,
        first: BlockPtr,
        pending: &mut Pending,
    ) -> Result<(), Refused> {
        let (start, chunks) = (self.start, &mut self.chunks[..]);
        let mut block = first;
        loop {
            let position = words_between(start, block.0);
            if chunks[position / CHUNK_WORDS].live >> (position % CHUNK_WORDS) & 1 == 0 {
                prefetch_beyond(block.0);
                // SAFETY: Heap invariant: the block is reachable, and each index is within its size.
                let (header, child) =
                    unsafe { (block.header(), |index| block.field(index).read().as_block()) };
                // The first field goes next and the last waits, so a list's elements do not pile up.
                if header.size() == 2 {
                    // With the size predicted, finding a list's next cell takes one load and not two.
                    mark(chunks, position, 3);
                    let (head, tail) = (child(1), child(2));
                    if let Some(next) = head.or(tail) {
                        head.and(tail).map_or(Ok(()), |tail| pending.push(tail))?;
                        if is_near(block, next) {
                            block = next;
                            continue;
                        }
                        pending.push(next)?;
                    }
                } else if header.is_packed() {
                    mark(chunks, position, header.words());
                    mark_packed(&mut self.packed, chunks.len(), position, header.words())?;
                } else {
                    mark(chunks, position, header.size() + 1);
                    (1..header.size() + 1)
                        .rev()
                        .filter_map(child)
                        .try_for_each(|child| pending.push(child))?;
                }
            }
            let Some(waiting) = pending.pop() else { return Ok(()) };
            block = waiting;
        }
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
    /// never looks like a block, so all words but those of packed blocks can be handled alike.
    ///
    /// # Safety
    /// Every marked word is in the space and belongs to a reachable block.
    unsafe fn slide(&self, unmoved_end: *mut Word) -> *mut Word {
        let mut top = self.start;
        for (index, chunk) in self.chunks.iter().enumerate() {
            let words = self.start.wrapping_add(index * CHUNK_WORDS);
            let packed = self.packed.get(index).copied().unwrap_or(0);
            let mut keep = |offset: usize, is_packed: bool| {
                // SAFETY: the word is marked, and `top` never passes it. The Heap invariant puts
                // its target among the marked blocks.
                unsafe {
                    let (source, word) = (words.add(offset), words.add(offset).read());
                    let relocated =
                        if is_packed { word } else { self.relocated(word, unmoved_end) };
                    // Most old data stays as it is, and is cheaper to leave unwritten.
                    if top != source || relocated != word {
                        top.write(relocated);
                    }
                    top = top.add(1);
                }
            };
            if packed != 0 {
                for_each_bit(chunk.live, |offset| keep(offset, packed >> offset & 1 == 1));
            } else if chunk.live == u64::MAX {
                for line in (0..CHUNK_WORDS).step_by(8) {
                    prefetch_beyond(words.wrapping_add(line));
                    (line..line + 8).for_each(|offset| keep(offset, false));
                }
            } else {
                for_each_bit(chunk.live, |offset| keep(offset, false));
            }
        }
        top
    }
}
