//! The measurements.

use std::time::Instant;

use criterion::{BenchmarkId, Criterion};
use datalang_vm::ErrorKind;
use hdrhistogram::Histogram;

use crate::results::{Results, machine};
use crate::rounds::Rounds;
use crate::table::{Table, Timings};
use crate::variants::{
    MODES, Mapper, Mappers, PAPER_VARIANTS, VARIANTS, config, lines_of_code, style,
};
use crate::{Failure, compilation, paper};

pub const CAUSE_VARIANTS: [&str; 3] = ["nontail", "tail", "tmc"];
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
    let mut experiments = Experiments { effort, rounds, results: Results::default() };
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
        let (elements, at_least) = self.pick((1_200_000, 8), (200_000, 1));
        (elements / (size + 2)).max(at_least)
    }

    fn time(&mut self) -> Result<(), Failure> {
        (self.results.time, self.results.cps) = (Timings::new(), Timings::new());
        self.results.collector = Table::new("size");
        let sizes = [vec![0], sizes(0..=6, self.pick(5, 1))].concat();
        for (index, &size) in sizes.iter().enumerate() {
            let mappers = VARIANTS.map(|variant| Mappers::new(variant, "full", size));
            let mut mappers = mappers.into_iter().collect::<Result<Vec<_>, _>>()?;
            let maps = self.maps_per_batch(size);
            let label = format!("size {size} ({} of {})", index + 1, sizes.len());
            let estimates = self.rounds.compare(
                ("map-time", &label),
                (mappers.len(), style("tail")),
                |index| Ok(mappers[index].batch(maps)?.as_nanos() as f64 / maps as f64),
            )?;
            for ((variant, estimate), mapper) in
                VARIANTS.into_iter().zip(estimates).zip(&mut mappers)
            {
                let timings =
                    if variant == "cps" { &mut self.results.cps } else { &mut self.results.time };
                timings.put(size as f64, variant, estimate);
                self.results.collector.put(size as f64, variant, mapper.percent_collecting());
            }
        }
        Ok(())
    }

    fn causes(&mut self) -> Result<(), Failure> {
        (self.results.causes, self.results.scanning) = (Timings::new(), Table::new("size"));
        let contestants: Vec<_> =
            MODES.iter().flat_map(|mode| CAUSE_VARIANTS.map(|variant| (variant, *mode))).collect();
        let baseline =
            contestants.iter().position(|own| *own == ("tail", "watermark")).unwrap_or(0);
        for size in
            self.pick([sizes(1..=6, 2), vec![2_000_000]].concat(), vec![10_000, 100_000, 500_000])
        {
            let mappers =
                contestants.iter().map(|(variant, mode)| Mappers::new(variant, mode, size));
            let mut mappers = mappers.collect::<Result<Vec<_>, _>>()?;
            // Three maps of the longest lists still span a major collection.
            let maps = self.maps_per_batch(size).min((3_000_000 / size).max(3));
            let estimates = self.rounds.compare(
                ("map-causes", &format!("size {size}")),
                (mappers.len(), baseline),
                |index| Ok(mappers[index].batch(maps)?.as_nanos() as f64 / (maps * size) as f64),
            )?;
            for ((variant, mode), estimate) in contestants.iter().zip(estimates) {
                self.results.causes.put(size as f64, &format!("{variant} {mode}"), estimate);
            }
        }
        for size in self.pick([1_000_000, 10_000_000], [300_000, 3_000_000]) {
            for mode in ["full", "watermark"] {
                let stats = Mapper::new("nontail", config(mode), size)?.counted_map()?;
                self.results.scanning.put(size as f64, mode, stats.stack_words_scanned as f64);
            }
        }
        Ok(())
    }

    fn latency(&mut self) -> Result<(), Failure> {
        let mut runs = Vec::new();
        for variant in PAPER_VARIANTS {
            let mut mapper = Mapper::new(variant, config("full"), LATENCY_SIZE)?;
            mapper.batch(20)?;
            mapper.vm().reset_stats();
            runs.push((variant, mapper, Histogram::<u64>::new(3)?));
        }
        let maps = self.pick(2000, 100);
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
            self.rounds.compare(("compile-time", "each size"), (sizes.len(), 0), |index| {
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
            let mut config = config("watermark");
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
                let stats = Mapper::new(variant, config("watermark"), size)?.counted_map()?;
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
                let mut mapper = Mapper::new(variant, config("full"), size)?;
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
                let new =
                    || Mapper::new(variant, config("full"), size).expect("the variant compiles");
                let mapper = mapper.get_or_insert_with(new);
                bencher.iter_custom(|maps| mapper.batch(maps).expect("the map returns"));
            });
        }
    }
}
