//! The derivation so far, and the failure that is most worth reporting.

use std::collections::VecDeque;

use crate::kernel::{Rejection, Rule};

/// Rules that may be taken back in one search, besides a share of those that stay.
const FREE_RETRIES: usize = 10_000;
/// The same, in a test whose failure is expected.
const RETRIES_IN_TEST: usize = 16;

pub struct Trail {
    rules: Vec<Rule>,
    /// How many rules may still be taken back.
    retries: usize,
    /// The most that there have been. Each one beyond that earns a retry.
    longest: usize,
    /// The failure that the first choices led to, unless another move has since made up for it.
    first_stop: Option<Stop>,
}

/// The way to a failure is the trail's first rules, and then those that were taken back.
struct Stop {
    kept: usize,
    taken_back: VecDeque<Rule>,
    why: Rejection,
}

/// A point to come back to.
#[derive(Clone, Copy)]
pub struct Mark {
    length: usize,
    had_stopped: bool,
    retries: usize,
}

impl Trail {
    pub fn new() -> Trail {
        Trail { rules: Vec::new(), retries: FREE_RETRIES, longest: 0, first_stop: None }
    }

    pub fn push(&mut self, rule: Rule) {
        self.rules.push(rule);
        if self.rules.len() > self.longest && self.retries > RETRIES_IN_TEST {
            self.longest += 1;
            self.retries += 1;
        }
    }

    pub fn mark(&self) -> Mark {
        let had_stopped = self.first_stop.is_some();
        Mark { length: self.rules.len(), had_stopped, retries: self.retries }
    }

    /// Undoes what has failed, and tells whether something else may be tried.
    pub fn take_back(&mut self, to: Mark, why: Rejection) -> bool {
        let kept = self.rules.len();
        self.retries = self.retries.saturating_sub(kept - to.length);
        let stop = self.first_stop.get_or_insert(Stop { kept, taken_back: VecDeque::new(), why });
        self.rules.truncate(stop.kept.max(to.length));
        for rule in self.rules.drain(to.length..).rev() {
            stop.taken_back.push_front(rule);
        }
        stop.kept = stop.kept.min(to.length);
        self.retries > 0
    }

    pub fn forget_failures(&mut self, since: Mark) {
        if !since.had_stopped {
            self.first_stop = None;
        }
    }

    pub fn begin_test(&mut self) -> Mark {
        let mark = self.mark();
        self.retries = RETRIES_IN_TEST;
        mark
    }

    /// Removes the rules since the mark and gives them, as if they had never been tried.
    pub fn end_test(&mut self, mark: Mark) -> Vec<Rule> {
        self.forget_failures(mark);
        self.retries = mark.retries;
        self.rules.split_off(mark.length)
    }

    /// The derivation, or else the start of one and why it does not go on.
    pub fn finish(mut self, failure: Option<Rejection>) -> (Vec<Rule>, Option<Rejection>) {
        match (failure, self.first_stop) {
            (None | Some(Rejection::OutOfSteps), _) | (_, None) => (self.rules, failure),
            (Some(_), Some(stop)) => {
                self.rules.truncate(stop.kept);
                self.rules.extend(stop.taken_back);
                (self.rules, Some(stop.why))
            }
        }
    }
}
