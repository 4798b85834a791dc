//! `vm sweep`: time and peak stack against size, for the user's own functions.

use std::io::sink;
use std::time::Duration;

use datalang_vm::internal::{Invocation, Launch};
use datalang_vm::{Config, Error, Handle, Literal, Module, Vm};

use crate::chart::{Axis, Drawing, Figure, Panel, Scale, Series, Unit};
use crate::failure::{is_limit, is_outcome, outcome};
use crate::table::{aligned, to_csv};
use crate::units::{bytes, count, nanoseconds};

pub const FILES: [&str; 4] = ["time.csv", "time.svg", "stack.csv", "stack.svg"];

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
    fn call(&self, vm: &mut Vm, value: &Handle) -> Result<Handle, Error> {
        let Invocation { function, argument } = &self.launch.entry;
        if self.launch.setup.is_none() {
            return vm.call_with(function, &[value], &mut sink());
        }
        let closure = vm.build(argument)?;
        vm.call_with(function, &[&closure, value], &mut sink())
    }
}

pub struct Sweep<'a> {
    module: &'a Module,
    config: &'a Config,
    /// There is at least one.
    entries: &'a [Callee],
    input: Option<&'a Callee>,
    /// A size, and for each entry its measures or the limit that it reached.
    rows: Vec<(u64, Vec<Result<Measures, &'static str>>)>,
    was_short_of_heap: bool,
}

#[derive(Clone, Copy)]
struct Measures {
    nanoseconds: f64,
    peak_stack: u64,
}

/// A limit is a result. Anything else is a fault in the program or the command.
fn limit_reached(error: Error) -> Result<&'static str, Error> {
    if is_outcome(&error) && is_limit(&error) { Ok(outcome(&error)) } else { Err(error) }
}

impl<'a> Sweep<'a> {
    pub fn new(
        module: &'a Module,
        config: &'a Config,
        entries: &'a [Callee],
        input: Option<&'a Callee>,
    ) -> Self {
        Sweep { module, config, entries, input, rows: Vec::new(), was_short_of_heap: false }
    }

    pub fn was_short_of_heap(&self) -> bool {
        self.was_short_of_heap
    }

    pub fn measure(&mut self, size: u64) -> Result<(), Error> {
        let launch = &self.entries[0].launch;
        let mut vm = launch.machine(self.module, self.config.clone())?;
        launch.set_up(&mut vm, &mut sink())?;
        let number = Literal::int(size.try_into().unwrap_or(i64::MAX));
        let mut input = vm.build(&number)?;
        if let Some(function) = self.input {
            input = function.call(&mut vm, &input)?;
        }
        let mut peaks = Vec::new();
        vm.set_statistics(true);
        for entry in self.entries {
            peaks.push(match time(&mut vm, entry, &input, 1) {
                Ok(_) => {
                    self.was_short_of_heap |= vm.stats().was_short_of_heap();
                    Ok(vm.stats().peak_stack_bytes)
                }
                Err(error) => Err(limit_reached(error)?),
            });
        }
        vm.set_statistics(false);

        // The entries take turns, so that a noisy moment falls on all of them.
        let mut samples = vec![Vec::new(); peaks.len()];
        for _ in 0..=ROUNDS {
            for ((entry, peak), samples) in self.entries.iter().zip(&mut peaks).zip(&mut samples) {
                let calls = samples
                    .last()
                    .map_or(1, |last: &Duration| BATCH.as_nanos() / last.as_nanos().max(1) + 1);
                match peak.is_ok().then(|| time(&mut vm, entry, &input, calls as u32)) {
                    Some(Ok(each)) => samples.push(each),
                    Some(Err(error)) => *peak = Err(limit_reached(error)?),
                    None => {}
                }
            }
        }
        let measures = peaks.into_iter().zip(samples).map(|(peak, mut samples)| {
            // The first sample only warmed up.
            peak.map(|peak_stack| Measures {
                nanoseconds: samples[1..].select_nth_unstable(ROUNDS / 2).1.as_nanos() as f64,
                peak_stack,
            })
        });
        self.rows.push((size, measures.collect()));
        Ok(())
    }

    fn cells(
        &self,
        size: fn(u64) -> String,
        cell: impl Fn(Measures) -> String,
    ) -> Vec<Vec<String>> {
        let header = ["size".to_owned()]
            .into_iter()
            .chain(self.entries.iter().map(|entry| entry.name.clone()))
            .collect();
        let rows = self.rows.iter().map(|(own, results)| {
            [size(*own)]
                .into_iter()
                .chain(results.iter().map(|result| result.map_or_else(String::from, &cell)))
                .collect()
        });
        [header].into_iter().chain(rows).collect()
    }

    pub fn table(&self) -> String {
        aligned(&self.cells(count, |measures| {
            format!("{}, {}", nanoseconds(measures.nanoseconds), bytes(measures.peak_stack))
        }))
    }

    /// Contents, by the names in [`FILES`].
    pub fn files(&self, program: &str) -> Vec<(String, String)> {
        let csv = |value: fn(Measures) -> f64| {
            to_csv(self.cells(|size| size.to_string(), |measures| value(measures).to_string()))
        };
        let time = |measures: Measures| measures.nanoseconds;
        let stack = |measures: Measures| measures.peak_stack as f64;
        let limit = self.config.stack_limit;
        let time_panel = self.panel(
            Axis::new("time per call", Scale::Log, Unit::Nanoseconds),
            time,
            f64::INFINITY,
        );
        let stack_panel =
            self.panel(Axis::new("peak stack", Scale::Log, Unit::Bytes), stack, limit as f64);
        let stack_panel = stack_panel.with_stack_limit(limit);
        let contents = [
            csv(time),
            Figure::new("Time against size", program, vec![time_panel]).svg(),
            csv(stack),
            Figure::new("Peak stack against size", program, vec![stack_panel]).svg(),
        ];
        FILES.map(String::from).into_iter().zip(contents).collect()
    }

    fn panel(&self, y: Axis, value: fn(Measures) -> f64, overflow_height: f64) -> Panel {
        const STYLES: [usize; 8] = [0, 5, 6, 1, 2, 3, 4, 7];
        let mut series = Vec::new();
        for (index, Callee { name, .. }) in self.entries.iter().enumerate() {
            let style = STYLES.get(index).copied().unwrap_or(index);
            let results = || self.rows.iter().map(|(size, results)| (*size as f64, results[index]));
            series.push(Series::new(
                name,
                style,
                results().filter_map(|(size, result)| Some((size, value(result.ok()?)))),
            ));
            for (size, limit) in results().filter_map(|(size, result)| Some((size, result.err()?)))
            {
                let height =
                    if limit == "stack overflow" { overflow_height } else { f64::INFINITY };
                series.push(
                    Series::new(name, style, [(size, height)]).drawn_as(Drawing::Failures(limit)),
                );
            }
        }
        Panel::new("", Axis::new("size", Scale::LogWithZero, Unit::Plain), y, series)
    }
}

/// The time of one call. As in the benchmarks, each result lives until the next replaces it.
fn time(vm: &mut Vm, entry: &Callee, input: &Handle, calls: u32) -> Result<Duration, Error> {
    vm.reset_stats();
    let mut _last = None;
    for _ in 0..calls {
        _last = Some(entry.call(vm, input)?);
    }
    Ok(vm.stats().elapsed / calls)
}
