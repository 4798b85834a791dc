//! Where native code has its values at an exit. Those that are in no slot it *passes*, in the context.

use datalang_bytecode::float;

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
    Float(usize),
}

impl Snapshot {
    pub fn roots(&self, frame: Frame, passed: &mut [Word]) -> Vec<*mut Word> {
        let saved = self.saved_roots.iter().map(|slot| frame.slot(*slot));
        saved.chain(passed[..self.passed_roots].iter_mut().map(std::ptr::from_mut)).collect()
    }

    /// The room that its blocks take.
    pub fn words(&self) -> usize {
        self.blocks.iter().map(|block| block.0.words()).sum()
    }

    /// Builds the blocks and writes the slots.
    ///
    /// # Safety
    /// Native code has just left `frame` by this snapshot's exit, with these values, and `allocation`
    /// has room for its [`words`](Self::words).
    pub unsafe fn restore(&self, frame: Frame, passed: &[Word], allocation: &mut *mut Word) {
        let mut addresses = Vec::new();
        for (header, _) in &self.blocks {
            addresses.push(BlockPtr(*allocation));
            *allocation = allocation.wrapping_add(header.words());
        }
        let word = |part: &Part| match *part {
            Part::Const(word) => word,
            Part::Passed(index) => passed[index],
            Part::Block(index) => addresses[index].word(),
        };
        // SAFETY: the caller's promise, and the Native invariant: the slots are within the stack. All
        // the fields of each block are written, which gives the Heap invariant.
        unsafe {
            for ((header, contents), block) in self.blocks.iter().zip(&addresses) {
                block.set_header(*header);
                match contents {
                    Contents::Fields(parts) => (1..)
                        .zip(parts)
                        .for_each(|(index, part)| block.field(index).write(word(part))),
                    Contents::Float(index) => block
                        .field(1)
                        .cast::<[Word; 2]>()
                        .write(float::halves(passed[*index].0).map(Word::int)),
                }
            }
            self.slots.iter().for_each(|(slot, part)| frame.slot(*slot).write(word(part)));
        }
    }
}
