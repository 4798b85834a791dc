//! What a frame costs. This is part of the contract, so that a program's stack use follows from
//! its bytecode and not from how well a machine optimises it.

use crate::module::Module;
use crate::operand::FunctionId;

pub const WORD_BYTES: u64 = 8;

/// A call keeps the caller's slots below its arguments, plus the words that lead back to them.
pub const LINK_WORDS: u32 = 2;

#[doc(hidden)]
impl Module {
    /// The slots that a running function may touch: its greatest height, room to slide arguments
    /// past a link, and one spare.
    pub fn frame_words(&self, function: FunctionId) -> u32 {
        self.max_height(function) + LINK_WORDS + 1
    }
}
