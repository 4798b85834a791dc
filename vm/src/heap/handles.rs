//! The roots that the host holds. It may hold millions, so nothing here that happens at each call
//! or each minor collection looks at all of them.

use std::cell::Cell;
use std::rc::Rc;

use crate::word::Word;

/// One root, shared with the host, which gives it up by dropping its share.
pub type Held = Rc<Cell<Word>>;

/// So few are never worth a sweep of their own.
const FEW: usize = 64;

#[derive(Default)]
pub struct Handles {
    /// Made since the last collection. Only these can point into the nursery.
    recent: Vec<Held>,
    settled: Vec<Held>,
    /// How many the last sweep left.
    survivors: usize,
    visits: u64,
}

impl Handles {
    pub fn add(&mut self, word: Word) -> Held {
        // Dropped handles must not pile up, even if no major collection ever comes.
        if self.count() > FEW + 2 * self.survivors {
            self.survivors = self.visit_all(|_| {});
        }
        self.recent.push_mut(Rc::new(Cell::new(word))).clone()
    }

    /// For a minor collection, after which these no longer point into the nursery.
    pub fn visit_recent(&mut self, visit: impl FnMut(&mut Word)) {
        self.visits += sweep_and_visit(&mut self.recent, visit);
        self.settled.append(&mut self.recent);
    }

    /// Gives their number.
    pub fn visit_all(&mut self, mut visit: impl FnMut(&mut Word)) -> usize {
        self.visits += sweep_and_visit(&mut self.recent, &mut visit);
        self.visits += sweep_and_visit(&mut self.settled, visit);
        self.count()
    }

    pub fn visits(&self) -> u64 {
        self.visits
    }

    fn count(&self) -> usize {
        self.recent.len() + self.settled.len()
    }
}

/// Gives how many it has looked at.
#[must_use]
fn sweep_and_visit(handles: &mut Vec<Held>, mut visit: impl FnMut(&mut Word)) -> u64 {
    let looked_at = handles.len() as u64;
    handles.retain(|handle| Rc::strong_count(handle) > 1);
    for handle in handles {
        let mut word = handle.get();
        visit(&mut word);
        handle.set(word);
    }
    looked_at
}
