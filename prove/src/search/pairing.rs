//! Pairs an expression of the target's with the one of the source's that it was made from.

use std::cmp::Reverse;

use super::hints::Likeness;
use super::places::{Place, Places};
use super::state::{Move, Search};
use crate::code::*;
use crate::kernel::*;

/// Of the candidates for one pairing.
pub const MAX_TRIED: usize = 3;
/// Larger arithmetic is paired, and only then computed.
pub const SMALL: usize = 40;

const ENTER_BOTH: [Rule; 2] = [Rule::Pure(Side::Source), Rule::Pure(Side::Target)];

impl Search<'_> {
    /// Whether it is better computed on each side than paired.
    pub fn is_plain(&self, expr: Expr) -> bool {
        let look = self.hints.look(expr);
        look.is_scalar && !look.has_branches && look.size <= SMALL
    }

    /// The rule by which a side computes the expression in its focus at once, if that is small and applies.
    pub fn computing(&mut self, goal: &Goal, side: Side, expr: Expr) -> Option<Rule> {
        let (look, total) = (self.hints.look(expr), Rule::Total(side, None));
        let is_small_scalar = look.is_scalar && look.size <= SMALL;
        (is_small_scalar && self.objection(goal, &total).is_none()).then_some(total)
    }

    pub fn target_enters(&mut self, goal: &Goal, expr: Expr) -> Checked<Vec<Move>> {
        let total = self.computing(goal, Side::Target, expr);
        let is_enough = total.is_some() && !self.hints.look(expr).has_branches;
        let mut moves = if is_enough { Vec::new() } else { self.pairings(goal, expr)? };
        moves.push(Move::of([total.unwrap_or(Rule::Pure(Side::Target))]));
        Ok(moves)
    }

    fn pairings(&mut self, goal: &Goal, expr: Expr) -> Checked<Vec<Move>> {
        if let Some((way, twin)) = self.same_operand(goal, expr) {
            return Ok(self.paired(goal, way, (twin, expr), false));
        }
        let places = self.places_for(goal, expr)?;
        let likeness = |(index, place): (usize, &Place)| {
            let likeness = self.hints.likeness(place.expr, expr);
            let is_like = likeness > Likeness::Possible || self.begins_alike(place.expr, expr);
            is_like.then_some((Reverse(likeness), index))
        };
        let mut ranked: Vec<_> = places.all.iter().enumerate().filter_map(likeness).collect();
        ranked.sort();
        let is_sure = match ranked[..] {
            [(Reverse(best), _), (Reverse(second), _), ..] => best > second.max(Likeness::Possible),
            // Without inlining, the same start is evidence enough.
            [(Reverse(best), _)] => best != Likeness::Possible,
            [] => true,
        };
        let is_doubtful = !is_sure || self.hints.look(expr).is_movable;
        let mut moves = Vec::new();
        for (_, index) in ranked.into_iter().take(MAX_TRIED) {
            let (way, twin) = (self.way_to(&places, index), places.all[index].expr);
            moves.extend(self.paired(goal, way, (twin, expr), is_doubtful));
        }
        Ok(moves)
    }

    pub fn places_for(&self, goal: &Goal, expr: Expr) -> Checked<Places> {
        let (hints, look) = (self.hints, self.hints.look(expr));
        let head = hints.head(self.code, expr);
        let has_text = |own: Expr| hints.look(own).text == look.text;
        let has_head = |own: Expr| hints.head(self.code, own) == head;
        let sought: Option<&dyn Fn(Expr) -> bool> = if hints.is_in_source(look.text) {
            Some(&has_text)
        } else if self.code.cases(expr).len() > 1 && hints.is_in_source(head) {
            Some(&has_head)
        } else {
            None
        };
        self.places(&goal.source, sought)
    }

    /// If both sides are in the same operation, the source's operand in the same place.
    fn same_operand(&self, goal: &Goal, expr: Expr) -> Option<(Vec<Rule>, Expr)> {
        let (Focus::Operation(source), Some(Frame::Operand(target, index))) =
            (&goal.source.focus, goal.target.frames.first())
        else {
            return None;
        };
        let of = source.closure.expr;
        let index = self.partner(of, target.closure.expr, *index)?;
        let is_next = source.operator.has_open_order() || source.pending.last() == Some(&index);
        let twin = self.code.operands(of)[index];
        let is_twin = self.hints.likeness(twin, expr) > Likeness::Possible;
        (source.pending.contains(&index) && is_next && is_twin)
            .then(|| (vec![self.choice(of, index)], twin))
    }

    /// A variant's own parameters come first, so operands correspond from the right.
    pub fn partner(&self, source: Expr, target: Expr, index: usize) -> Option<usize> {
        (index + self.code.operands(source).len()).checked_sub(self.code.operands(target).len())
    }

    /// Whether both start in the same way, though they may go on differently.
    pub fn begins_alike(&self, source: Expr, target: Expr) -> bool {
        let (code, hints) = (self.code, self.hints);
        let (patterns, subject) = match (code.form(source), code.form(target)) {
            (Form::Operation(own, lefts), Form::Operation(other, rights)) => {
                let are_alike = |(left, right): (&Expr, &Expr)| {
                    code.is_atom(*left) == code.is_atom(*right)
                        && hints.likeness(*left, *right) > Likeness::None
                };
                return own == other
                    && lefts.len() == rights.len()
                    && lefts.iter().zip(rights).all(are_alike);
            }
            (Form::Match(_, subject, _), _) => (source, *subject),
            (Form::Operation(Operator::Call, operands), _) => {
                let inlined = code.callee(source).filter(|own| hints.is_inlined(*own));
                let Some(definition) = inlined.and_then(|own| code.function(own).source) else {
                    return false;
                };
                (definition, operands[1])
            }
            _ => return false,
        };
        let Form::Match(_, other, _) = code.form(target) else { return false };
        hints.look(patterns).patterns == hints.look(target).patterns
            && hints.likeness(subject, *other) > Likeness::None
    }

    /// `way` brings the source's expression into focus.
    fn paired(
        &mut self,
        goal: &Goal,
        way: Vec<Rule>,
        (source, target): (Expr, Expr),
        is_doubtful: bool,
    ) -> Vec<Move> {
        let ending_in = |last: &[Rule]| Move::of([&way, last].concat()).doubtful_if(is_doubtful);
        let likeness = self.hints.likeness(source, target);
        let mut moves = Vec::new();
        if self.is_worth_binding(goal, target) {
            let bind = ending_in(&[Rule::Bind(self.promise(goal, source).into())]);
            moves.push(bind.doubtful_if(is_doubtful || likeness < Likeness::SameOperations));
        }
        if likeness == Likeness::SameText || self.begins_alike(source, target) {
            moves.push(ending_in(&ENTER_BOTH));
        }
        moves
    }

    /// RelBind keeps branches from multiplying, and makes a block public while its twin is at hand.
    /// But it forgets all else about the result.
    fn is_worth_binding(&self, goal: &Goal, expr: Expr) -> bool {
        let Some(frame) = goal.target.frames.first() else { return false };
        let code = self.code;
        let is_taken_apart = match frame {
            Frame::Operand(of, _) => matches!(of.operator, Operator::Call | Operator::Catch),
            Frame::Cases(of) => match code.cases(of.expr) {
                [only] => matches!(code.shape(only.pattern), Shape::Block(..)),
                _ => false,
            },
            Frame::Guard { .. } => false,
        };
        match code.form(expr) {
            Form::Operation(Operator::Block(_), _) => !is_taken_apart,
            Form::Operation(operator, _) => {
                let is_large = self.hints.look(expr).size > SMALL;
                operator.is_scalar() && is_large && matches!(frame, Frame::Cases(_))
            }
            _ => !self.fills_destination(expr),
        }
    }
}
