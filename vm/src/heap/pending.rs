//! The blocks that marking has yet to look at. On its way out each waits in a short queue while its
//! memory is fetched, so that several misses of the cache overlap.

use crate::region::{Refused, prefetch};
use crate::word::BlockPtr;

const QUEUE: usize = 16;

pub struct Pending {
    stack: Vec<BlockPtr>,
    queue: [BlockPtr; QUEUE],
    /// How many blocks have entered the queue, and how many have left it.
    entered: usize,
    left: usize,
}

impl Default for Pending {
    fn default() -> Pending {
        let queue = [BlockPtr(std::ptr::null_mut()); QUEUE];
        Pending { stack: Vec::new(), queue, entered: 0, left: 0 }
    }
}

impl Pending {
    #[inline(always)]
    pub fn push(&mut self, block: BlockPtr) -> Result<(), Refused> {
        self.stack.try_reserve(1).map_err(|_| Refused)?;
        self.stack.push(block);
        Ok(())
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<BlockPtr> {
        while self.entered - self.left < QUEUE
            && let Some(block) = self.stack.pop()
        {
            prefetch(block.0);
            self.queue[self.entered % QUEUE] = block;
            self.entered += 1;
        }
        if self.left == self.entered {
            return None;
        }
        self.left += 1;
        Some(self.queue[(self.left - 1) % QUEUE])
    }
}
