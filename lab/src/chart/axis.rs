//! Scales, and where their ticks go.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::units;

#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    /// From zero.
    Linear,
    /// Linear, over just the range of the values.
    Tight,
    Log,
    /// Logarithmic, with a place for 0 to the left of 1.
    LogWithZero,
    /// The values 0, 1, … stand for these names, from the top down.
    Named(&'static [&'static str]),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Plain,
    Percent,
    Bytes,
    Nanoseconds,
}

#[derive(Clone)]
pub struct Axis {
    pub label: String,
    pub scale: Scale,
    pub unit: Unit,
}

/// An axis that has been fitted to its data.
#[derive(Clone)]
pub struct Fitted {
    scale: Scale,
    unit: Unit,
    pub low: f64,
    pub high: f64,
    /// Those with labels.
    pub ticks: Vec<f64>,
    /// Fainter lines between them.
    fine_ticks: Vec<f64>,
}

/// Where a logarithmic axis may have ticks within each power of ten, the finest first.
const MULTIPLES: [&[f64]; 4] = [
    &[1.0, 1.2, 1.4, 1.6, 1.8, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0],
    &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0],
    &[1.0, 2.0, 5.0],
    &[1.0],
];
const DIGITS: [f64; 9] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0];

impl Axis {
    pub fn new(label: &str, scale: Scale, unit: Unit) -> Axis {
        Axis { label: label.into(), scale, unit }
    }

    /// There is room for `steps` intervals between labels.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, steps: usize) -> Fitted {
        let values: Vec<_> = values.filter(|value| value.is_finite()).collect();
        let has_zero = values.contains(&0.0);
        let positive = || values.iter().copied().filter(|value| *value > 0.0);
        let most = positive().reduce(f64::max).unwrap_or(10.0);
        let least = positive().reduce(f64::min).unwrap_or(1.0);
        let steps = steps.max(2);
        let (ticks, fine_ticks) = match self.scale {
            Scale::Named(names) => ((0..names.len()).map(|row| row as f64).collect(), Vec::new()),
            Scale::Tight if least < most => self.linear_ticks(least, most, steps),
            Scale::Linear | Scale::Tight => self.linear_ticks(0.0, most, steps),
            Scale::LogWithZero if has_zero => {
                ([vec![0.0], spaced(10.0, &[1.0], 1.0, most)].concat(), Vec::new())
            }
            Scale::Log | Scale::LogWithZero => self.log_ticks(least, most, steps),
        };
        let (first, last) = (ticks[0], ticks[ticks.len() - 1]);
        let (low, high) = match self.scale {
            Scale::Named(_) => (last + 0.5, first - 0.5),
            _ => (first, last),
        };
        Fitted { scale: self.scale, unit: self.unit, low, high, ticks, fine_ticks }
    }

    fn linear_ticks(&self, least: f64, most: f64, steps: usize) -> (Vec<f64>, Vec<f64>) {
        let shortest = (most - least) / steps as f64;
        let step = match self.unit {
            Unit::Bytes => shortest.max(1.0).log2().ceil().exp2(),
            _ => spaced(10.0, &[1.0, 2.0, 5.0], shortest, shortest * 1.001)[1],
        };
        let (first, last) = ((least / step).floor(), (most / step).ceil());
        let every = |part: f64| {
            let count = ((last - first) / part) as u32;
            (0..=count).map(|index| (first + f64::from(index) * part) * step).collect()
        };
        (every(1.0), every(0.5))
    }

    fn log_ticks(&self, least: f64, most: f64, steps: usize) -> (Vec<f64>, Vec<f64>) {
        // Values that are all alike would leave the axis without a length.
        let (least, most) =
            if most < least * 1.1 { (least / 1.5, most * 1.5) } else { (least, most) };
        let candidates: Vec<_> = match self.unit {
            Unit::Bytes => [2.0, 4.0, 32.0].map(|base| spaced(base, &[1.0], least, most)).into(),
            _ => MULTIPLES.map(|multiples| spaced(10.0, multiples, least, most)).into(),
        };
        let fitting = candidates.iter().position(|ticks| ticks.len() <= steps + 1);
        let ticks = candidates[fitting.unwrap_or(candidates.len() - 1)].clone();
        let range = ticks[0]..=ticks[ticks.len() - 1];
        let mut fine_ticks = spaced(10.0, &DIGITS, *range.start(), *range.end());
        fine_ticks.retain(|tick| range.contains(tick));
        if self.unit == Unit::Bytes || fine_ticks.len() > 4 * steps {
            fine_ticks.clear();
        }
        (ticks, fine_ticks)
    }
}

/// These multiples of the powers of `base`, from the last that is at most `least` to the first
/// that is at least `most`. There are two or more.
fn spaced(base: f64, multiples: &[f64], least: f64, most: f64) -> Vec<f64> {
    let powers = least.log(base).floor() as i32 - 1..=most.log(base).ceil() as i32 + 2;
    let within = |scale: f64| multiples.iter().map(move |multiple| multiple * scale);
    let all: Vec<f64> = powers.map(|power| base.powi(power)).flat_map(within).collect();
    let first = all.iter().rposition(|tick| *tick <= least * (1.0 + 1e-9)).unwrap_or(0);
    let last = all.iter().position(|tick| *tick >= most * (1.0 - 1e-9)).unwrap_or(0);
    all[first..=last.max(first + 1)].to_vec()
}

impl Fitted {
    fn position(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Linear | Scale::Tight | Scale::Named(_) => value,
            Scale::LogWithZero if self.low == 0.0 && value < 1.0 => (value - 1.0) * 0.6,
            Scale::Log | Scale::LogWithZero => value.max(self.low).log10(),
        }
    }

    /// Takes the label off each tick that would run into the one before it, on an axis this wide.
    pub fn thin_out(&mut self, width: i32, label_width: impl Fn(&str) -> u32) {
        let mut free = i32::MIN;
        for tick in std::mem::take(&mut self.ticks) {
            let middle = self.map(&tick, (0, width));
            let reach = label_width(&self.label(tick)) as i32 / 2 + 2;
            if middle - reach >= free {
                free = middle + reach;
                self.ticks.push(tick);
            } else {
                self.fine_ticks.push(tick);
            }
        }
    }

    pub fn label(&self, value: f64) -> String {
        let short = |value: f64| (value * 1e6).round() / 1e6;
        match (self.scale, self.unit) {
            (Scale::Named(names), _) => {
                names.get(value as usize).copied().unwrap_or_default().into()
            }
            (_, Unit::Percent) => format!("{}%", short(value)),
            (_, Unit::Bytes) => units::bytes(value as u64),
            (_, Unit::Nanoseconds) => units::nanoseconds(value),
            (_, Unit::Plain) if value >= 1e9 => format!("{}G", short(value / 1e9)),
            (_, Unit::Plain) if value >= 1e6 => format!("{}M", short(value / 1e6)),
            (_, Unit::Plain) if value >= 1e3 => format!("{}k", short(value / 1e3)),
            (_, Unit::Plain) => format!("{}", short(value)),
        }
    }
}

impl ValueFormatter<f64> for Fitted {
    fn format_ext(&self, value: &f64) -> String {
        self.label(*value)
    }
}

impl Ranged for Fitted {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let (low, high) = (self.position(self.low), self.position(self.high));
        // A margin keeps lines and markers at the ends off the frame.
        let fraction = 0.02 + 0.96 * (self.position(*value) - low) / (high - low);
        from + (f64::from(to - from) * fraction).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            self.fine_ticks.clone()
        } else {
            self.ticks.clone()
        }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: Scale, unit: Unit, values: &[f64], steps: usize) -> String {
        let axis = Axis::new("", scale, unit).fit(values.iter().copied(), steps);
        axis.ticks.iter().map(|tick| axis.label(*tick)).collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn ticks_are_as_fine_as_there_is_room_for() {
        let ratios = [0.47, 2.5];
        assert_eq!(labels(Scale::Log, Unit::Plain, &ratios, 8), "0.4, 0.5, 0.7, 1, 1.5, 2, 3");
        assert_eq!(labels(Scale::Log, Unit::Plain, &ratios, 3), "0.1, 1, 10");
        assert_eq!(labels(Scale::Tight, Unit::Percent, &[49.0, 99.0], 3), "40%, 60%, 80%, 100%");
        assert_eq!(labels(Scale::Linear, Unit::Bytes, &[1400.0], 4), "0 B, 512 B, 1 KiB, 1.5 KiB");
    }

    #[test]
    fn an_axis_has_a_length_whatever_its_values() {
        for scale in [Scale::Linear, Scale::Tight, Scale::Log, Scale::LogWithZero] {
            for values in [&[][..], &[0.0], &[1.0], &[160.0, 160.0], &[1e-3, 1.8e19]] {
                for unit in [Unit::Plain, Unit::Bytes] {
                    let axis = Axis::new("", scale, unit).fit(values.iter().copied(), 6);
                    assert!(axis.low < axis.high, "{values:?}");
                    assert!(values.iter().all(|value| *value <= axis.high), "{values:?}");
                }
            }
        }
    }
}
