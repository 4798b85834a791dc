//! One word per value.
//!
//! ```text
//! integer                    n × 2 + 1                   …xx1
//! block                      the address of its header   …000
//! small float                its bits, turned round      …100
//! function, tag, character   its number << 32            …010
//! (), Boolean                                            …010
//! header                     tag << 32 | size << 3       …110   (not a value)
//! ```
//!
//! A string is *packed*: its header has the size 0 and, in place of a tag, the number of bytes that
//! follow it. So to every operation on fields, it is a block that has none.
//!
//! In a [small](float::is_small) float, three bits of the exponent are all the same but for a carry.
//! An addition turns them into `100`, and a rotation brings them to the end, so no bit is lost. This is
//! the *self-tagging* of Melançon, Feeley and Serrano. Any other float is a block of two integers.

use datalang_bytecode::float;
use datalang_bytecode::internal::{Constant, FunctionId, Tag};

pub const WORD: usize = size_of::<Word>();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Word(pub u64);

/// The bits that are zero in a block's address.
pub const BLOCK_MASK: u64 = 0b111;
/// Where a header's size starts.
pub const SIZE_SHIFT: u32 = 3;
pub const FLOAT_BITS: u64 = 0b100;
pub const FLOAT_BIAS: u64 = (2 * FLOAT_BITS + 1) << 58;
pub const FLOAT_ROTATION: u32 = 5;
const FUNCTION_BITS: u64 = 0x22;
pub const TAG_BITS: u64 = 0x12;
pub const CHARACTER_BITS: u64 = 0x1a;
/// Also the whole lower half of a packed block's header.
pub const HEADER_BITS: u64 = 0b110;

impl Word {
    pub const UNIT: Word = Word(0x02);
    pub const FALSE: Word = Word(0x0a);
    pub const TRUE: Word = Word(0x10a);

    /// Wraps to 63 bits.
    pub fn int(value: i64) -> Word {
        Word((value as u64) << 1 | 1)
    }

    pub fn bool(value: bool) -> Word {
        Word(Word::FALSE.0 | u64::from(value) << 8)
    }

    pub fn tag(tag: Tag) -> Word {
        Word(u64::from(tag.0) << 32 | TAG_BITS)
    }

    /// Wraps to 32 bits.
    pub fn character(code: i64) -> Word {
        Word((code as u64) << 32 | CHARACTER_BITS)
    }

    /// `None` if it is not small.
    #[inline(always)]
    pub fn small_float(bits: u64) -> Option<Word> {
        let word = bits.wrapping_add(FLOAT_BIAS).rotate_left(FLOAT_ROTATION);
        (word & BLOCK_MASK == FLOAT_BITS).then_some(Word(word))
    }

    pub fn constant(constant: Constant) -> Word {
        match constant {
            Constant::Unit => Word::UNIT,
            Constant::Bool(value) => Word::bool(value),
            Constant::Int(value) => Word::int(value),
            Constant::Tag(tag) => Word::tag(tag),
            Constant::Function(function) => Word(u64::from(function.0) << 32 | FUNCTION_BITS),
        }
    }

    pub fn is_int(self) -> bool {
        self.0 & 1 == 1
    }

    /// Meaningful for an integer only.
    pub fn int_value(self) -> i64 {
        self.0 as i64 >> 1
    }

    pub fn as_bool(self) -> Option<bool> {
        (self.0 & !0x100 == Word::FALSE.0).then_some(self == Word::TRUE)
    }

    pub fn as_tag(self) -> Option<Tag> {
        (self.0 as u32 == TAG_BITS as u32).then_some(Tag((self.0 >> 32) as u32))
    }

    pub fn is_character(self) -> bool {
        self.0 as u32 == CHARACTER_BITS as u32
    }

    /// Meaningful for a character only.
    pub fn code(self) -> i64 {
        self.0 as i64 >> 32
    }

    pub fn as_function(self) -> Option<FunctionId> {
        (self.0 as u32 == FUNCTION_BITS as u32).then_some(FunctionId((self.0 >> 32) as u32))
    }

    /// Its bits.
    #[inline(always)]
    pub fn as_small_float(self) -> Option<u64> {
        let bits = self.0.rotate_right(FLOAT_ROTATION).wrapping_sub(FLOAT_BIAS);
        (self.0 & BLOCK_MASK == FLOAT_BITS).then_some(bits)
    }

    /// A small float, or any block of two integers.
    ///
    /// # Safety
    /// The word satisfies the Heap invariant.
    #[inline(always)]
    pub unsafe fn as_float(self) -> Option<f64> {
        if let Some(bits) = self.as_small_float() {
            return Some(f64::from_bits(bits));
        }
        // SAFETY: Heap invariant, and the fields are read only if there are two.
        let halves = unsafe {
            let pair = self.as_block().filter(|block| block.header().size() == 2)?;
            [pair.field(1).read(), pair.field(2).read()]
        };
        bits_in(halves).map(f64::from_bits)
    }

    pub fn as_block(self) -> Option<BlockPtr> {
        (self.0 & BLOCK_MASK == 0).then_some(BlockPtr(self.0 as *mut Word))
    }
}

/// The bits of the float that has these fields, if both are integers.
#[inline(always)]
pub fn bits_in(halves: [Word; 2]) -> Option<u64> {
    halves.iter().all(|half| half.is_int()).then(|| float::from_halves(halves.map(Word::int_value)))
}

/// A block's first word. The collector keeps no bits here, so a pattern tests tag and size with
/// one comparison.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Header(pub u64);

impl Header {
    pub fn new(tag: Tag, size: u32) -> Header {
        Header(u64::from(tag.0) << 32 | u64::from(size) << SIZE_SHIFT | HEADER_BITS)
    }

    pub fn packed(bytes: u32) -> Header {
        Header(u64::from(bytes) << 32 | HEADER_BITS)
    }

    /// No value is mistaken for such a header.
    pub fn is_packed(self) -> bool {
        self.0 as u32 == HEADER_BITS as u32
    }

    /// Its fields, or its bytes if it is packed.
    pub fn length(self) -> usize {
        if self.is_packed() { (self.0 >> 32) as usize } else { self.size() }
    }

    /// The room that the block takes, with its header.
    pub fn words(self) -> usize {
        1 + if self.is_packed() { self.length().div_ceil(WORD) } else { self.size() }
    }

    /// Meaningful unless it is packed.
    pub fn tag(self) -> Tag {
        Tag((self.0 >> 32) as u32)
    }

    pub fn size(self) -> usize {
        (self.0 as u32 >> SIZE_SHIFT) as usize
    }

    pub fn has_size_of(self, other: Header) -> bool {
        self.0 as u32 == other.0 as u32
    }

    pub fn with_tag(self, tag: Tag) -> Header {
        Header::new(tag, self.size() as u32)
    }

    pub fn is_well_formed(self) -> bool {
        self.0 & 0b111 == HEADER_BITS && self.length() > 0
    }
}

/// The address of a block. Holding one proves nothing: its users need the Heap invariant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct BlockPtr(pub *mut Word);

impl BlockPtr {
    pub fn word(self) -> Word {
        Word(self.0 as u64)
    }

    /// The address of a field, counted from 1.
    pub fn field(self, index: usize) -> *mut Word {
        self.0.wrapping_add(index)
    }

    /// The address of a packed block's byte, counted from 0.
    pub fn byte(self, index: usize) -> *mut u8 {
        self.field(1).cast::<u8>().wrapping_add(index)
    }

    /// # Safety
    /// The block's memory is mapped and its first word is written.
    pub unsafe fn header(self) -> Header {
        // SAFETY: the caller's promise, which the Heap invariant gives for any live value.
        Header(unsafe { self.0.read() }.0)
    }

    /// # Safety
    /// The block's memory is mapped and is as large as the header says.
    pub unsafe fn set_header(self, header: Header) {
        // SAFETY: the caller's promise; the size is right, so the Heap invariant is kept.
        unsafe { self.0.write(Word(header.0)) }
    }

    /// # Safety
    /// It has two fields, and its memory is mapped.
    pub unsafe fn fill_float(self, bits: u64) {
        // SAFETY: the caller's promise.
        unsafe { self.field(1).cast::<[Word; 2]>().write(float::halves(bits).map(Word::int)) }
    }

    /// Writes a packed block's bytes, and zeros up to the end of its last word.
    ///
    /// # Safety
    /// Its header is set, its memory is mapped, and `start` is no longer than it.
    pub unsafe fn fill_packed(self, start: &[u8]) {
        // SAFETY: the caller's promise.
        unsafe {
            let room = (self.header().words() - 1) * WORD;
            self.byte(0).copy_from_nonoverlapping(start.as_ptr(), start.len());
            self.byte(start.len()).write_bytes(0, room - start.len());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_float_is_a_word_if_it_is_small_and_keeps_every_bit() {
        for sign_and_exponent in 0..1 << 12 {
            for fraction in [0, 1, 0x5_5555_5555_5555, (1 << 52) - 1] {
                let bits = sign_and_exponent << 52 | fraction;
                let back = Word::small_float(bits).and_then(Word::as_small_float);
                assert_eq!(back, float::is_small(bits).then_some(bits));
            }
        }
    }
}
