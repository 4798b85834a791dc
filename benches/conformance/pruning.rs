//! OCaml's main tests of a module are long, and somewhere in each is a use of `Gc`, `Marshal` or a file
//! to write. This cuts those places out, so that both systems run the rest.

use std::collections::HashMap;
use std::ops::Range;

use datalang_benches::Failure;

use crate::trial::{self, Bench, Place, Verdict};

/// A part of a program that can go, and what takes its place.
struct Cut {
    bytes: Range<usize>,
    filler: &'static [u8],
}

pub struct Pruned {
    pub verdict: Verdict,
    /// Of the characters that are not blank.
    pub percent_kept: usize,
}

/// Cuts out what `vm` refuses, what `ocamlc` then no longer compiles, and what then fails on both, such
/// as reading a file that was not written. So all that is kept can run to the end.
pub fn try_pruned(bench: &Bench, whole: &[u8]) -> Result<Pruned, Failure> {
    let (mut program, mut cuts) = (whole.to_vec(), possible_cuts(&trial::parse_tree(whole)?));
    loop {
        let verdict = bench.try_program(&program)?;
        let place = match &verdict {
            Verdict::Refused { place, .. }
            | Verdict::NotPlain { error: place }
            | Verdict::Same { raised_at: place, .. } => *place,
            Verdict::Different(_) => None,
        };
        let Some(cut) = place.and_then(|place| take_smallest(&mut cuts, offset_of(whole, place)))
        else {
            return Ok(Pruned { verdict, percent_kept: 100 * ink(&program) / ink(whole) });
        };
        // Everything else stays where it is, so the other cuts still fit.
        let part = &mut program[cut.bytes];
        part.iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
        let blanks = part.iter_mut().filter(|byte| **byte == b' ');
        blanks.zip(cut.filler).for_each(|(byte, filler)| *byte = *filler);
    }
}

fn ink(text: &[u8]) -> usize {
    text.iter().filter(|byte| !byte.is_ascii_whitespace()).count()
}

fn offset_of(text: &[u8], Place { line, column }: Place) -> usize {
    let earlier = text.split_inclusive(|byte| *byte == b'\n').take(line as usize - 1);
    earlier.map(<[u8]>::len).sum::<usize>() + column as usize
}

fn take_smallest(cuts: &mut Vec<Cut>, offset: usize) -> Option<Cut> {
    let around = cuts.iter().enumerate().filter(|(_, cut)| cut.bytes.contains(&offset));
    let (index, _) = around.min_by_key(|(_, cut)| cut.bytes.len())?;
    Some(cuts.swap_remove(index))
}

/// The items of structures, and both sides of each `;`.
fn possible_cuts(tree: &str) -> Vec<Cut> {
    let mut cuts = Vec::new();
    // For each depth of indentation, how many sides of a `;` are still to come there.
    let mut sides = HashMap::new();
    for line in tree.lines() {
        let node = line.trim_start();
        let awaited = sides.entry(line.len() - node.len()).or_insert(0);
        let filler: &[u8] = match node.split(' ').next() {
            Some("structure_item") => b"",
            Some("expression") if *awaited > 0 => {
                *awaited -= 1;
                b"()"
            }
            Some("Pexp_sequence") => {
                *awaited = 2;
                continue;
            }
            _ => continue,
        };
        // Each end is a line, the offset of that line, and a column.
        if let [_, first_line, first, _, last_line, last] = trial::numbers_in(node)[..] {
            let bytes = (first_line + first) as usize..(last_line + last) as usize;
            cuts.push(Cut { bytes, filler });
        }
    }
    cuts
}
