//! Times two runs in turns, and tells whether they differ by more than the noise.

use std::time::{Duration, Instant};

const LEAST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 31;
/// No more than the least rounds are begun after this.
const PATIENCE: Duration = Duration::from_secs(1);
/// Two machines with the same code differ by this much, through the addresses that they get.
const LEAST_RATIO: f64 = 1.1;
/// Entering the machine varies by this much.
const LEAST_DIFFERENCE: Duration = Duration::from_micros(5);

/// The times of one side, in rising order.
#[derive(Default)]
pub struct Samples(Vec<Duration>);

/// `time` runs a side once, or gives `None` for one that is not to be timed.
pub fn in_turns<E>(
    mut time: impl FnMut(usize) -> Result<Option<Duration>, E>,
) -> Result<[Samples; 2], E> {
    // The first run of each warms the processor and the allocator, and does not count.
    time(0)?;
    time(1)?;
    let mut sides = [Samples::default(), Samples::default()];
    let start = Instant::now();
    for round in 0..MOST_ROUNDS {
        if round >= LEAST_ROUNDS && start.elapsed() > PATIENCE {
            break;
        }
        for side in [round % 2, 1 - round % 2] {
            sides[side].0.extend(time(side)?);
        }
    }
    sides.iter_mut().for_each(|samples| samples.0.sort());
    Ok(sides)
}

impl Samples {
    pub fn median(&self) -> Option<Duration> {
        self.0.get(self.0.len() / 2).copied()
    }

    /// Whether even its slow runs clearly beat the other's fast ones. An eighth at each end is left
    /// out, as the machine's doing.
    pub fn beats(&self, other: &Samples) -> bool {
        let slow = self.0.iter().rev().nth(self.0.len() / 8);
        let fast = other.0.get(other.0.len() / 8);
        slow.zip(fast)
            .is_some_and(|(slow, fast)| slow.mul_f64(LEAST_RATIO) + LEAST_DIFFERENCE < *fast)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn timed(mut micros: impl FnMut(usize, u64) -> u64) -> [Samples; 2] {
        let mut turn = 0;
        let time = |side| {
            turn += 1;
            Ok::<_, ()>(Some(Duration::from_micros(micros(side, turn))))
        };
        in_turns(time).unwrap()
    }

    #[test]
    fn a_cold_start_a_place_in_the_round_and_noise_make_no_difference() {
        for [a, b] in [
            timed(|_, turn| if turn == 1 { 5000 } else { 1000 }),
            timed(|_, turn| if turn % 2 == 1 { 2000 } else { 1000 }),
            timed(|side, turn| 1000 + 200 * side as u64 + turn * 7919 % 600),
            timed(|side, _| 1 + 2 * side as u64),
        ] {
            assert!(!a.beats(&b) && !b.beats(&a));
        }
    }

    #[test]
    fn a_steady_difference_is_found() {
        let [a, b] = timed(|side, turn| 1000 + 500 * side as u64 + turn * 7919 % 100);
        assert!(a.beats(&b) && !b.beats(&a));
    }
}
