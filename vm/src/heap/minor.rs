//! The minor collection: Cheney's copy, from the nursery to the top of the old space. The copies
//! are their own work queue, so nothing recurses and a list arrives in order.

use super::barrier::Young;
use super::{Barrier, Roots};
use crate::region::prefetch_beyond;
use crate::word::{BlockPtr, Word};

pub struct Outcome {
    pub old_top: *mut Word,
    pub stack_words: u64,
}

/// # Safety
/// The Heap and Barrier invariants hold, and there is room for the whole nursery at `old_top`.
pub unsafe fn collect(
    old_top: *mut Word,
    barrier: &mut Barrier,
    roots: &mut impl Roots,
) -> Outcome {
    let young = barrier.young;
    let mut top = old_top;
    // SAFETY: `Roots` promises the Heap invariant for each root.
    let stack_words = roots.visit_young(|root| unsafe { promote(root, young, &mut top) });
    for field in barrier.take_remembered() {
        // SAFETY: old blocks have not moved since the field was remembered. Even if its block has
        // died, the field holds what the Heap invariant allowed when it was stored.
        unsafe { promote(field, young, &mut top) };
    }
    // SAFETY: as above, and the words from `old_top` to `top` are whole copies.
    Outcome { old_top: unsafe { promote_reachable(old_top, top, young) }, stack_words }
}

/// Promotes all that the copies from `scan` to `top` reach, and gives the new top.
///
/// # Safety
/// As for [`collect`], and the range holds whole blocks.
#[inline(never)]
unsafe fn promote_reachable(mut scan: *mut Word, mut top: *mut Word, young: Young) -> *mut Word {
    // A header never looks like a block, so there is no need to know where each block starts.
    while scan < top {
        // SAFETY: `scan` is below `top`, and the Heap invariant held for the fields' originals.
        unsafe {
            promote(scan, young, &mut top);
            scan = scan.add(1);
        }
    }
    top
}

/// Makes a word that points into the nursery point at the block's copy.
///
/// # Safety
/// `word` is a header or satisfies the Heap invariant, and `top` has room for the block.
#[inline(always)]
unsafe fn promote(word: *mut Word, young: Young, top: &mut *mut Word) {
    // SAFETY: by the Heap invariant a young block has its header and fields, until the line below
    // replaces the header by the copy's address. Each block is copied once, so the copies fit.
    unsafe {
        let Some(block) = young.block_in(word.read()) else { return };
        let header = block.header();
        if let Some(copy) = Word(header.0).as_block() {
            return word.write(copy.word());
        }
        let copy = BlockPtr(*top);
        prefetch_beyond(copy.0);
        match header.size() {
            2 => copy.0.copy_from_nonoverlapping(block.0, 3),
            3 => copy.0.copy_from_nonoverlapping(block.0, 4),
            4 => copy.0.copy_from_nonoverlapping(block.0, 5),
            size => copy.0.copy_from_nonoverlapping(block.0, size + 1),
        }
        *top = top.add(header.size() + 1);
        block.0.write(copy.word());
        word.write(copy.word());
    }
}
