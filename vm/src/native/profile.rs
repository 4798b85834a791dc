//! What the interpreter did while it was watched, which is for a short while before a function is
//! compiled, and after each wrong guess. At all other times it counts nothing.

use std::cmp::Reverse;
use std::collections::HashMap;

use datalang_bytecode::internal::FunctionId;

use crate::op::Pc;

#[derive(Clone, Copy, Default)]
struct Counts {
    visits: u32,
    wrong_guesses: u32,
}

pub struct Profile {
    first: Pc,
    steps: Vec<Counts>,
    /// For each call through a pointer, how often it went to each function.
    callees: HashMap<Pc, Vec<(FunctionId, u32)>>,
}

impl Profile {
    pub fn new(first: Pc, steps: usize) -> Profile {
        Profile { first, steps: vec![Counts::default(); steps], callees: HashMap::new() }
    }

    pub fn number_of(&self, step: Pc) -> usize {
        step.index_from(self.first)
    }

    pub fn note_visit(&mut self, step: Pc, callee: Option<FunctionId>) {
        increment(&mut self.steps[step.index_from(self.first)].visits);
        let Some(callee) = callee else { return };
        let seen = self.callees.entry(step).or_default();
        match seen.iter_mut().find(|earlier| earlier.0 == callee) {
            Some((_, calls)) => increment(calls),
            None => seen.push((callee, 1)),
        }
    }

    /// Takes the step's number, and tells how often that has happened.
    pub fn note_wrong_guess(&mut self, step: usize) -> u32 {
        increment(&mut self.steps[step].wrong_guesses);
        self.steps[step].wrong_guesses
    }

    pub fn visits(&self, step: Pc) -> u32 {
        self.steps[self.number_of(step)].visits
    }

    pub fn wrong_guesses(&self, step: Pc) -> u32 {
        self.steps[self.number_of(step)].wrong_guesses
    }

    /// The commonest first.
    pub fn callees(&self, step: Pc) -> Vec<(FunctionId, u32)> {
        let mut seen = self.callees.get(&step).cloned().unwrap_or_default();
        seen.sort_by_key(|callee| Reverse(callee.1));
        seen
    }
}

fn increment(count: &mut u32) {
    *count = count.saturating_add(1);
}
