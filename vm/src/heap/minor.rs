//! The minor collection: Cheney's copy, from the nursery to the top of the old space. The copies
//! are their own work queue, so nothing recurses and a list arrives in order.

use super::barrier::Young;
use super::{Barrier, Roots};
use crate::region::prefetch_beyond;
use crate::word::{BlockPtr, Header, Word};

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
    let (mut top, mut has_bytes) = (old_top, false);
    // SAFETY: `Roots` promises the Heap invariant for each root.
    let stack_words =
        roots.visit_young(|root| has_bytes |= unsafe { promote(root, young, &mut top) });
    for field in barrier.take_remembered() {
        // SAFETY: old blocks have not moved since the field was remembered. Even if its block has
        // died, the field holds what the Heap invariant allowed when it was stored.
        has_bytes |= unsafe { promote(field, young, &mut top) };
    }
    let scan = if has_bytes { promote_reachable_past_bytes } else { promote_reachable };
    // SAFETY: as above, and the words from `old_top` to `top` are whole copies.
    Outcome { old_top: unsafe { scan(old_top, top, young) }, stack_words }
}

/// Promotes all that the copies from `scan` to `top` reach, and gives the new top.
///
/// # Safety
/// As for [`collect`], and the range holds headers and fields, but no bytes.
#[inline(never)]
unsafe fn promote_reachable(mut scan: *mut Word, mut top: *mut Word, young: Young) -> *mut Word {
    // A header never looks like a block, so there is no need to know where each block starts.
    while scan < top {
        // SAFETY: `scan` is below `top`, and the Heap invariant held for the fields' originals.
        unsafe {
            if promote(scan, young, &mut top) {
                return promote_reachable_past_bytes(scan.add(1), top, young);
            }
            scan = scan.add(1);
        }
    }
    top
}

/// The same, once a packed block has been copied. Its bytes may look like blocks, but no other word
/// looks like its header. The test for that adds a sixth to the work, so most collections go without.
///
/// # Safety
/// As for [`collect`], and `scan` is not among the bytes of a packed block.
#[inline(never)]
unsafe fn promote_reachable_past_bytes(
    mut scan: *mut Word,
    mut top: *mut Word,
    young: Young,
) -> *mut Word {
    while scan < top {
        // SAFETY: as in `promote_reachable`, and a packed block was copied whole.
        unsafe {
            let header = Header(scan.read().0);
            if header.is_packed() {
                scan = scan.add(header.words());
            } else {
                promote(scan, young, &mut top);
                scan = scan.add(1);
            }
        }
    }
    top
}

/// Makes a word that points into the nursery point at the block's copy. Tells whether it has just
/// copied a packed block.
///
/// # Safety
/// `word` is a header or satisfies the Heap invariant, and `top` has room for the block.
#[inline(always)]
unsafe fn promote(word: *mut Word, young: Young, top: &mut *mut Word) -> bool {
    // SAFETY: by the Heap invariant a young block has its header and fields, until the line below
    // replaces the header by the copy's address. Each block is copied once, so the copies fit.
    unsafe {
        let Some(block) = young.block_in(word.read()) else { return false };
        let header = block.header();
        if let Some(copy) = Word(header.0).as_block() {
            word.write(copy.word());
            return false;
        }
        let copy = BlockPtr(*top);
        prefetch_beyond(copy.0);
        let mut copy_words = |count| {
            copy.0.copy_from_nonoverlapping(block.0, count);
            *top = top.add(count);
            block.0.write(copy.word());
            word.write(copy.word());
        };
        match header.size() {
            2 => copy_words(3),
            3 => copy_words(4),
            4 => copy_words(5),
            _ => {
                copy_words(header.words());
                return header.is_packed();
            }
        }
        false
    }
}
