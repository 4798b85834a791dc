//! The one stack. It grows upward, and a callee's frame starts inside its caller's:
//!
//! ```text
//! … caller's slots │ return address │ distance │ arguments, then the callee's other slots …
//!                    └─────────── link ────────┘ ↑ frame pointer
//! ```
//!
//! The result overwrites the return address, which is where the caller's bytecode expects it.

use datalang_bytecode::internal::LINK_WORDS;

use crate::op::Pc;
use crate::region::{PREFETCH_BYTES, Refused, Region, prefetch_beyond};
use crate::word::{WORD, Word};

const LINK: usize = LINK_WORDS as usize;

/// In a link's distance word: the caller, and so all below it, has not run since a minor collection
/// scanned it. A return reads only the low half, so the watermark costs the program nothing.
const SCANNED: u64 = 1 << 32;

/// All that native code writes of a link: the call's number, in place of the distance. It is made
/// whole before anything else looks at the stack.
#[cfg(native)]
#[derive(Clone, Copy)]
pub struct ShortLink(pub u32);

#[cfg(native)]
impl ShortLink {
    /// Negative, as no distance is.
    pub fn word(self) -> Word {
        Word(!u64::from(self.0))
    }
}

pub struct Stack {
    region: Region,
    /// The limit, where a call can reach it with one load. It is within the region.
    end: usize,
}

impl Stack {
    /// Whatever the limit was at first, it can be raised to this.
    pub const LEAST_CAPACITY: u64 = 4 << 10;

    pub fn new(limit: u64) -> Result<Stack, Refused> {
        let mut stack = Stack { region: Region::up_to(limit.max(Stack::LEAST_CAPACITY))?, end: 0 };
        stack.set_limit(limit);
        Ok(stack)
    }

    pub fn set_limit(&mut self, limit: u64) {
        let bytes = limit.min(self.capacity()) as usize;
        self.end = self.region.start() as usize + bytes / WORD * WORD;
    }

    pub fn capacity(&self) -> u64 {
        self.region.bytes() as u64
    }

    /// Where the host stands when it calls. It has no slots but the one for the result.
    pub fn base(&self) -> Frame {
        Frame(self.region.start())
    }

    #[cfg(native)]
    pub fn end(&self) -> usize {
        self.end
    }

    pub fn fits(&self, frame: Frame, bytes: u32) -> bool {
        frame.0 as usize + bytes as usize <= self.end
    }

    pub fn bytes_below(&self, frame: Frame) -> u64 {
        (frame.0 as usize - self.region.start() as usize) as u64
    }
}

/// A frame pointer.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Frame(*mut Word);

impl Frame {
    pub fn slot(self, slot: u32) -> *mut Word {
        self.0.wrapping_add(slot as usize)
    }

    /// The frame of a callee whose link starts at `slot`.
    pub fn above(self, slot: u32) -> Frame {
        Frame(self.0.wrapping_add(slot as usize + LINK))
    }

    #[cfg(native)]
    pub fn moved_by(self, words: isize) -> Frame {
        Frame(self.0.wrapping_offset(words))
    }

    /// # Safety
    /// This frame is active, is not the stack's base, and has a link of either kind.
    #[cfg(native)]
    pub unsafe fn short_link(self) -> Option<ShortLink> {
        // SAFETY: the caller's promise: both kinds write the word below the frame.
        let word = unsafe { self.0.sub(1).read() };
        u32::try_from(!word.0).ok().map(ShortLink)
    }

    /// Where this frame's result goes.
    pub fn result(self) -> *mut Word {
        self.0.wrapping_sub(LINK)
    }

    /// # Safety
    /// The two words below this frame are in the stack, above `caller`'s live slots.
    pub unsafe fn link_to(self, caller: Frame, resume: Pc) {
        // SAFETY: the caller's promise. This is what establishes the Frame invariant's link.
        unsafe {
            self.result().cast::<Pc>().write(resume);
            self.0.sub(1).cast::<usize>().write(self.0 as usize - caller.0 as usize);
        }
    }

    /// The caller's frame, and where it resumes.
    ///
    /// # Safety
    /// This frame is active, and is not the stack's base.
    pub unsafe fn caller(self) -> (Frame, Pc) {
        // SAFETY: Frame invariant: `link_to` wrote both words, and no slot overlaps them.
        let (distance, resume) =
            unsafe { (self.0.sub(1).read().0, self.result().cast::<Pc>().read()) };
        (Frame(self.0.wrapping_byte_sub(distance as u32 as usize)), resume)
    }

    /// Sets the watermark on this frame's caller, and tells whether it was there already.
    ///
    /// # Safety
    /// This frame is active, and is not the stack's base.
    pub unsafe fn mark_caller_scanned(self) -> bool {
        // SAFETY: Frame invariant: the word below an active frame is its link's distance.
        let distance = unsafe { &mut *self.0.sub(1) };
        std::mem::replace(distance, Word(distance.0 | SCANNED)).0 & SCANNED != 0
    }

    /// For a walk down a deep stack, in which each link has to be read before the next is found.
    pub fn prefetch_callers(self) {
        prefetch_beyond(self.0.wrapping_byte_sub(3 * PREFETCH_BYTES));
    }

    pub fn words_above(self, lower: Frame) -> u64 {
        ((self.0 as usize - lower.0 as usize) / WORD) as u64
    }
}
