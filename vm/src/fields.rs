//! `copy_fields`, as far as both engines share it.

use crate::heap::Young;
use crate::trap::{Cause, Trap, expect, require};
use crate::word::{BlockPtr, Word};

/// Two runs of fields, which may overlap.
pub struct Copying {
    pub source: *const Word,
    pub target: BlockPtr,
    /// The first field that is written, counted from 1.
    pub first: usize,
    pub count: usize,
}

/// Checks the operands. `None` if there is nothing to copy, and then any values will do for the blocks.
///
/// # Safety
/// The operands satisfy the Heap invariant.
#[inline(always)]
pub unsafe fn copying(
    [source, from, target, at, count]: [Word; 5],
) -> Result<Option<Copying>, Trap> {
    for number in [from, at, count] {
        require(number.is_int(), Cause::NotAnInteger, number)?;
    }
    if count == Word::int(0) {
        return Ok(None);
    }
    let count = expect(usize::try_from(count.int_value()).ok(), Cause::BadIndex, count)?;
    let locate = |word: Word, start: Word| {
        let block = expect(word.as_block(), Cause::NotABlock, word)?;
        // SAFETY: the caller's promise. A packed block has the size 0.
        let size = unsafe { block.header() }.size();
        let skipped = usize::try_from(start.int_value()).ok().filter(|start| start + count <= size);
        expect(skipped, Cause::BadIndex, start).map(|skipped| (block, skipped + 1))
    };
    let ((source, from), (target, first)) = (locate(source, from)?, locate(target, at)?);
    Ok(Some(Copying { source: source.field(from), target, first, count }))
}

impl Copying {
    /// The fields that the barrier has to remember, while nothing has been copied.
    ///
    /// # Safety
    /// No block has moved since it was made, or does while the iterator is in use.
    #[inline(always)]
    pub unsafe fn to_remember(&self, young: Young) -> impl Iterator<Item = *mut Word> {
        let count = if young.contains(self.target) { 0 } else { self.count };
        (0..count).filter_map(move |offset| {
            let field = self.target.field(self.first + offset);
            // SAFETY: both runs were checked to lie within their blocks.
            let (before, after) = unsafe { (field.read(), self.source.add(offset).read()) };
            young.is_newly_reached(before, after).then_some(field)
        })
    }

    /// # Safety
    /// No block has moved since it was made, and the fields [to remember](Self::to_remember) are.
    #[inline(always)]
    pub unsafe fn carry_out(&self) {
        // SAFETY: both runs were checked to lie within their blocks.
        unsafe { self.target.field(self.first).copy_from(self.source, self.count) }
    }
}
