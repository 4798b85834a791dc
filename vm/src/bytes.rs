//! The bytes of a value: a packed block, a character, an ordinary block of small integers, or a tag
//! for none. Only the first has to be fast.
//!
//! # Safety
//! Each word that is passed here satisfies the Heap invariant, and what is borrowed from one is not
//! kept across a store or a collection.
#![allow(clippy::missing_safety_doc, reason = "stated once, above")]

use std::borrow::Cow;
use std::ops::Range;

use datalang_bytecode::float;

use crate::trap::{Cause, Trap, expect, require};
use crate::word::{BlockPtr, Word};

/// The block and its length, if it is packed.
#[inline(always)]
unsafe fn as_packed(word: Word) -> Option<(BlockPtr, usize)> {
    let block = word.as_block()?;
    // SAFETY: Heap invariant.
    let header = unsafe { block.header() };
    header.is_packed().then(|| (block, header.length()))
}

/// `None` unless the block is packed, and the index is an integer within it.
#[inline(always)]
pub unsafe fn address(block: Word, index: Word) -> Option<*mut u8> {
    // SAFETY: Heap invariant.
    let (block, length) = unsafe { as_packed(block) }?;
    let position = index.int_value() as usize;
    (index.is_int() && position < length).then(|| block.byte(position))
}

#[inline(always)]
pub fn as_byte(word: Word) -> Option<u8> {
    u8::try_from(word.int_value()).ok().filter(|_| word.is_int())
}

pub fn require_byte(word: Word) -> Result<u8, Trap> {
    expect(as_byte(word), Cause::NotAByte, word)
}

pub unsafe fn of<'a>(word: Word) -> Result<Cow<'a, [u8]>, Trap> {
    // SAFETY: Heap invariant: a block has as many bytes or fields as its header says.
    unsafe {
        if let Some((block, length)) = as_packed(word) {
            return Ok(std::slice::from_raw_parts(block.byte(0), length).into());
        }
        if let Some(block) = word.as_block() {
            let fields = std::slice::from_raw_parts(block.field(1), block.header().size());
            return fields.iter().copied().map(require_byte).collect();
        }
    }
    if let Some(bits) = word.as_small_float() {
        return float::halves(bits).map(Word::int).into_iter().map(require_byte).collect();
    }
    if word.is_character() {
        return Ok(vec![require_byte(Word::int(word.code()))?].into());
    }
    require(word.as_tag().is_some(), Cause::NotABlock, word)?;
    Ok(Cow::Borrowed(&[]))
}

/// The field that is so many after the first, however the block is kept.
pub unsafe fn load(word: Word, index: i64) -> Result<Word, Trap> {
    if let Some(bits) = word.as_small_float() {
        require(matches!(index, 0 | 1), Cause::BadIndex, Word::int(index))?;
        return Ok(Word::int(float::halves(bits)[index as usize]));
    }
    if word.is_character() {
        require(index == 0, Cause::BadIndex, Word::int(index))?;
        return Ok(Word::int(word.code()));
    }
    // SAFETY: Heap invariant, and `locate` checks the index.
    unsafe {
        let (block, index) = locate(word, index)?;
        Ok(match block.header().is_packed() {
            true => Word::int(block.byte(index).read().into()),
            false => block.field(index + 1).read(),
        })
    }
}

pub unsafe fn store(word: Word, index: i64, byte: u8) -> Result<(), Trap> {
    // SAFETY: Heap invariant, and `locate` checks the index. An integer needs no barrier.
    unsafe {
        let (block, index) = locate(word, index)?;
        match block.header().is_packed() {
            true => block.byte(index).write(byte),
            false => block.field(index + 1).write(Word::int(byte.into())),
        }
    }
    Ok(())
}

unsafe fn locate(word: Word, index: i64) -> Result<(BlockPtr, usize), Trap> {
    let block = expect(word.as_block(), Cause::NotABlock, word)?;
    // SAFETY: Heap invariant.
    let length = unsafe { block.header() }.length();
    require((index as usize) < length, Cause::BadIndex, Word::int(index))?;
    Ok((block, index as usize))
}

/// `None` unless all are integers, and the range lies within `length`.
fn range(start: Word, count: Word, length: usize) -> Option<Range<usize>> {
    let size = |word: Word| usize::try_from(word.int_value()).ok().filter(|_| word.is_int());
    let range = size(start)?..size(start)? + size(count)?;
    (range.end <= length).then_some(range)
}

/// `copy_bytes` between packed blocks, or from an empty string. It does nothing, and gives `None`, in any other case.
pub unsafe fn copy_packed([source, from, target, at, count]: [Word; 5]) -> Option<()> {
    // SAFETY: Heap invariant, and both ranges are checked. They may overlap.
    unsafe {
        if count == Word::int(0) && from == count && source.as_tag().is_some() && at.is_int() {
            return Some(());
        }
        let ((source, source_length), (target, target_length)) =
            (as_packed(source)?, as_packed(target)?);
        let (from, at) = (range(from, count, source_length)?, range(at, count, target_length)?);
        target.byte(at.start).copy_from(source.byte(from.start), from.len());
    }
    Some(())
}

/// `copy_bytes`, once its operands are known to be of their sorts.
pub unsafe fn copy(operands @ [source, from, target, at, count]: [Word; 5]) -> Result<(), Trap> {
    // SAFETY: Heap invariant, and the bytes are copied out before any is stored.
    unsafe {
        if copy_packed(operands).is_some() {
            return Ok(());
        }
        let source = of(source)?;
        let moved =
            source[expect(range(from, count, source.len()), Cause::BadIndex, from)?].to_vec();
        (at.int_value()..).zip(moved).try_for_each(|(index, byte)| store(target, index, byte))
    }
}
