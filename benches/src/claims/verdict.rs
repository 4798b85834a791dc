//! When one measurement counts as less than another.

use crate::rounds::Estimate;

/// Two runs differ by more than one run's intervals show, so a gap this small decides nothing.
pub const NOISE: f64 = 0.03;

/// From best to worst, so that a claim is as good as its worst comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Holds,
    WithinNoise,
    DoesNotHold,
}

impl Verdict {
    pub fn label(self) -> &'static str {
        match self {
            Verdict::Holds => "holds",
            Verdict::WithinNoise => "too close to call",
            Verdict::DoesNotHold => "does not hold",
        }
    }
}

/// Whether `a < factor × b`.
pub fn below(a: Estimate, factor: f64, b: Estimate) -> Verdict {
    if a.high * (1.0 + NOISE) < factor * b.low {
        Verdict::Holds
    } else if a.low > factor * b.high * (1.0 + NOISE) {
        Verdict::DoesNotHold
    } else {
        Verdict::WithinNoise
    }
}

/// A verdict, and the measurement behind it in words.
pub struct Finding {
    pub verdict: Verdict,
    pub evidence: String,
}

pub struct Judgement {
    pub claim: &'static str,
    /// What would have to be measured for the claim to hold.
    pub test: String,
    pub ours: Finding,
    /// `None` without a control, and for what cannot be measured in OCaml.
    pub ocaml: Option<Finding>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comparison_can_go_each_way() {
        let around = |value| Estimate { value, low: value - 5.0, high: value + 5.0 };
        assert_eq!(below(around(50.0), 1.0, around(100.0)), Verdict::Holds);
        assert_eq!(below(around(95.0), 1.0, around(100.0)), Verdict::WithinNoise);
        assert_eq!(below(around(70.0), 0.5, around(100.0)), Verdict::DoesNotHold);
        assert_eq!(below(Estimate::exact(99.0), 1.0, Estimate::exact(100.0)), Verdict::WithinNoise);
    }
}
