//! What a check found, and its report.

use std::fmt;

use datalang_vm::Module;

use crate::behaviour::Behaviour;
use crate::snapshot::Snapshot;

/// Its `module` is there to print values in its language.
#[derive(Debug)]
pub enum Verdict {
    Holds {
        source: Tally,
        transformed: Tally,
        machine: Behaviour,
        module: Module,
    },
    Mismatch {
        culprit: &'static str,
        behaviour: Behaviour,
        nearest: Behaviour,
        source: Tally,
        module: Module,
    },
    Inconclusive(String),
}

#[derive(Clone, Copy, Debug)]
pub struct Tally {
    pub behaviours: usize,
    pub runs: u64,
}

pub fn common_prefix(a: &[String], b: &[String]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

const COLUMN: usize = 46;

/// A line cut to a column, from near character `focus` if that is too far in to be seen.
fn clipped(line: &str, focus: usize) -> String {
    let skip = if focus < COLUMN - 8 { 0 } else { focus - COLUMN / 2 };
    let mut text = String::from(if skip > 0 { "…" } else { "" });
    text.extend(line.chars().skip(skip).take(COLUMN - 2));
    if line.chars().count() > skip + COLUMN - 2 { text + "…" } else { text }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let plural = |count| if count == 1 { "" } else { "s" };
        let Tally { behaviours, runs } = *self;
        write!(
            out,
            "{behaviours} behaviour{} from {runs} evaluation order{}",
            plural(behaviours as u64),
            plural(runs)
        )
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Verdict::Holds { source, transformed, machine, module } => {
                writeln!(
                    out,
                    "ok: the transformed program and the machine do only what the source can"
                )?;
                writeln!(out, "  source       {source}")?;
                writeln!(out, "  transformed  {transformed}")?;
                let ending = machine.lines(&|value| value.printed(module)).pop();
                writeln!(out, "  machine      {}", clipped(&ending.unwrap_or_default(), 0))
            }
            Verdict::Inconclusive(reason) => {
                writeln!(out, "inconclusive: {reason}")?;
                writeln!(
                    out,
                    "  Nothing is shown either way. Try a smaller argument, or raise --budget or the limit."
                )
            }
            Verdict::Mismatch { culprit, behaviour, nearest, source, module } => {
                writeln!(out, "mismatch: the {culprit} does something that the source cannot")?;
                let heading = format!("source (nearest of {})", source.behaviours);
                writeln!(out, "  {heading:COLUMN$} │ {culprit}")?;
                let sides = [nearest, behaviour];
                let [left, right] = sides.map(|side| side.lines(&|value| value.printed(module)));
                side_by_side(out, &left, &right)?;
                if left == right && nearest.ending != behaviour.ending {
                    writeln!(
                        out,
                        "  These print alike, but differ as blocks. `#1` names a shared one:"
                    )?;
                    let [left, right] = sides.map(|side| side.lines(&Snapshot::labelled));
                    side_by_side(out, &left[left.len() - 1..], &right[right.len() - 1..])?;
                }
                Ok(())
            }
        }
    }
}

/// The lines around the first that differ.
fn side_by_side(out: &mut fmt::Formatter, left: &[String], right: &[String]) -> fmt::Result {
    let first = common_prefix(left, right);
    for row in first.saturating_sub(5)..left.len().max(right.len()).min(first + 10) {
        let [a, b] = [left, right].map(|lines| lines.get(row).map_or("", String::as_str));
        let alike = a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count();
        let (mark, focus) = if a == b { (' ', 0) } else { ('!', alike) };
        writeln!(out, "{mark} {:COLUMN$} │ {}", clipped(a, focus), clipped(b, focus))?;
    }
    Ok(())
}
