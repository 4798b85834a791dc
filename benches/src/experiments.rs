//! The measurements.

use std::time::Instant;

use criterion::{BenchmarkId, Criterion};
use datalang_vm::ErrorKind;
use hdrhistogram::Histogram;

use crate::contestant::{Field, System};
use crate::control::Control;
use crate::results::{Results, cause_column, machine};
use crate::rounds::Rounds;
use crate::settings::Setting;
use crate::table::{Table, Timings};
use crate::variants::{Mapper, PAPER_VARIANTS, VARIANTS, lines_of_code};
use crate::{Failure, compilation, paper};

pub const CAUSE_VARIANTS: [&str; 3] = ["nontail", "tail", "tmc"];
pub const CAUSE_SETTINGS: [Setting; 5] = [
    Setting::Reproduction,
    Setting::InlineBarrier,
    Setting::Watermark,
    Setting::Arena,
    Setting::Defaults,
];
const LONGEST: u64 = 2_000_000;
pub const PERCENTILES: [f64; 5] = [50.0, 90.0, 99.0, 99.9, 100.0];
pub const LATENCY_SIZE: u64 = 100_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Full,
    /// The paper's table's sizes, in short batches: enough to see the shape.
    Quick,
}

struct Experiments {
    effort: Effort,
    rounds: Rounds,
    control: Option<Control>,
    results: Results,
}

/// `per_decade` sizes in each power of ten.
fn sizes(decades: std::ops::RangeInclusive<u32>, per_decade: u32) -> Vec<u64> {
    let steps = decades.start() * per_decade..=decades.end() * per_decade;
    let mut sizes: Vec<_> = steps
        .map(|step| 10f64.powf(f64::from(step) / f64::from(per_decade)).round() as u64)
        .collect();
    sizes.dedup();
    sizes
}

pub fn measure(effort: Effort) -> Result<Results, Failure> {
    type Experiment = fn(&mut Experiments) -> Result<(), Failure>;
    let steps: [(&str, Experiment); 6] = [
        ("map-time", Experiments::time),
        ("map-causes", Experiments::causes),
        ("map-latency", Experiments::latency),
        ("compile-time", Experiments::compilation),
        ("map-stack", Experiments::stack),
        ("map-allocation", Experiments::allocation),
    ];
    let started = Instant::now();
    let rounds = Rounds::new()?;
    let mut experiments =
        Experiments { effort, rounds, control: None, results: Results::default() };
    match Control::build(LONGEST) {
        Ok(control) => {
            experiments.note("control", format!("OCaml {}", control.version));
            experiments.control = Some(control);
        }
        Err(reason) => {
            println!("There will be no control: {reason}.");
            experiments.note("no control", reason);
        }
    }
    for (index, (name, experiment)) in steps.iter().enumerate() {
        println!(
            "[{}/{}, {} s so far] {name}",
            index + 1,
            steps.len(),
            started.elapsed().as_secs()
        );
        experiment(&mut experiments)?;
    }

    experiments.note("machine", machine());
    experiments.note("command", experiments.pick("cargo bench", "cargo bench -- --quick"));
    experiments.note(
        "dispatch",
        if datalang_vm::internal::THREADED { "threaded" } else { "a plain loop" },
    );
    experiments.note("native code", datalang_vm::internal::NATIVE);
    experiments.note("seconds", started.elapsed().as_secs());
    for variant in VARIANTS {
        experiments.note(&format!("lines of {variant}"), lines_of_code(&format!("{variant}.dl"))?);
    }
    Ok(experiments.results)
}

impl Experiments {
    fn pick<T>(&self, full: T, quick: T) -> T {
        if self.effort == Effort::Full { full } else { quick }
    }

    fn note(&mut self, fact: &str, value: impl ToString) {
        self.results.run.insert(fact.into(), value.to_string());
    }

    /// A batch spans several major collections, or a robust statistic would throw their cost away.
    fn maps_per_batch(&self, size: u64) -> u64 {
        let (elements, at_least) = self.pick((600_000, 3), (200_000, 1));
        (elements / (size + 2)).max(at_least)
    }

    fn time(&mut self) -> Result<(), Failure> {
        let results = &mut self.results;
        (results.time, results.interpreter, results.ocaml) =
            (Timings::new(), Timings::new(), Timings::new());
        results.collector = Table::new("size");
        let sizes = [vec![0], sizes(0..=6, self.pick(3, 1))].concat();
        for (index, &size) in sizes.iter().enumerate() {
            let mut systems = vec![System::Ours(Setting::Reproduction)];
            systems.extend(self.control.as_ref().map(System::Ocaml));
            if paper::PERCENT_OF_TAIL.iter().any(|row| row.0 == size) {
                systems.push(System::Ours(Setting::Interpreter));
            }
            let label = format!("size {size} ({} of {})", index + 1, sizes.len());
            let field = Field {
                systems: &systems,
                variants: &VARIANTS,
                size,
                maps: self.maps_per_batch(size),
            };
            for mut finish in field.race(&mut self.rounds, ("map-time", &label))? {
                let timings = match finish.system {
                    System::Ours(Setting::Interpreter) => &mut self.results.interpreter,
                    System::Ocaml(_) => &mut self.results.ocaml,
                    System::Ours(_) => {
                        let collecting = finish.contestant.percent_collecting();
                        self.results.collector.put(size as f64, finish.variant, collecting);
                        &mut self.results.time
                    }
                };
                timings.put(size as f64, finish.variant, finish.per_map);
            }
        }
        Ok(())
    }

    fn causes(&mut self) -> Result<(), Failure> {
        (self.results.causes, self.results.scanning) = (Timings::new(), Table::new("size"));
        let mut systems = CAUSE_SETTINGS.map(System::Ours).to_vec();
        systems.extend(self.control.as_ref().map(System::Ocaml));
        for size in
            self.pick([sizes(1..=6, 1), vec![LONGEST]].concat(), vec![10, 10_000, 100_000, 500_000])
        {
            // Two maps of the longest lists still span a major collection.
            let maps = self.maps_per_batch(size).min((LONGEST / size).max(2));
            let field = Field { systems: &systems, variants: &CAUSE_VARIANTS, size, maps };
            for finish in field.race(&mut self.rounds, ("map-causes", &format!("size {size}")))? {
                let column = cause_column(finish.variant, finish.system.name());
                self.results.causes.put(
                    size as f64,
                    &column,
                    finish.per_map.times(1.0 / size as f64),
                );
            }
        }
        for size in self.pick([1_000_000, 10_000_000], [300_000, 3_000_000]) {
            for (column, setting) in
                [("full", Setting::Reproduction), ("watermark", Setting::Watermark)]
            {
                let stats = Mapper::new("nontail", setting.config(), size)?.counted_map()?;
                self.results.scanning.put(size as f64, column, stats.stack_words_scanned as f64);
            }
        }
        Ok(())
    }

    fn latency(&mut self) -> Result<(), Failure> {
        let mut runs = Vec::new();
        for variant in PAPER_VARIANTS {
            let mut mapper = Mapper::new(variant, Setting::Reproduction.config(), LATENCY_SIZE)?;
            mapper.batch(20)?;
            mapper.vm().reset_stats();
            runs.push((variant, mapper, Histogram::<u64>::new(3)?));
        }
        let maps = self.pick(3000, 100);
        // In turns of twenty maps: long enough to warm the cache, short enough to share the noise.
        for _ in 0..maps / 20 {
            for (_, mapper, times) in &mut runs {
                for _ in 0..20 {
                    times.record(mapper.batch(1)?.as_nanos() as u64)?;
                }
            }
        }
        self.results.latency = Table::new("percentile");
        for percentile in PERCENTILES {
            for (variant, mapper, times) in &mut runs {
                let pause = mapper.vm().stats().pause_percentile(percentile).unwrap_or_default();
                self.results.latency.put(
                    percentile,
                    &format!("{variant} map"),
                    times.value_at_percentile(percentile) as f64,
                );
                self.results.latency.put(
                    percentile,
                    &format!("{variant} pause"),
                    pause.as_nanos() as f64,
                );
            }
        }
        self.note("latency maps", maps);
        Ok(())
    }

    fn compilation(&mut self) -> Result<(), Failure> {
        let sizes = self.pick(vec![500, 5000, 50_000], vec![500, 5000]);
        let estimates =
            self.rounds.compare(("compile-time", "each size"), &vec![0; sizes.len()], |index| {
                compilation::in_new_process(sizes[index])
            })?;
        self.results.compilation = Table::new("steps");
        for (steps, estimate) in sizes.into_iter().zip(estimates) {
            self.results.compilation.put(steps as f64, "nanoseconds", estimate.value);
        }
        Ok(())
    }

    fn stack(&mut self) -> Result<(), Failure> {
        let survives = |size| {
            let mut config = Setting::Defaults.config();
            config.stack_limit = paper::STACK_LIMITS[0].0;
            match Mapper::new("nontail", config, size)?.counted_map() {
                Err(error) if error.kind() != ErrorKind::StackOverflow => Err(Failure::from(error)),
                result => Ok(result.is_ok()),
            }
        };
        let (mut largest, mut too_large) = (0, 1 << 20);
        while too_large - largest > 1 {
            let middle = u64::midpoint(largest, too_large);
            *(if survives(middle)? { &mut largest } else { &mut too_large }) = middle;
        }
        self.note("largest nontail list under 8M", largest);

        self.results.stack = Table::new("size");
        for size in sizes(0..=self.pick(7, 6), self.pick(3, 1)) {
            for variant in PAPER_VARIANTS {
                let stats =
                    Mapper::new(variant, Setting::Defaults.config(), size)?.counted_map()?;
                self.results.stack.put(size as f64, variant, stats.peak_stack_bytes as f64);
            }
        }
        Ok(())
    }

    fn allocation(&mut self) -> Result<(), Failure> {
        self.results.allocation = Table::new("size");
        for size in sizes(0..=6, self.pick(3, 1)) {
            for variant in VARIANTS {
                let maps = self.maps_per_batch(size);
                let mut mapper = Mapper::new(variant, Setting::Reproduction.config(), size)?;
                // So that the input is promoted before the count starts.
                mapper.batch(maps)?;
                let stats = mapper.counted_batch(maps)?;
                for (name, words) in
                    [("allocated", stats.allocated_words), ("promoted", stats.promoted_words)]
                {
                    self.results.allocation.put(
                        size as f64,
                        &format!("{variant} {name}"),
                        words as f64 / (maps * size) as f64,
                    );
                }
                if let Some(control) = &self.control {
                    let words = control.start(variant, size)?.batch(maps)?.allocated_words;
                    let column = format!("{variant} allocated in OCaml");
                    self.results.allocation.put(size as f64, &column, words / (maps * size) as f64);
                }
            }
        }
        Ok(())
    }
}

/// Plain criterion benchmarks, `map/VARIANT/SIZE`, for filters and baselines.
pub fn each_variant(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("map");
    group.sample_size(20);
    for (size, _) in paper::PERCENT_OF_TAIL {
        for variant in VARIANTS {
            let mut mapper = None;
            group.bench_function(BenchmarkId::new(variant, size), |bencher| {
                let new = || {
                    Mapper::new(variant, Setting::Reproduction.config(), size)
                        .expect("the variant compiles")
                };
                let mapper = mapper.get_or_insert_with(new);
                bencher.iter_custom(|maps| mapper.batch(maps).expect("the map returns"));
            });
        }
    }
}
