//! What a machine has done.

use std::time::Duration;

use hdrhistogram::Histogram;

/// Totals since the machine was made, or since [`Vm::reset_stats`](crate::Vm::reset_stats).
///
/// The first five are counted only under [`Config::statistics`](crate::Config::statistics) or a
/// fuel limit. Values that the host builds are not counted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The smallest stack limit under which all calls would have fitted.
    pub peak_stack_bytes: u64,
    /// Tail calls included.
    pub calls: u64,
    /// Blocks made by the program.
    pub allocated_blocks: u64,
    /// Their size, with one header word each.
    pub allocated_words: u64,
    /// Writes to fields, the filling of holes included.
    pub stores: u64,
    /// Collections of the nursery.
    pub minor_collections: u64,
    /// Collections of the old space.
    pub major_collections: u64,
    /// Words copied from the nursery to the old space.
    pub promoted_words: u64,
    /// Words of stack that minor collections walked over.
    pub stack_words_scanned: u64,
    /// Time spent in calls.
    pub elapsed: Duration,
    /// The part of that time that went to collecting.
    pub collecting: Duration,
    /// Functions that were compiled to native code.
    pub compiled_functions: u64,
    /// The part of the time in calls that went to that. What another thread did is not counted.
    pub compiling: Duration,
    /// How often native code handed the run back because it had guessed wrong. For tests.
    #[doc(hidden)]
    pub wrong_guesses: u64,
    /// Calls that did not fit, and raised `Stack_overflow` to a handler.
    pub caught_overflows: u64,
    /// Major collections after which the heap limit left under a quarter of the usual room.
    pub(crate) cramped_collections: u64,
    /// In nanoseconds. Made at the first pause, which most short runs never reach.
    pauses: Option<Histogram<u64>>,
}

impl Stats {
    /// The collector pause that this percentage of pauses did not exceed, if there were any.
    pub fn pause_percentile(&self, percent: f64) -> Option<Duration> {
        Some(Duration::from_nanos(self.pauses.as_ref()?.value_at_percentile(percent)))
    }

    /// Whether a higher heap limit would have spared many major collections.
    #[doc(hidden)]
    pub fn was_short_of_heap(&self) -> bool {
        self.cramped_collections >= 8
    }

    pub(crate) fn record_pause(&mut self, pause: Duration) {
        self.collecting += pause;
        let pauses =
            self.pauses.get_or_insert_with(|| Histogram::new(2).expect("2 digits are allowed"));
        pauses.record(pause.as_nanos() as u64).expect("the histogram grows as needed");
    }
}
