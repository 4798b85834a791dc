//! Puts private blocks into the bijection, when a rule needs them to be similar.

use std::collections::HashSet;

use datalang_compiler::internal::with_stack;

use super::state::{Move, Search};
use crate::code::Side::{Source, Target};
use crate::kernel::*;

impl Search<'_> {
    /// A rule that needs these pairs to be similar, after BijInsert for the private blocks in them.
    pub fn publishing(&mut self, goal: &Goal, pairs: &[(Value, Value)], last: Rule) -> Move {
        let (mut rules, mut seen) = (Vec::new(), HashSet::new());
        for pair in pairs {
            self.publish(goal, *pair, &mut seen, &mut rules);
        }
        rules.push(last);
        Move::of(rules)
    }

    fn publish(
        &mut self,
        goal: &Goal,
        (source, target): (Value, Value),
        seen: &mut HashSet<Symbol>,
        rules: &mut Vec<Rule>,
    ) {
        let mut owned = |side, value| {
            let solver = &mut self.kernel.solver;
            if solver.values.is_plainly_public(value) {
                return None;
            }
            let value = solver.settle(&goal.facts, value).ok()?;
            let Term::Location(location) = solver.values.term(value) else { return None };
            Some((location, goal.on(side).blocks.get(&value)?))
        };
        let (Some((source, left)), Some((target, right))) =
            (owned(Source, source), owned(Target, target))
        else {
            return;
        };
        if !seen.insert(source) {
            return;
        }
        for pair in left.fields.iter().zip(&right.fields).filter_map(|(a, b)| a.zip(*b)) {
            with_stack(|| self.publish(goal, pair, seen, rules));
        }
        rules.push(Rule::BijInsert { source, target });
    }
}
