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

/// What native code takes for granted.
#[derive(Clone, Copy)]
pub enum Guess {
    /// That a step goes as it was seen to.
    Step(Pc),
    /// That all the floats of a function are small. One that is not is seldom alone.
    SmallFloats(FunctionId),
}

pub struct Profile {
    first: Pc,
    /// Those of the steps, and then one for each function's floats.
    counts: Vec<Counts>,
    /// For each call through a pointer, how often it went to each function.
    callees: HashMap<Pc, Vec<(FunctionId, u32)>>,
}

impl Profile {
    pub fn new(first: Pc, steps: usize, functions: usize) -> Profile {
        Profile {
            first,
            counts: vec![Counts::default(); steps + functions],
            callees: HashMap::new(),
        }
    }

    pub fn number_of(&self, guess: Guess) -> usize {
        match guess {
            Guess::Step(step) => step.index_from(self.first),
            Guess::SmallFloats(function) => self.counts.len() - 1 - function.index(),
        }
    }

    pub fn note_visit(&mut self, step: Pc, callee: Option<FunctionId>) {
        increment(&mut self.counts[step.index_from(self.first)].visits);
        let Some(callee) = callee else { return };
        let seen = self.callees.entry(step).or_default();
        match seen.iter_mut().find(|earlier| earlier.0 == callee) {
            Some((_, calls)) => increment(calls),
            None => seen.push((callee, 1)),
        }
    }

    /// Takes the guess's number, and tells how often that has happened.
    pub fn note_wrong_guess(&mut self, guess: usize) -> u32 {
        increment(&mut self.counts[guess].wrong_guesses);
        self.counts[guess].wrong_guesses
    }

    pub fn visits(&self, step: Pc) -> u32 {
        self.counts[step.index_from(self.first)].visits
    }

    pub fn was_wrong(&self, guess: Guess) -> bool {
        self.counts[self.number_of(guess)].wrong_guesses > 0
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
