//! One word per value.
//!
//! ```text
//! integer    n × 2 + 1                          …xx1
//! block      the address of its header          …000
//! function   index << 32                        …100
//! (), Boolean, tag << 32                        …010
//! header     tag << 32 | size << 3              …110   (not a value)
//! ```

use datalang_bytecode::internal::{Constant, FunctionId, Tag};

pub const WORD: usize = size_of::<Word>();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Word(pub u64);

/// The bits that are zero in a block's address.
pub const BLOCK_MASK: u64 = 0b111;
/// Where a header's size starts.
pub const SIZE_SHIFT: u32 = 3;
const FUNCTION_BITS: u64 = 0b100;
pub const TAG_BITS: u64 = 0x12;
const HEADER_BITS: u64 = 0b110;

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

    pub fn as_function(self) -> Option<FunctionId> {
        (self.0 as u32 == FUNCTION_BITS as u32).then_some(FunctionId((self.0 >> 32) as u32))
    }

    pub fn as_block(self) -> Option<BlockPtr> {
        (self.0 & BLOCK_MASK == 0).then_some(BlockPtr(self.0 as *mut Word))
    }
}

/// A block's first word. The collector keeps no bits here, so a pattern tests tag and size with
/// one comparison.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Header(pub u64);

impl Header {
    pub fn new(tag: Tag, size: u32) -> Header {
        Header(u64::from(tag.0) << 32 | u64::from(size) << SIZE_SHIFT | HEADER_BITS)
    }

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
        self.0 & 0b111 == HEADER_BITS && self.size() > 0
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
}
