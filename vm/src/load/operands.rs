//! The bytecode's stack, at load time. A copy or a constant is only noted, and the operation that
//! pops it reads the original.

use std::collections::VecDeque;

use crate::ir::Slot;
use crate::word::Word;

/// Where a stack position's value really is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Slot(u32),
    Const(Word),
}

pub struct Operands {
    pub height: u32,
    /// The positions whose slots have not been written, in order. Each names a constant or a lower
    /// slot that has been.
    deferred: VecDeque<(u32, Source)>,
}

impl Operands {
    pub fn new(height: u32) -> Self {
        Operands { height, deferred: VecDeque::new() }
    }

    pub fn source(&self, position: u32) -> Source {
        match self.deferred.binary_search_by_key(&position, |entry| entry.0) {
            Ok(index) => self.deferred[index].1,
            Err(_) => Source::Slot(position),
        }
    }

    pub fn push_deferred(&mut self, source: Source) {
        self.deferred.push_back((self.height, source));
        self.height += 1;
    }

    /// Pushes a value that an operation will write, and gives its slot.
    pub fn push(&mut self) -> Slot {
        self.height += 1;
        Slot(self.height - 1)
    }

    pub fn pop(&mut self) -> Source {
        let source = self.source(self.height - 1);
        self.truncate(self.height - 1);
        source
    }

    /// The top `count` values, lowest first.
    pub fn pop_many(&mut self, count: u32) -> Vec<Source> {
        let bottom = self.height - count;
        let sources = (bottom..self.height).map(|position| self.source(position)).collect();
        self.truncate(bottom);
        sources
    }

    pub fn truncate(&mut self, height: u32) {
        self.take_from(height);
        self.height = height;
    }

    /// The deferred positions below `height`, which the caller must now write.
    pub fn take_below(&mut self, height: u32) -> Vec<(u32, Source)> {
        let count = self.deferred.partition_point(|entry| entry.0 < height);
        self.deferred.drain(..count).collect()
    }

    /// The deferred positions from `position` up, which the caller must now write.
    pub fn take_from(&mut self, position: u32) -> Vec<(u32, Source)> {
        let first = self.deferred.partition_point(|entry| entry.0 < position);
        self.deferred.drain(first..).collect()
    }
}
