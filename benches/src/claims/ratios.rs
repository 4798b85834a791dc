//! The claims about one ratio: how `nontail` grows, and what continuations cost.

use datalang_lab::units::count;

use super::verdict::{Finding, Judgement, below};
use crate::Failure;
use crate::results::Results;
use crate::rounds::Estimate;
use crate::table::Timings;

type Pair = Result<(Estimate, Estimate), Failure>;

#[derive(Clone, Copy)]
enum Expected {
    Under(f64),
    /// Within a quarter.
    About(f64),
}

/// `test` has `{}` for the expected ratio.
fn judge(
    claim: &'static str,
    test: &str,
    expected: Expected,
    ours: Pair,
    ocaml: Option<Pair>,
) -> Result<Judgement, Failure> {
    let find = |(a, b): (Estimate, Estimate)| Finding {
        verdict: match expected {
            Expected::Under(factor) => below(a, factor, b),
            Expected::About(factor) => {
                below(a, 1.25 * factor, b).max(below(b, 1.0 / (0.75 * factor), a))
            }
        },
        evidence: format!("{:.2} times", a.value / b.value),
    };
    let ratio = match expected {
        Expected::Under(factor) => format!("under {factor} times"),
        Expected::About(factor) => format!("{factor} times, give or take a quarter,"),
    };
    let ocaml = ocaml.transpose()?.map(find);
    Ok(Judgement { claim, test: test.replace("{}", &ratio), ours: find(ours?), ocaml })
}

pub fn asymptotics(results: &Results) -> Result<Vec<Judgement>, Failure> {
    let largest = results.causes.values.keys().next_back().ok_or("map-causes.csv is empty")?;
    let at = count(largest as u64);
    let nontail = |size, system| results.cause(size, "nontail", system);
    let growth = |system| Ok((nontail(100_000.0, system)?, nontail(largest, system)?));
    let saving = |size| Ok((nontail(size, "watermark")?, nontail(size, "reproduction")?));
    let scanned = |column| match results.scanning.points(column)?[..] {
        [small, large] => Ok((Estimate::exact(large.1), Estimate::exact(small.1))),
        _ => Err(Failure::from("map-causes-scanning.csv should have two sizes")),
    };
    Ok(vec![
        judge(
            "`nontail` is worse than linear on very large stacks",
            &format!("an element of 100,000 takes {{}} as long as one of {at}"),
            Expected::Under(0.5),
            growth("reproduction"),
            results.control().map(|_| growth("ocaml")),
        )?,
        judge(
            "Minor collections scan the stack quadratically",
            "ten times the depth has {} the words scanned",
            Expected::About(100.0),
            scanned("full"),
            None,
        )?,
        judge(
            "That scanning is the cause",
            &format!(
                "with `--stack-scan watermark`, `nontail` takes {{}} as long on {at} elements"
            ),
            Expected::Under(0.8),
            saving(largest),
            None,
        )?,
        judge(
            "A runtime can avoid it",
            "with the watermark, ten times the depth has {} the words scanned",
            Expected::About(10.0),
            scanned("watermark"),
            None,
        )?,
        judge(
            "Avoiding it costs little",
            "with the watermark, `nontail` takes {} as long on 10,000 elements",
            Expected::Under(1.1),
            saving(10_000.0),
            None,
        )?,
    ])
}

pub fn continuations(results: &Results) -> Result<Vec<Judgement>, Failure> {
    let slower = |claim, size: u64| {
        let times = |timings: &Timings| {
            Ok((timings.get(size as f64, "cps")?, timings.get(size as f64, "nontail")?))
        };
        let test = format!("`cps` takes {{}} as long as `nontail` on {} elements", count(size));
        judge(
            claim,
            &test,
            Expected::About(2.0),
            times(&results.time),
            results.control().map(|_| times(&results.ocaml)),
        )
    };
    let words = |measure| {
        let of = |variant| {
            results.allocation.get(1e6, &format!("{variant} {measure}")).map(Estimate::exact)
        };
        Ok((of("cps")?, of("nontail")?))
    };
    Ok(vec![
        slower("CPS is 100% slower than `nontail` on large lists", 1_000_000)?,
        slower("CPS is 100% slower before `nontail` turns quadratic", 10_000)?,
        judge(
            "CPS allocates 130% more",
            "`cps` allocates {} the words of `nontail`",
            Expected::About(2.3),
            words("allocated"),
            results.control().map(|_| words("allocated in OCaml")),
        )?,
    ])
}
