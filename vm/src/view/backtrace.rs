//! A summary of the stack at a failure, whose size does not depend on the stack's depth.

use std::collections::{HashMap, VecDeque};

pub use datalang_bytecode::internal::Place;

/// How many entries the innermost frames get, and how many outermost frames are kept.
const MAX_REPEATS: usize = 8;
const OUTERMOST: usize = 3;
/// The longest cycle of calls that is folded.
const MAX_PERIOD: usize = 64;

/// Calls that follow each other `times` times over, innermost first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repeat {
    pub places: Vec<Place>,
    pub times: u64,
}

/// The parts of a run that calls one function of an OCaml program. Any other run is all `Call`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    TopLevel,
    #[default]
    Call,
    ExitHooks,
}

#[derive(Clone, Debug, Default)]
pub struct Backtrace {
    pub phase: Phase,
    /// What was running; `None` if the entry function never started.
    pub top: Option<Place>,
    /// In that case, where it would have started.
    pub unstarted: Option<Place>,
    /// The number of calls that were waiting for a result.
    pub depth: u64,
    /// Those calls, innermost first, as far as they fit.
    pub repeats: Vec<Repeat>,
    pub omitted: u64,
    pub outermost: Vec<Place>,
    /// How often each place was waiting, most often first.
    pub counts: Vec<(Place, u64)>,
}

impl Backtrace {
    pub(crate) fn new(top: Option<Place>, callers: impl Iterator<Item = Place> + Clone) -> Self {
        let mut counts = HashMap::new();
        callers.clone().for_each(|place| *counts.entry(place).or_insert(0) += 1);
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|&(place, count)| (std::cmp::Reverse(count), place));

        let mut rest = callers;
        let repeats: Vec<_> =
            std::iter::from_fn(|| next_repeat(&mut rest)).take(MAX_REPEATS).collect();
        let (mut outermost, mut omitted) = (VecDeque::new(), 0);
        for place in rest {
            outermost.push_back(place);
            if outermost.len() > OUTERMOST {
                outermost.pop_front();
                omitted += 1;
            }
        }
        let depth = counts.iter().map(|entry| entry.1).sum();
        Backtrace {
            phase: Phase::Call,
            top,
            unstarted: None,
            depth,
            repeats,
            omitted,
            outermost: outermost.into(),
            counts,
        }
    }
}

/// Takes the cycle that covers most of the next frames, or else one frame.
fn next_repeat(frames: &mut (impl Iterator<Item = Place> + Clone)) -> Option<Repeat> {
    let window: Vec<_> = frames.clone().take(4 * MAX_PERIOD).collect();
    let reach = |period: usize| {
        let repeated =
            window.iter().zip(window.iter().skip(period)).take_while(|(a, b)| a == b).count();
        if repeated >= period { period + repeated } else { 0 }
    };
    // Of equal reaches `max_by_key` takes the last, which is the shortest period.
    let period = (1..=MAX_PERIOD).rev().max_by_key(|period| reach(*period))?;
    let places = window.get(..period)?.to_vec();
    let mut times = 0;
    loop {
        let mut ahead = frames.clone();
        if !ahead.by_ref().take(period).eq(places.iter().copied()) {
            return Some(Repeat { places, times });
        }
        *frames = ahead;
        times += 1;
    }
}
