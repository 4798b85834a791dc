//! `vm compare`: one program with and without its transformations, under the same limits.

mod run;
mod timing;
mod watcher;

use datalang_vm::internal::Launch;
use datalang_vm::{Config, Error, Module};
use run::Run;
use timing::Samples;

use crate::chart::{Axis, Drawing, Figure, Panel, Scale, Series, Stroke, Unit};
use crate::failure::outcome;
use crate::table::aligned;
use crate::units::{bytes, count, nanoseconds};

pub const SIDES: [&str; 2] = ["without TMC", "with TMC"];
/// In the colours of `nontail` and `tmc`. The first shows from under the second.
const LINES: [(usize, Stroke); 2] = [(0, Stroke::Pale), (5, Stroke::Solid)];

pub struct Comparison {
    runs: [Run; 2],
    times: [Samples; 2],
    is_same_code: bool,
    stack_limit: u64,
}

/// `modules` are in the order of [`SIDES`]. An error comes with the one that it is of.
pub fn compare<'m>(
    modules: [&'m Module; 2],
    launch: &Launch,
    config: &Config,
) -> Result<Comparison, (&'m Module, Error)> {
    let watch = |module| Run::watch(module, launch, config).map_err(|error| (module, error));
    let runs = [watch(modules[0])?, watch(modules[1])?];
    let times = timing::in_turns(|side| {
        let time = runs[side].finished().then(|| run::time(modules[side], launch, config));
        time.transpose().map_err(|error| (modules[side], error))
    })?;
    let [without, with] =
        modules.map(|module| module.image().functions.iter().map(|function| &function.code));
    let is_same_code = without.eq(with);
    Ok(Comparison { runs, times, is_same_code, stack_limit: config.stack_limit })
}

impl Comparison {
    pub fn table(&self) -> String {
        let row = |name: &str, cell: &dyn Fn(usize) -> String| vec![name.into(), cell(0), cell(1)];
        // Beside a whole run's figure, that of a part would pass for a saving.
        let whole = |name: &str, figure: &dyn Fn(usize) -> String| {
            row(name, &|side| if self.runs[side].finished() { figure(side) } else { "-".into() })
        };
        let stats = |side: usize| &self.runs[side].stats;
        let rows = [
            row("", &|side| SIDES[side].into()),
            row("outcome", &|side| match &self.runs[side].result {
                Ok(value) => value.clone(),
                Err(error) => outcome(error).into(),
            }),
            row("peak stack", &|side| self.peak(&self.runs[side])),
            whole("blocks allocated", &|side| count(stats(side).allocated_blocks)),
            whole("words allocated", &|side| count(stats(side).allocated_words)),
            whole("stores", &|side| count(stats(side).stores)),
            whole("time", &|side| nanoseconds(self.nanoseconds(side))),
        ];
        let remarks = [Some(self.agreement().into()), self.difference()];
        let remarks: Vec<String> = remarks.into_iter().flatten().collect();
        format!("{}\n{}\n", aligned(&rows), remarks.join("\n"))
    }

    pub fn was_short_of_heap(&self) -> bool {
        self.runs.iter().any(|run| run.stats.was_short_of_heap())
    }

    fn nanoseconds(&self, side: usize) -> f64 {
        self.times[side].median().unwrap_or_default().as_nanos() as f64
    }

    fn peak(&self, run: &Run) -> String {
        if run.overflowed() {
            format!("over {}", bytes(self.stack_limit))
        } else if run.finished() {
            bytes(run.stats.peak_stack_bytes)
        } else {
            format!("at least {}", bytes(run.stats.peak_stack_bytes))
        }
    }

    fn agreement(&self) -> &'static str {
        let [without, with] = &self.runs;
        let alike = without.behaved_as(with);
        match (without.finished(), with.finished()) {
            (false, false) => "Neither run finished, so there is nothing more to compare.",
            (false, true) => "Only the run with TMC finished, so there is nothing more to compare.",
            (true, false) => {
                "Only the run without TMC finished, so there is nothing more to compare."
            }
            _ if alike && with.watcher.digest.is_partial => {
                "The results and the output agree as far as they were compared. Shared blocks make \
                 some of the text too long to compare whole."
            }
            _ if alike => "The results agree, and so does the output.",
            _ if self.caught_an_overflow() => {
                "The results or the output differ, and the program caught a stack overflow."
            }
            _ => {
                "The results or the output differ. A transformed operand goes last, which the \
                 language allows; `vm check` tells whether that is all."
            }
        }
    }

    fn caught_an_overflow(&self) -> bool {
        self.runs.iter().any(|run| run.stats.caught_overflows > 0)
    }

    /// What TMC did to the run, if that can be told.
    fn difference(&self) -> Option<String> {
        let [without, with] = &self.runs;
        let [time_without, time_with] = &self.times;
        let remark = if self.is_same_code {
            "Nothing was transformed: both sides run the same code. `vm explain` tells what could be."
        } else if without.took_the_steps_of(with) {
            "Nothing that ran was transformed: both sides make the same calls, blocks and stores."
        } else if !without.finished() || !with.finished() {
            return None;
        } else if self.caught_an_overflow() || without.failed() || with.failed() {
            "An overflow or a failure cut some work short, so the counts and times may be partial."
        } else if time_with.beats(time_without) || time_without.beats(time_with) {
            let ratio = self.nanoseconds(1) / self.nanoseconds(0);
            return Some(format!("With TMC it takes {ratio:.2} times as long."));
        } else {
            "The times differ by no more than the noise."
        };
        Some(remark.into())
    }

    pub fn figure(&self, program: &str) -> Figure {
        let mut series = Vec::new();
        for ((run, side), (style, stroke)) in self.runs.iter().zip(SIDES).zip(LINES) {
            let depths = &run.watcher.depths;
            let name = format!("{side}: peak {}", self.peak(run));
            series.push(Series::new(&name, style, Drawing::Line(stroke), depths.points()));
            if let Some(error) = run.result.as_ref().err().filter(|_| !run.finished()) {
                let end = depths.points().last();
                series.push(Series::new(outcome(error), style, Drawing::Cross, end));
            }
        }
        let x = Axis::new("calls and returns so far", Scale::Linear, Unit::Plain);
        let y = Axis::new("stack in use", Scale::Linear, Unit::Bytes);
        let overflowed = self.runs.iter().any(Run::overflowed);
        let panel = Panel::new("", x, y, series).with_stack_limit(self.stack_limit, overflowed);
        Figure::new("Stack depth over the run", program, vec![panel])
    }
}
