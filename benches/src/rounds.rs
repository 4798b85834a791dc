//! Measuring on a noisy machine.
//!
//! In each *round* every contestant runs one batch, so a slow moment falls on all of them. Each time
//! is divided by the baseline's of the same round, and the middle half of those ratios is averaged.

use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};

use crate::Failure;

const SAMPLES: u32 = 10;
/// Criterion rounds this up to whole rounds for each sample, which gives twenty or thirty.
const PLANNED_ROUNDS: u32 = 15;
/// A round that takes longer than this is run fewer times, which criterion cannot do.
const LONG_ROUND: Duration = Duration::from_secs(1);
const LONG_ROUNDS: usize = 14;
const RESAMPLES: usize = 1000;

/// A value with its 95% confidence interval.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    pub fn exact(value: f64) -> Estimate {
        Estimate { value, low: value, high: value }
    }

    pub fn times(self, factor: f64) -> Estimate {
        Estimate { value: self.value * factor, low: self.low * factor, high: self.high * factor }
    }
}

pub struct Rounds {
    criterion: Criterion,
    /// Criterion's own files go here, and are never read.
    _scratch: tempfile::TempDir,
}

impl Rounds {
    pub fn new() -> Result<Rounds, Failure> {
        let scratch = tempfile::tempdir()?;
        let criterion =
            Criterion::default().output_directory(scratch.path()).nresamples(2000).without_plots();
        Ok(Rounds { criterion, _scratch: scratch })
    }

    /// `batch` runs a contestant and gives its time. Criterion's iteration is a whole round.
    /// `baselines` has, for each contestant, the one that it is measured against.
    pub fn compare(
        &mut self,
        (figure, label): (&str, &str),
        baselines: &[usize],
        mut batch: impl FnMut(usize) -> Result<f64, Failure>,
    ) -> Result<Vec<Estimate>, Failure> {
        let (mut random, contestants) = (fastrand::Rng::with_seed(1), baselines.len());
        // A new order each time, so that nobody always inherits the same neighbour's cache.
        let mut round = || -> Result<Vec<f64>, Failure> {
            let (mut order, mut times) = (Vec::from_iter(0..contestants), vec![0.0; contestants]);
            random.shuffle(&mut order);
            for contestant in order {
                times[contestant] = batch(contestant)?;
            }
            Ok(times)
        };
        let started = Instant::now();
        round()?;
        if started.elapsed() > LONG_ROUND {
            println!("{figure}/{label}: {LONG_ROUNDS} rounds of {:.1?}\n", started.elapsed());
            let rounds = (0..LONG_ROUNDS).map(|_| round()).collect::<Result<Vec<_>, _>>()?;
            return Ok(estimates(&rounds, baselines));
        }
        let planned = started.elapsed() * PLANNED_ROUNDS;

        let mut rounds = Vec::new();
        let mut group = self.criterion.benchmark_group(figure);
        group.sampling_mode(SamplingMode::Flat).sample_size(SAMPLES as usize);
        group.warm_up_time(Duration::from_nanos(1)).measurement_time(planned);
        group.bench_function(format!("{label}, one round"), |bencher| {
            bencher.iter_custom(|count| {
                let started = Instant::now();
                rounds.extend((0..count).map(|_| round()));
                started.elapsed()
            });
        });
        group.finish();
        Ok(estimates(&rounds.into_iter().collect::<Result<Vec<_>, _>>()?, baselines))
    }
}

/// The intervals are those of the ratio to the baseline, by bootstrap, in the baseline's units.
fn estimates(rounds: &[Vec<f64>], baselines: &[usize]) -> Vec<Estimate> {
    let mut random = fastrand::Rng::with_seed(1);
    let estimate = |(contestant, &baseline): (usize, &usize)| {
        let unit = interquartile_mean(rounds.iter().map(|round| round[baseline]).collect());
        let times: Vec<_> =
            rounds.iter().map(|round| unit * round[contestant] / round[baseline]).collect();
        let mut resample = || {
            interquartile_mean(times.iter().map(|_| times[random.usize(..times.len())]).collect())
        };
        let mut means: Vec<_> = (0..RESAMPLES).map(|_| resample()).collect();
        means.sort_by(f64::total_cmp);
        Estimate {
            low: means[RESAMPLES / 40],
            high: means[RESAMPLES - 1 - RESAMPLES / 40],
            value: interquartile_mean(times),
        }
    };
    baselines.iter().enumerate().map(estimate).collect()
}

pub fn interquartile_mean(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    let middle = &values[values.len() / 4..values.len() - values.len() / 4];
    middle.iter().sum::<f64>() / middle.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_round_and_an_outlier_leave_the_ratio_alone() {
        let mut rounds = vec![vec![10.0, 5.0]; 20];
        rounds[3] = vec![30.0, 15.0];
        rounds[7] = vec![10.0, 500.0];
        let Estimate { value, low, high } = estimates(&rounds, &[0, 0])[1];
        assert_eq!([value, low, high], [5.0; 3]);
    }
}
