//! What is kept of a run's events.

use std::hash::{DefaultHasher, Hash};
use std::mem::discriminant;

use datalang_vm::internal::{Event, Observer, Place};

use super::transcript::Transcript;

#[derive(Default)]
pub struct Watcher {
    pub transcript: Transcript,
    pub depths: Depths,
    /// Of the kinds of its events, in order. It tells whether two runs took the same steps.
    pub course: DefaultHasher,
}

impl Observer for Watcher {
    fn observe(&mut self, _: Option<Place>, event: Event) {
        let is_tail_call = matches!(event, Event::Call { tail: true, .. });
        (discriminant(&event), is_tail_call).hash(&mut self.course);
        match event {
            Event::Call { stack_bytes, .. }
            | Event::Return { stack_bytes, .. }
            | Event::Raise { stack_bytes, .. } => self.depths.add(stack_bytes),
            Event::Write { channel, bytes } => self.transcript.write(channel, bytes),
            Event::Print { value } => self.transcript.print(value),
            Event::Allocate { .. } | Event::Store { .. } => {}
        }
    }
}

/// The stack's peak in each stretch of a run. Stretches double as the run goes on.
#[derive(Default)]
pub struct Depths {
    events: u64,
    stretch_log: u32,
    peaks: Vec<u64>,
}

impl Depths {
    const MAX_POINTS: usize = 1024;

    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        (0u64..).zip(&self.peaks).map(|(index, peak)| {
            (((index + 1) << self.stretch_log).min(self.events) as f64, *peak as f64)
        })
    }

    fn add(&mut self, stack_bytes: u64) {
        if (self.events >> self.stretch_log) as usize == Depths::MAX_POINTS {
            self.peaks = self.peaks.chunks(2).map(|pair| pair[0].max(pair[1])).collect();
            self.stretch_log += 1;
        }
        match self.peaks.get_mut((self.events >> self.stretch_log) as usize) {
            Some(peak) => *peak = stack_bytes.max(*peak),
            None => self.peaks.push(stack_bytes),
        }
        self.events += 1;
    }
}
