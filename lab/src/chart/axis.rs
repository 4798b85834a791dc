//! Scales, and where their ticks go.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};

use crate::units;

#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    /// From zero.
    Linear,
    Log,
    /// Logarithmic, with a place for 0 to the left of 1.
    LogWithZero,
    /// The values 0, 1, … stand for these names.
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
    ticks: Vec<f64>,
}

impl Axis {
    pub fn new(label: &str, scale: Scale, unit: Unit) -> Axis {
        Axis { label: label.into(), scale, unit }
    }

    pub(super) fn fit(&self, values: impl Iterator<Item = f64>) -> Fitted {
        let values =
            values.filter(|value| value.is_finite() && (self.scale != Scale::Log || *value > 0.0));
        let (least, most) = values
            .fold((f64::MAX, 1f64), |(least, most), value| (least.min(value), most.max(value)));
        let least = least.min(most);
        let (ticks, low, high) = match self.scale {
            Scale::Named(names) => (
                (0..names.len()).map(|index| index as f64).collect(),
                -0.5,
                names.len() as f64 - 0.5,
            ),
            Scale::Linear => {
                let magnitude = 10f64.powf((most / 8.0).log10().floor());
                let step = [1.0, 2.0, 2.5, 5.0, 10.0]
                    .map(|factor| factor * magnitude)
                    .into_iter()
                    .find(|step| most / step <= 8.0);
                let step = step.unwrap_or(magnitude);
                let count = (most * 1.02 / step).ceil();
                (
                    (0..=count as u32).map(|index| f64::from(index) * step).collect(),
                    0.0,
                    count * step,
                )
            }
            Scale::Log | Scale::LogWithZero => {
                let base: f64 = if self.unit == Unit::Bytes { 32.0 } else { 10.0 };
                let zero = self.scale == Scale::LogWithZero && least < 1.0;
                let first = if zero { 0 } else { (least.log(base) + 1e-9).floor() as i32 };
                let last = ((most.log(base) - 1e-9).ceil() as i32).max(first + 1);
                let ticks: Vec<_> = zero
                    .then_some(0.0)
                    .into_iter()
                    .chain((first..=last).map(|power| base.powi(power)))
                    .collect();
                let (low, high) = (ticks[0], ticks[ticks.len() - 1]);
                (ticks, low, high)
            }
        };
        Fitted { scale: self.scale, unit: self.unit, low, high, ticks }
    }
}

impl Fitted {
    fn position(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Linear | Scale::Named(_) => value,
            Scale::LogWithZero if value < 1.0 => (value - 1.0) * 0.6,
            Scale::Log | Scale::LogWithZero => value.max(self.low).log10(),
        }
    }

    pub fn label(&self, value: f64) -> String {
        match (self.scale, self.unit) {
            (Scale::Named(names), _) => {
                names.get(value as usize).copied().unwrap_or_default().into()
            }
            (_, Unit::Percent) => format!("{value}%"),
            (_, Unit::Bytes) => units::bytes(value as u64),
            (_, Unit::Nanoseconds) => units::nanoseconds(value),
            (_, Unit::Plain) if value >= 1e9 => format!("{}G", value / 1e9),
            (_, Unit::Plain) if value >= 1e6 => format!("{}M", value / 1e6),
            (_, Unit::Plain) if value >= 1e3 => format!("{}k", value / 1e3),
            (_, Unit::Plain) => format!("{}", (value * 1e6).round() / 1e6),
        }
    }
}

impl Ranged for Fitted {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let (low, high) = (self.position(self.low), self.position(self.high));
        // A margin keeps markers at the ends off the frame.
        let fraction = 0.02 + 0.96 * (self.position(*value) - low) / (high - low);
        from + (f64::from(to - from) * fraction).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.clone()
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}
