//! `vm compare`: one program with and without its transformations, under the same limits.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::sink;
use std::time::Duration;

use datalang_vm::internal::{Event, Invocation, Launch, Observer, Place};
use datalang_vm::{Config, Error, ErrorKind, Module, Stats, Value};

use crate::chart::{Axis, Drawing, Figure, Panel, Scale, Series, Unit};
use crate::failure::{is_limit, is_outcome, outcome};
use crate::table::aligned;
use crate::units::{bytes, count, nanoseconds};

/// The two sides' names, and their styles in a figure: those of `nontail` and `tmc`.
pub const SIDES: [(&str, usize); 2] = [("without TMC", 0), ("with TMC", 5)];

pub struct Comparison {
    runs: [Run; 2],
    stack_limit: u64,
}

struct Run {
    result: Result<String, Error>,
    /// Of all that it printed, its result included.
    digest: Digest,
    stats: Stats,
    time: Duration,
    depths: Depths,
}

/// `modules` are in the order of [`SIDES`]. An error comes with the one that it is of.
pub fn compare<'m>(
    modules: [&'m Module; 2],
    launch: &Launch,
    config: &Config,
) -> Result<Comparison, (&'m Module, Error)> {
    let [without, with] =
        modules.map(|module| run(module, launch, config).map_err(|error| (module, error)));
    Ok(Comparison { runs: [without?, with?], stack_limit: config.stack_limit })
}

fn run(module: &Module, launch: &Launch, config: &Config) -> Result<Run, Error> {
    let Invocation { function, argument } = &launch.entry;
    let ready = |config: Config| -> Result<_, Error> {
        let mut vm = launch.machine(module, config)?;
        launch.set_up(&mut vm, &mut sink())?;
        vm.reset_stats();
        Ok(vm)
    };
    let mut vm = ready(config.clone())?;
    let mut watcher = Watcher::default();
    let result = match vm.call_observed(function, argument, &mut sink(), Some(&mut watcher)) {
        Ok(handle) => {
            let value = vm.get(&handle)?;
            watcher.digest.add(value);
            Ok(value.shortened(28))
        }
        Err(error) if is_outcome(&error) => {
            vm.uncaught().into_iter().for_each(|exception| watcher.digest.add(exception));
            Err(error)
        }
        Err(error) => return Err(error),
    };
    let stats = vm.stats().clone();

    // Watching is slow, so the time is that of a second, plain run. It will end the same way.
    let mut plain = config.clone();
    if !result.as_ref().is_err_and(|error| error.kind() == ErrorKind::OutOfFuel) {
        plain.fuel = None;
    }
    vm = ready(plain)?;
    _ = vm.call(function, argument, &mut sink());
    let Watcher { digest, depths } = watcher;
    Ok(Run { result, digest, stats, time: vm.stats().elapsed, depths })
}

impl Comparison {
    pub fn table(&self) -> String {
        let row = |name: &str, cell: &dyn Fn(&Run) -> String| {
            vec![name.into(), cell(&self.runs[0]), cell(&self.runs[1])]
        };
        let rows = [
            vec![String::new(), SIDES[0].0.into(), SIDES[1].0.into()],
            row("outcome", &|run| {
                run.result.as_ref().map_or_else(|error| outcome(error).into(), String::clone)
            }),
            row("peak stack", &|run| bytes(run.stats.peak_stack_bytes)),
            row("blocks allocated", &|run| count(run.stats.allocated_blocks)),
            row("words allocated", &|run| count(run.stats.allocated_words)),
            row("stores", &|run| count(run.stats.stores)),
            row("time", &|run| nanoseconds(run.time.as_nanos() as f64)),
        ];
        format!("{}\n{}\n", aligned(&rows), self.agreement())
    }

    pub fn was_short_of_heap(&self) -> bool {
        self.runs.iter().any(|run| run.stats.was_short_of_heap())
    }

    fn agreement(&self) -> String {
        let [without, with] = &self.runs;
        let ending = |run: &Run| run.result.as_ref().err().map(Error::kind);
        let ended = |run: &Run| run.result.as_ref().err().is_none_or(|error| !is_limit(error));
        let alike = without.digest.hasher.finish() == with.digest.hasher.finish()
            && ending(without) == ending(with);
        match (ended(without), ended(with)) {
            (false, false) => "Neither run finished, so there are no results to compare.".into(),
            (false, true) => {
                "Only the run with TMC finished, so there are no results to compare.".into()
            }
            (true, false) => {
                "Only the run without TMC finished, so there are no results to compare.".into()
            }
            _ if alike && with.digest.is_partial => {
                "The results and the output agree as far as they were compared. Shared blocks make \
                 some of the text too long to compare whole."
                    .into()
            }
            _ if alike => "The results agree, and so does the output.".into(),
            _ if self.runs.iter().any(|run| run.stats.caught_overflows > 0) => {
                "The results or the output differ, and the program caught a stack overflow.".into()
            }
            _ => "The results or the output differ. A transformed operand goes last, which the \
                  language allows; `vm check` tells whether that is all."
                .into(),
        }
    }

    pub fn figure(&self, program: &str) -> Figure {
        let mut series = Vec::new();
        for (run, (name, style)) in self.runs.iter().zip(SIDES) {
            let points = run.depths.points();
            if run.result.as_ref().is_err_and(|error| error.kind() == ErrorKind::StackOverflow) {
                let end = (run.depths.events as f64, self.stack_limit as f64);
                series.push(
                    Series::new(name, style, [end]).drawn_as(Drawing::Failures("stack overflow")),
                );
            }
            series.push(Series::new(name, style, points).drawn_as(Drawing::Line));
        }
        let x = Axis::new("calls and returns so far", Scale::Linear, Unit::Plain);
        let y = Axis::new("stack in use (log scale)", Scale::Log, Unit::Bytes);
        Figure::new(
            "Stack depth over the run",
            program,
            vec![Panel::new("", x, y, series).with_stack_limit(self.stack_limit)],
        )
    }
}

#[derive(Default)]
struct Watcher {
    digest: Digest,
    depths: Depths,
}

impl Observer for Watcher {
    fn observe(&mut self, _: Option<Place>, event: Event) {
        match event {
            Event::Call { stack_bytes, .. }
            | Event::Return { stack_bytes, .. }
            | Event::Raise { stack_bytes, .. } => self.depths.add(stack_bytes),
            Event::Write { channel, bytes } => {
                bytes.iter().for_each(|byte| (channel, byte).hash(&mut self.digest.hasher))
            }
            Event::Print { value } => self.digest.add(value),
            Event::Allocate { .. } | Event::Store { .. } => {}
        }
    }
}

#[derive(Default)]
struct Digest {
    hasher: DefaultHasher,
    /// Whether only the start of some value's text is in it.
    is_partial: bool,
}

impl Digest {
    /// Of the fields that one value's text repeats, because their blocks are shared.
    const MAX_REPEATS: u64 = 1_000_000;

    fn add(&mut self, value: Value) {
        self.is_partial |= value.write_within(self, Digest::MAX_REPEATS).is_none();
        self.hasher.write_u8(b'\n');
    }
}

impl fmt::Write for Digest {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.bytes().for_each(|byte| self.hasher.write_u8(byte));
        Ok(())
    }
}

/// The stack's peak in each stretch of a run. Stretches double as the run goes on.
#[derive(Default)]
struct Depths {
    events: u64,
    stretch_log: u32,
    peaks: Vec<u64>,
}

impl Depths {
    const MAX_POINTS: usize = 1024;

    fn points(&self) -> impl Iterator<Item = (f64, f64)> {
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
