//! The moves that are worth trying at a goal. The target leads: it runs until it does something that
//! can be seen, and the source then follows.

use super::follow::Event;
use super::state::{Move, Next, Search, alone, only};
use crate::code::Side::{Source, Target};
use crate::code::*;
use crate::kernel::*;

impl Search<'_> {
    /// The likeliest first.
    pub fn moves(&mut self, goal: &Goal) -> Checked<Vec<Move>> {
        match self.next(&goal.target)? {
            Next::Enter(expr) => self.target_enters(goal, expr),
            Next::Choose(operation) => self.target_chooses(goal, &operation),
            Next::Select(cases, subject) => self.target_selects(goal, cases, subject),
            Next::Operate(operator, operands) => self.target_operates(goal, operator, &operands),
            Next::Return(value) => self.follow(goal, Event::Return(value)),
        }
    }

    /// The rules by which the source may get on without a choice or a case, if they apply.
    pub fn free_steps(&mut self, goal: &Goal) -> Checked<Vec<Rule>> {
        Ok(match self.next(&goal.source)? {
            Next::Enter(expr) if self.is_plain(expr) => vec![Rule::Total(Source, None)],
            Next::Choose(operation) => {
                let operands = self.code.operands(operation.closure.expr);
                let ends = operation.pending.first().into_iter().chain(operation.pending.last());
                let plain = ends.filter(|index| self.is_plain(operands[**index]));
                plain.map(|index| Rule::Total(Source, Some(*index))).collect()
            }
            Next::Select(cases, _) if !self.hints.look(cases).has_guards => {
                vec![Rule::Pure(Source)]
            }
            Next::Operate(operator, _) => Vec::from_iter(alone(operator, Source)),
            Next::Enter(_) | Next::Select(..) | Next::Return(_) => Vec::new(),
        })
    }

    fn target_selects(&mut self, goal: &Goal, cases: Expr, subject: Value) -> Checked<Vec<Move>> {
        let (look, step) = (*self.hints.look(cases), Rule::Pure(Target));
        let mut moves = Vec::new();
        let objection = self.objection(goal, &step);
        match self.next(&goal.source)? {
            Next::Operate(Operator::Call, operands) => {
                if let Some(callee) = self.function_in(goal, operands[0])
                    && self.is_expansion(cases, callee)
                {
                    moves.push(Move::of([Rule::Unfold(Source)]));
                }
            }
            Next::Select(other, other_subject) if self.have_same_patterns(other, cases) => {
                let is_if = self.code.is_conditional(self.code.cases(cases));
                let is_undecided = matches!(objection, Some(Rejection::Undecided(..)));
                // RelMatch forgets which cases failed, and the proof of a protocol may need that.
                let is_plain = !is_if && !self.belongs_to_protocol(cases);
                if (look.has_guards || is_undecided) && is_plain {
                    let is_renamed = self.hints.look(other).patterns != look.patterns;
                    let both = self.publishing(goal, &[(other_subject, subject)], Rule::Match);
                    moves.push(both.doubtful_if(is_renamed));
                }
            }
            _ => {}
        }
        if objection == Some(Rejection::Stuck) && moves.is_empty() {
            return self.follow(goal, Event::Stuck);
        }
        moves.push(Move::of([step]));
        Ok(moves)
    }

    /// A person may have renamed the variables. If the patterns differ in more, RelMatch is rejected.
    fn have_same_patterns(&self, source: Expr, target: Expr) -> bool {
        let is_function = |expr| matches!(self.code.form(expr), Form::Match(Keyword::Fun, ..));
        self.hints.look(source).patterns == self.hints.look(target).patterns
            || self.code.cases(source).len() == self.code.cases(target).len()
                && is_function(source) == is_function(target)
    }

    /// Whether this `let` is what inlining makes of a call, and does not just unpack for one.
    fn is_expansion(&self, cases: Expr, callee: FunctionId) -> bool {
        let Some(definition) = self.code.function(callee).source else { return false };
        let called = self.code.callee(self.code.cases(cases)[0].body);
        let unpacks = called.and_then(|own| self.protocol_of(own));
        self.hints.is_inlined(callee)
            && self.hints.look(definition).patterns == self.hints.look(cases).patterns
            && unpacks.is_none_or(|(_, protocol)| protocol.function != callee)
    }

    fn target_operates(
        &mut self,
        goal: &Goal,
        operator: Operator,
        operands: &[Value],
    ) -> Checked<Vec<Move>> {
        if let Some(step) = alone(operator, Target) {
            return match self.objection(goal, &step) {
                Some(Rejection::Stuck) => self.follow(goal, Event::Stuck),
                Some(Rejection::NotOwned) => {
                    self.follow(goal, Event::Operation(operator, operands))
                }
                _ => only(step),
            };
        }
        if operator == Operator::Call
            && let Some(callee) = self.function_in(goal, operands[0])
            && !self.code.is_shared(callee)
            && self.protocol_of(callee).is_none()
        {
            let unfold = Move::of([Rule::Unfold(Target)]);
            if !self.hints.is_recursive(callee) {
                return Ok(vec![unfold]);
            }
            // The first is rejected, so that a failure is reported here and not deep in the helper.
            let unfold = Move { is_unbounded: true, ..unfold.doubtful_if(true) };
            return Ok(vec![Move::of([Rule::Protocol(None)]), unfold]);
        }
        self.follow(goal, Event::Operation(operator, operands))
    }
}
