//! The claims that some maps are faster than others.

use std::ops::RangeInclusive;

use datalang_lab::units::count;

use super::verdict::{Finding, Judgement, Verdict, below};
use crate::Failure;
use crate::results::Results;
use crate::table::Timings;
use crate::variants::PAPER_VARIANTS;

/// Each of `left` takes less than `factor` times as long as each of `right`, at each of `sizes`.
pub struct Ordering {
    claim: &'static str,
    left: &'static [&'static str],
    factor: f64,
    right: &'static [&'static str],
    sizes: RangeInclusive<u64>,
}

const fn ordering(
    claim: &'static str,
    (left, factor, right): (&'static [&'static str], f64, &'static [&'static str]),
    sizes: RangeInclusive<u64>,
) -> Ordering {
    Ordering { claim, left, factor, right, sizes }
}

const M: u64 = 1_000_000;
const STORING: &[&str] = &["tmc", "batteries"];
const LIBRARIES: &[&str] = &["base", "containers"];
const UNROLLED: &[&str] = &["tmc-unrolled"];
const NONTAIL: &[&str] = &["nontail"];
const TAIL: &[&str] = &["tail"];

/// "Very well" and "much" are taken as a fifth, "noticeably" as a twentieth, "as well as" as within
/// a tenth.
pub const FOUR_GROUPS: [Ordering; 9] = [
    ordering(
        "`tmc` and `batteries` do very well on large lists",
        (STORING, 0.8, TAIL),
        100_000..=M,
    ),
    ordering(
        "`tmc` and `batteries` are slower than `tail` on small lists",
        (TAIL, 1.0, STORING),
        2..=30,
    ),
    ordering(
        "`nontail` beats `tmc` and `batteries` up to 10⁴",
        (NONTAIL, 1.0, STORING),
        1..=10_000,
    ),
    ordering("`nontail` is much worse on larger lists", (STORING, 0.8, NONTAIL), 100_000..=M),
    ordering(
        "`base` and `containers` noticeably beat `nontail` at all sizes",
        (LIBRARIES, 0.95, NONTAIL),
        1..=M,
    ),
    ordering(
        "`base` and `containers` lose to the TMC versions above 10⁴",
        (&["tmc", "tmc-unrolled"], 1.0, LIBRARIES),
        10_001..=M,
    ),
    ordering(
        "`tmc-unrolled` does as well as `base` and `containers` before 10⁴",
        (UNROLLED, 1.1, LIBRARIES),
        1..=10_000,
    ),
    ordering(
        "`tmc-unrolled` does as well as `tmc` and `batteries` after 10⁴",
        (UNROLLED, 1.1, STORING),
        10_001..=M,
    ),
    ordering("`tmc-unrolled` is the best option", (UNROLLED, 1.1, PAPER_VARIANTS), 1..=M),
];

pub const ORDER_AT_A_MILLION: [Ordering; 4] = [
    ordering("`tmc-unrolled` is no slower than `tmc`", (UNROLLED, 1.0, &["tmc"]), M..=M),
    ordering("`tmc` beats `base` and `containers`", (&["tmc"], 1.0, LIBRARIES), M..=M),
    ordering("`base` and `containers` beat `tail`", (LIBRARIES, 1.0, TAIL), M..=M),
    ordering("`tail` beats `nontail`", (TAIL, 1.0, NONTAIL), M..=M),
];

fn listed(variants: &[&str]) -> String {
    Vec::from_iter(variants.iter().map(|variant| format!("`{variant}`"))).join(" and ")
}

impl Ordering {
    pub fn judge(&self, results: &Results) -> Result<Judgement, Failure> {
        let ocaml = results.control().map(|_| self.find(&results.ocaml)).transpose()?;
        Ok(Judgement {
            claim: self.claim,
            test: self.test(),
            ours: self.find(&results.time)?,
            ocaml,
        })
    }

    fn test(&self) -> String {
        let (from, to) = (count(*self.sizes.start()), count(*self.sizes.end()));
        let sizes = if from == to { to } else { format!("{from} to {to}") };
        let verb = if self.left.len() == 1 { "takes" } else { "take" };
        let less = if self.factor == 1.0 {
            "less time than".into()
        } else {
            format!("under {} of the time of", self.factor)
        };
        let right =
            if self.right == PAPER_VARIANTS { "any other".into() } else { listed(self.right) };
        format!("{} {verb} {less} {right}, on {sizes} elements", listed(self.left))
    }

    fn find(&self, timings: &Timings) -> Result<Finding, Failure> {
        let pairs =
            self.left.iter().flat_map(|left| self.right.iter().map(move |right| (left, right)));
        let pairs: Vec<_> = pairs.filter(|(left, right)| left != right).collect();
        let mut by_size = Vec::new();
        let (mut worst_ratio, mut worst) = (0.0, String::new());
        for size in timings.values.keys().filter(|size| self.sizes.contains(&(*size as u64))) {
            let mut verdict = Verdict::Holds;
            for (left, right) in &pairs {
                let (a, b) = (timings.get(size, left)?, timings.get(size, right)?);
                verdict = verdict.max(below(a, self.factor, b));
                if a.value / b.value > worst_ratio {
                    worst_ratio = a.value / b.value;
                    worst = format!(
                        "`{left}` takes {worst_ratio:.2} of `{right}` on {}",
                        count(size as u64)
                    );
                }
            }
            by_size.push(verdict);
        }
        let holding = by_size.iter().filter(|verdict| **verdict == Verdict::Holds).count();
        let evidence = match by_size.len() {
            1 => worst,
            sizes => format!("clear at {holding} of {sizes} sizes; at worst {worst}"),
        };
        Ok(Finding {
            verdict: by_size.into_iter().max().ok_or("a claim covers no measured size")?,
            evidence,
        })
    }
}
