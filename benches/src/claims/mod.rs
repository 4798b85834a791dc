//! The paper's claims, each turned into comparisons that the measurements can decide.

use std::ops::RangeInclusive;

use datalang_lab::units::count;

use crate::Failure;
use crate::results::Results;
use crate::rounds::Estimate;
use crate::variants::PAPER_VARIANTS;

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
            Verdict::WithinNoise => "within noise",
            Verdict::DoesNotHold => "does not hold",
        }
    }
}

/// Whether `a < factor × b`.
fn below(a: Estimate, factor: f64, b: Estimate) -> Verdict {
    if a.high * (1.0 + NOISE) < factor * b.low {
        Verdict::Holds
    } else if a.low > factor * b.high * (1.0 + NOISE) {
        Verdict::DoesNotHold
    } else {
        Verdict::WithinNoise
    }
}

pub struct Judgement {
    pub claim: &'static str,
    pub test: String,
    pub verdict: Verdict,
    pub evidence: String,
}

/// Each of `left` takes less than `factor` times as long as each of `right`, at each of `sizes`.
struct Ordering {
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
const FOUR_GROUPS: [Ordering; 9] = [
    ordering(
        "`tmc` and `batteries` do very well on large lists",
        (STORING, 0.8, TAIL),
        100_000..=M,
    ),
    ordering("They are slower than `tail` on small lists", (TAIL, 1.0, STORING), 2..=30),
    ordering("`nontail` beats them up to 10⁴", (NONTAIL, 1.0, STORING), 1..=10_000),
    ordering("`nontail` is much worse on larger lists", (STORING, 0.8, NONTAIL), 100_000..=M),
    ordering(
        "`base` and `containers` noticeably beat `nontail` at all sizes",
        (LIBRARIES, 0.95, NONTAIL),
        1..=M,
    ),
    ordering(
        "They lose to the TMC versions above 10⁴",
        (&["tmc", "tmc-unrolled"], 1.0, LIBRARIES),
        10_001..=M,
    ),
    ordering(
        "`tmc-unrolled` does as well as they do before 10⁴",
        (UNROLLED, 1.1, LIBRARIES),
        1..=10_000,
    ),
    ordering(
        "It does as well as `tmc` and `batteries` afterwards",
        (UNROLLED, 1.1, STORING),
        10_001..=M,
    ),
    ordering("It is the best option", (UNROLLED, 1.1, PAPER_VARIANTS), 1..=M),
];

const ORDER_AT_A_MILLION: [Ordering; 4] = [
    ordering("`tmc-unrolled` is no slower than `tmc`", (UNROLLED, 1.0, &["tmc"]), M..=M),
    ordering("`tmc` beats `base` and `containers`", (&["tmc"], 1.0, LIBRARIES), M..=M),
    ordering("They beat `tail`", (LIBRARIES, 1.0, TAIL), M..=M),
    ordering("`tail` beats `nontail`", (TAIL, 1.0, NONTAIL), M..=M),
];

impl Ordering {
    fn judge(&self, results: &Results) -> Result<Judgement, Failure> {
        let mut by_size = Vec::new();
        let mut worst = (0.0, String::new());
        for size in results.time.values.keys().filter(|size| self.sizes.contains(&(*size as u64))) {
            let mut verdict = Verdict::Holds;
            for (left, right) in
                self.left.iter().flat_map(|left| self.right.iter().map(move |right| (left, right)))
            {
                let (a, b) = (results.percent(size, left)?, results.percent(size, right)?);
                if left != right {
                    verdict = verdict.max(below(a, self.factor, b));
                    if a.value / b.value > worst.0 {
                        worst = (
                            a.value / b.value,
                            format!("{left} / {right} at {}", count(size as u64)),
                        );
                    }
                }
            }
            by_size.push(verdict);
        }
        let holding = by_size.iter().filter(|verdict| **verdict == Verdict::Holds).count();
        let (from, to) = (count(*self.sizes.start()), count(*self.sizes.end()));
        let sizes = if from == to { format!("at {to}") } else { format!("from {from} to {to}") };
        let right =
            if self.right == PAPER_VARIANTS { "any other".into() } else { self.right.join(", ") };
        Ok(Judgement {
            claim: self.claim,
            test: format!("{} < {} × {right}, {sizes}", self.left.join(", "), self.factor),
            verdict: by_size.iter().copied().max().ok_or("a claim covers no measured size")?,
            evidence: format!(
                "clear at {holding} of {} sizes; worst {} = {:.2}",
                by_size.len(),
                worst.1,
                worst.0
            ),
        })
    }
}

fn ratio(claim: &'static str, test: &str, (a, factor, b): (Estimate, f64, Estimate)) -> Judgement {
    let evidence = format!("the ratio is {:.2}", a.value / b.value);
    Judgement { claim, test: test.into(), verdict: below(a, factor, b), evidence }
}

/// Whether `a / b` is within a quarter of `expected`.
fn about(
    claim: &'static str,
    test: &str,
    (a, expected, b): (Estimate, f64, Estimate),
) -> Judgement {
    let mut judgement =
        ratio(claim, &format!("{test} is within a quarter of {expected}"), (a, 1.25 * expected, b));
    judgement.verdict = judgement.verdict.max(below(b, 1.0 / (0.75 * expected), a));
    judgement
}

fn asymptotics(results: &Results) -> Result<Vec<Judgement>, Failure> {
    let largest = results.causes.values.keys().next_back().ok_or("map-causes.csv is empty")?;
    let nontail = |size, mode| results.causes.get(size, &format!("nontail {mode}"));
    let scanned = |mode| match results.scanning.points(mode)?[..] {
        [small, large] => Ok((Estimate::exact(large.1), Estimate::exact(small.1))),
        _ => Err(Failure::from("map-causes-scanning.csv should have two sizes")),
    };
    let ((full_large, full_small), (marked_large, marked_small)) =
        (scanned("full")?, scanned("watermark")?);
    let at = count(largest as u64);
    Ok(vec![
        ratio(
            "`nontail` is worse than linear on very large stacks",
            &format!("its time per element at 100,000 < 0.5 × that at {at}"),
            (nontail(100_000.0, "full")?, 0.5, nontail(largest, "full")?),
        ),
        about(
            "Minor collections scan the stack quadratically",
            "words scanned for ten times the depth, over before,",
            (full_large, 100.0, full_small),
        ),
        ratio(
            "That scanning is the cause",
            &format!("its time with `watermark` < 0.8 × with `full`, at {at}"),
            (nontail(largest, "watermark")?, 0.8, nontail(largest, "full")?),
        ),
        about(
            "A runtime can avoid it",
            "the same growth with `watermark`",
            (marked_large, 10.0, marked_small),
        ),
        ratio(
            "Avoiding it costs little",
            "its time with `watermark` < 1.1 × with `full`, at 10,000",
            (nontail(10_000.0, "watermark")?, 1.1, nontail(10_000.0, "full")?),
        ),
    ])
}

fn continuations(results: &Results) -> Result<Vec<Judgement>, Failure> {
    let size = M as f64;
    let slower = |claim, size: u64| -> Result<Judgement, Failure> {
        let [cps, nontail] =
            ["cps", "nontail"].map(|variant| results.percent(size as f64, variant));
        Ok(about(claim, &format!("cps / nontail at {}", count(size)), (cps?, 2.0, nontail?)))
    };
    let words = |variant| {
        results.allocation.get(size, &format!("{variant} allocated")).map(Estimate::exact)
    };
    Ok(vec![
        slower("CPS is 100% slower than `nontail` on large lists", M)?,
        slower("The same, before `nontail` turns quadratic", 10_000)?,
        about(
            "CPS allocates 130% more",
            "cps / nontail in words",
            (words("cps")?, 2.3, words("nontail")?),
        ),
    ])
}

/// Under headings.
pub fn judge(results: &Results) -> Result<[(&'static str, Vec<Judgement>); 4], Failure> {
    let all = |claims: &[Ordering]| {
        claims.iter().map(|claim| claim.judge(results)).collect::<Result<_, _>>()
    };
    Ok([
        ("The four groups", all(&FOUR_GROUPS)?),
        ("The asymptotics of `nontail`", asymptotics(results)?),
        ("The appendix on CPS", continuations(results)?),
        ("The order at a million elements", all(&ORDER_AT_A_MILLION)?),
    ])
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
