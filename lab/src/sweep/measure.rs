//! Measures all entries at one size, each within its time.

use std::io::sink;
use std::time::{Duration, Instant};

use datalang_vm::internal::{Event, Invocation, Launch, Observer, Place};
use datalang_vm::{Config, Error, Handle, Literal, Module, Vm};

use crate::failure::{is_limit, is_outcome, outcome};

const ROUNDS: usize = 7;
const BATCH: Duration = Duration::from_millis(4);

/// A function to call on one value.
pub struct Callee {
    /// As the user knows it.
    pub name: String,
    /// For OCaml, which has a setup, the argument is the closure. Otherwise it is not used.
    pub launch: Launch,
}

impl Callee {
    fn call(
        &self,
        vm: &mut Vm,
        value: &Handle,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Handle, Error> {
        let Invocation { function, argument } = &self.launch.entry;
        if self.launch.setup.is_none() {
            return vm.call_with_observed(function, &[value], &mut sink(), observer);
        }
        let closure = vm.build(argument)?;
        vm.call_with_observed(function, &[&closure, value], &mut sink(), observer)
    }

    /// `None` if its time ran out.
    fn call_within(
        &self,
        vm: &mut Vm,
        value: &Handle,
        budget: Duration,
    ) -> Result<Option<Handle>, Error> {
        let mut clock = Clock { start: Instant::now(), budget, events: 0, has_run_out: false };
        let result = self.call(vm, value, Some(&mut clock));
        if clock.has_run_out { Ok(None) } else { result.map(Some) }
    }

    /// The time of one call. As in the benchmarks, each result lives until the next replaces it.
    fn time(&self, vm: &mut Vm, input: &Handle, calls: u32) -> Result<Duration, Error> {
        vm.reset_stats();
        let mut _last = None;
        for _ in 0..calls {
            _last = Some(self.call(vm, input, None)?);
        }
        Ok(vm.stats().elapsed / calls)
    }
}

/// Ends a run when its time is up.
struct Clock {
    start: Instant,
    budget: Duration,
    events: u64,
    has_run_out: bool,
}

impl Observer for Clock {
    fn observe(&mut self, _: Option<Place>, _: Event) {
        self.events += 1;
        // Reading the time costs more than an event does.
        if self.events.is_multiple_of(1024) {
            self.has_run_out = self.start.elapsed() > self.budget;
        }
    }

    fn is_done(&self) -> bool {
        self.has_run_out
    }
}

#[derive(Clone, Copy)]
pub struct Measures {
    pub nanoseconds: f64,
    pub peak_stack: u64,
}

/// Why a point has no measures.
#[derive(Clone, Copy, PartialEq)]
pub enum Missing {
    /// One of the machine's, in words.
    Limit(&'static str),
    OutOfTime,
    InputOutOfTime,
    /// A smaller size was out of time.
    NotTried,
}

impl Missing {
    /// A limit is a result. Anything else is a fault in the program or the command.
    fn of(error: Error) -> Result<Missing, Error> {
        let is_result = is_outcome(&error) && is_limit(&error);
        if is_result { Ok(Missing::Limit(outcome(&error))) } else { Err(error) }
    }

    pub fn words(self) -> &'static str {
        match self {
            Missing::Limit(words) => words,
            Missing::OutOfTime => "out of time",
            Missing::InputOutOfTime => "input out of time",
            Missing::NotTried => "not tried",
        }
    }
}

pub type Point = Result<Measures, Missing>;

pub struct Row {
    pub size: u64,
    /// One for each entry.
    pub points: Vec<Point>,
}

pub struct Sweep<'a> {
    module: &'a Module,
    config: &'a Config,
    /// There is at least one.
    entries: &'a [Callee],
    input: Option<&'a Callee>,
    /// For each point.
    budget: Duration,
    /// For each entry, whether it has been out of time.
    given_up: Vec<bool>,
    was_short_of_heap: bool,
}

/// An entry that is being timed.
struct Trial {
    peak_stack: u64,
    samples: Vec<Duration>,
    spent: Duration,
}

impl<'a> Sweep<'a> {
    pub fn new(
        module: &'a Module,
        config: &'a Config,
        entries: &'a [Callee],
        input: Option<&'a Callee>,
        budget: Duration,
    ) -> Self {
        let given_up = vec![false; entries.len()];
        Sweep { module, config, entries, input, budget, given_up, was_short_of_heap: false }
    }

    pub fn was_short_of_heap(&self) -> bool {
        self.was_short_of_heap
    }

    pub fn ran_out_of_time(&self) -> bool {
        self.given_up.contains(&true)
    }

    /// Sizes come in rising order.
    pub fn measure(&mut self, size: u64) -> Result<Row, Error> {
        let entries = self.entries;
        let empty = |missing| Row { size, points: vec![Err(missing); entries.len()] };
        if !self.given_up.contains(&false) {
            return Ok(empty(Missing::NotTried));
        }
        let launch = &entries[0].launch;
        let mut vm = launch.machine(self.module, self.config.clone())?;
        launch.set_up(&mut vm, &mut sink())?;
        let mut input = vm.build(&Literal::int(size.try_into().unwrap_or(i64::MAX)))?;
        if let Some(function) = self.input {
            let Some(built) = function.call_within(&mut vm, &input, self.budget)? else {
                self.given_up.fill(true);
                return Ok(empty(Missing::InputOutOfTime));
            };
            input = built;
        }

        let count = |index| self.count(&mut vm, index, &input);
        let mut trials = (0..entries.len()).map(count).collect::<Result<Vec<_>, _>>()?;
        // The entries take turns, so that a noisy moment falls on all of them.
        for _ in 0..=ROUNDS {
            for (entry, outcome) in entries.iter().zip(&mut trials) {
                if let Ok(trial) = outcome
                    && let Err(error) = trial.sample(&mut vm, entry, &input, self.budget)
                {
                    *outcome = Err(Missing::of(error)?);
                }
            }
        }
        let points = trials.into_iter().map(|outcome| outcome.map(Trial::measures));
        Ok(Row { size, points: points.collect() })
    }

    /// The first call finds the peak, and can be stopped.
    fn count(
        &mut self,
        vm: &mut Vm,
        index: usize,
        input: &Handle,
    ) -> Result<Result<Trial, Missing>, Error> {
        if self.given_up[index] {
            return Ok(Err(Missing::NotTried));
        }
        vm.reset_stats();
        match self.entries[index].call_within(vm, input, self.budget) {
            Ok(Some(_)) => {
                let stats = vm.stats();
                self.was_short_of_heap |= stats.was_short_of_heap();
                let peak_stack = stats.peak_stack_bytes;
                Ok(Ok(Trial { peak_stack, samples: Vec::new(), spent: stats.elapsed }))
            }
            Ok(None) => {
                self.given_up[index] = true;
                Ok(Err(Missing::OutOfTime))
            }
            Err(error) => Missing::of(error).map(Err),
        }
    }
}

impl Trial {
    /// Times one more batch, unless that would overrun the budget. The first is always timed.
    fn sample(
        &mut self,
        vm: &mut Vm,
        entry: &Callee,
        input: &Handle,
        budget: Duration,
    ) -> Result<(), Error> {
        let calls = match self.samples.last() {
            None => 1,
            Some(last) if self.spent + *last > budget => return Ok(()),
            Some(last) => (BATCH.as_nanos() / last.as_nanos().max(1) + 1) as u32,
        };
        let each = entry.time(vm, input, calls)?;
        self.samples.push(each);
        self.spent += each * calls;
        Ok(())
    }

    fn measures(mut self) -> Measures {
        // The first sample only warms up, if there was time for another.
        if self.samples.len() > 1 {
            self.samples.remove(0);
        }
        self.samples.sort();
        let median = self.samples[self.samples.len() / 2];
        Measures { nanoseconds: median.as_nanos() as f64, peak_stack: self.peak_stack }
    }
}
