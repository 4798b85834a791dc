//! Whether some patterns take every value, so that no case is needed to raise `Match_failure`.
//! In doubt the answer is no, which costs only that case.

use std::collections::BTreeMap;

use super::declarations::Declarations;
use super::term::{Constructor, Pat};
use crate::limits::with_stack;

/// The question is hard in general, so the search may copy only this many patterns for each row.
const FUEL_PER_ROW: usize = 1000;

/// The patterns for the values that are still to be looked at. The next is last.
type Row<'a> = Vec<&'a Pat<'a>>;

struct Search<'r, 'a> {
    declarations: &'r Declarations<'a>,
    fuel: usize,
}

pub fn is_exhaustive<'a>(
    declarations: &Declarations<'a>,
    patterns: impl Iterator<Item = &'a Pat<'a>>,
) -> bool {
    let rows: Vec<Row> = patterns.map(|pattern| vec![pattern]).collect();
    Search { declarations, fuel: FUEL_PER_ROW * rows.len() }.covers(rows).unwrap_or(false)
}

impl<'a> Search<'_, 'a> {
    /// `None` if the fuel runs out.
    fn covers(&mut self, mut rows: Vec<Row<'a>>) -> Option<bool> {
        if rows.first().is_none_or(Vec::is_empty) {
            return Some(!rows.is_empty());
        }
        // The rows by the constructor or tag that they start with, and those that take any.
        let mut by_shape: BTreeMap<&str, (usize, Vec<Row>)> = BTreeMap::new();
        let (mut wild, mut is_variant) = (Vec::new(), false);
        while let Some(mut row) = rows.pop() {
            self.spend(row.len())?;
            let (name, fields) = match row.pop()? {
                Pat::Any | Pat::Variable(_) => {
                    wild.push(row);
                    continue;
                }
                Pat::Alias(inner, _) | Pat::Refused(_, inner) => {
                    rows.push([&row[..], &[inner]].concat());
                    continue;
                }
                Pat::Or(sides, _) => {
                    self.spend(row.len() * sides.len())?;
                    rows.extend(sides.iter().map(|side| [&row[..], &[side]].concat()));
                    continue;
                }
                Pat::Block(tag, fields) => (*tag, *fields),
                Pat::Construct(Constructor::Variant(name), argument) => {
                    is_variant = true;
                    (*name, std::slice::from_ref(argument.unwrap_or(&Pat::Any)))
                }
                Pat::Int(_)
                | Pat::Tag(_)
                | Pat::Sealed(..)
                | Pat::Construct(Constructor::Exception(_), _) => continue,
            };
            let (width, alike) = by_shape.entry(name).or_insert((fields.len(), Vec::new()));
            if *width == fields.len() {
                row.extend(fields.iter().rev());
                alike.push(row);
            }
        }

        let names: Vec<_> = by_shape.keys().copied().collect();
        if names.is_empty() || is_variant && !self.declarations.are_all_constructors(&names) {
            return with_stack(|| self.covers(wild));
        }
        for (width, mut alike) in by_shape.into_values() {
            for row in &wild {
                self.spend(row.len() + width)?;
                alike.push(
                    row.iter().copied().chain(std::iter::repeat_n(&Pat::Any, width)).collect(),
                );
            }
            if !with_stack(|| self.covers(alike))? {
                return Some(false);
            }
        }
        Some(true)
    }

    fn spend(&mut self, fuel: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(fuel)?;
        Some(())
    }
}
