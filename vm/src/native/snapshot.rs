//! Where native code has its values at an exit. Those that are in no slot it *passes*, in the context.

use crate::stack::Frame;
use crate::word::{BlockPtr, Header, Word};

pub struct Snapshot {
    /// What may be a block: these slots, and the first so many of the values that are passed.
    pub saved_roots: Vec<u32>,
    pub passed_roots: usize,
    /// What the interpreter needs before it can take over: the slots that were never saved, and the
    /// blocks that were never built.
    pub slots: Vec<(u32, Part)>,
    pub blocks: Vec<(Header, Contents)>,
}

#[derive(Clone, Copy)]
pub enum Part {
    Const(Word),
    Passed(usize),
    Block(usize),
}

pub enum Contents {
    Fields(Vec<Part>),
    /// Its bits are passed.
    Float {
        bits: usize,
        may_be_small: bool,
    },
}

impl Contents {
    /// If it is a float that needs no block.
    fn as_word(&self, passed: &[Word]) -> Option<Word> {
        match *self {
            Contents::Float { bits, may_be_small: true } => Word::small_float(passed[bits].0),
            _ => None,
        }
    }
}

impl Snapshot {
    pub fn roots(&self, frame: Frame, passed: &mut [Word]) -> Vec<*mut Word> {
        let saved = self.saved_roots.iter().map(|slot| frame.slot(*slot));
        saved.chain(passed[..self.passed_roots].iter_mut().map(std::ptr::from_mut)).collect()
    }

    /// The room that its blocks take. It has to be exact, since the old space may have no gap.
    pub fn words(&self, passed: &[Word]) -> usize {
        let built = self.blocks.iter().filter(|(_, contents)| contents.as_word(passed).is_none());
        built.map(|(header, _)| header.words()).sum()
    }

    /// Builds the blocks and writes the slots.
    ///
    /// # Safety
    /// Native code has just left `frame` by this snapshot's exit, with these values, and `allocation`
    /// has room for its [`words`](Self::words).
    pub unsafe fn restore(&self, frame: Frame, passed: &[Word], allocation: &mut *mut Word) {
        let mut values = Vec::new();
        for (header, contents) in &self.blocks {
            let small = contents.as_word(passed);
            values.push(small.unwrap_or(BlockPtr(*allocation).word()));
            *allocation = allocation.wrapping_add(if small.is_some() { 0 } else { header.words() });
        }
        let word = |part: &Part| match *part {
            Part::Const(word) => word,
            Part::Passed(index) => passed[index],
            Part::Block(index) => values[index],
        };
        // SAFETY: the caller's promise, and the Native invariant: the slots are within the stack. All
        // the fields of each block are written, which gives the Heap invariant.
        unsafe {
            for ((header, contents), value) in self.blocks.iter().zip(&values) {
                let Some(block) = value.as_block() else { continue };
                block.set_header(*header);
                match contents {
                    Contents::Fields(parts) => (1..)
                        .zip(parts)
                        .for_each(|(index, part)| block.field(index).write(word(part))),
                    Contents::Float { bits, .. } => block.fill_float(passed[*bits].0),
                }
            }
            self.slots.iter().for_each(|(slot, part)| frame.slot(*slot).write(word(part)));
        }
    }
}
