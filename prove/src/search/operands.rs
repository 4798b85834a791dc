//! The target is about to take its operands, perhaps in any order.

use std::cmp::Reverse;

use super::hints::Likeness;
use super::pairing::MAX_TRIED;
use super::state::{Move, Search};
use crate::code::*;
use crate::kernel::*;

type Partners = Box<[(usize, Promise)]>;

impl Search<'_> {
    pub fn target_chooses(&mut self, goal: &Goal, target: &Operation) -> Checked<Vec<Move>> {
        if target.pending.size() == 1 || !target.operator.has_open_order() {
            return Ok(vec![Move::of([Rule::Pure(Side::Target)])]);
        }
        if self.code.has_quiet_parts(target.closure.expr) {
            return Ok(vec![Move::of([Rule::TgtQuiet])]);
        }
        let operands = self.code.operands(target.closure.expr);
        let mut totals = Vec::new();
        for &index in &target.pending {
            let rule = Rule::Total(Side::Target, Some(index));
            if self.is_plain(operands[index]) && self.objection(goal, &rule).is_none() {
                totals.push(rule);
            }
        }
        if !totals.is_empty() {
            return Ok(vec![Move::of(totals)]);
        }

        let mut candidates = Vec::new();
        if let Focus::Operation(source) = &goal.source.focus {
            let pairs = self.operand_pairs(goal, source.closure.expr, target);
            let are_pending = |pairs: &[(usize, Promise)]| {
                pairs.iter().all(|(index, _)| source.pending.contains(index))
            };
            let pairs = pairs.filter(|(_, pairs)| are_pending(pairs));
            candidates
                .extend(pairs.map(|(likeness, pairs)| (likeness, vec![Rule::Operands(pairs)])));
        }
        if !matches!(candidates[..], [(Likeness::SameText, _)]) {
            let first = target.pending.first().map_or(target.closure.expr, |own| operands[*own]);
            let places = self.places_for(goal, first)?;
            for (index, place) in places.all.iter().enumerate() {
                if let Some((likeness, pairs)) = self.operand_pairs(goal, place.expr, target) {
                    let last = [Rule::Pure(Side::Source), Rule::Operands(pairs)];
                    candidates
                        .push((likeness, [self.way_to(&places, index), last.into()].concat()));
                }
            }
        }
        candidates.sort_by_key(|(likeness, _)| Reverse(*likeness));
        let is_doubtful = candidates.len() > 1;
        let tried = candidates.into_iter().take(MAX_TRIED);
        let mut moves: Vec<_> =
            tried.map(|(_, rules)| Move::of(rules).doubtful_if(is_doubtful)).collect();
        moves.push(Move::of([Rule::TgtBlock]));
        Ok(moves)
    }

    /// The source's operand for each that the target has left, and the least of their likenesses.
    fn operand_pairs(
        &self,
        goal: &Goal,
        source: Expr,
        target: &Operation,
    ) -> Option<(Likeness, Partners)> {
        let Form::Operation(operator, lefts) = self.code.form(source) else { return None };
        let (mut least, mut pairs) = (Likeness::SameText, Vec::new());
        for &index in &target.pending {
            let partner = self.partner(source, target.closure.expr, index)?;
            let (left, right) = (lefts[partner], self.code.operands(target.closure.expr)[index]);
            if self.code.is_atom(left) || !operator.has_open_order() {
                return None;
            }
            least = least.min(self.hints.likeness(left, right));
            pairs.push((partner, self.promise(goal, left)));
        }
        (*operator == target.operator).then(|| (least, pairs.into()))
    }
}
