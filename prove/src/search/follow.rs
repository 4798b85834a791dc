//! The target waits at something that can be seen, and the source is brought to do the same.

use super::pairing::SMALL;
use super::state::{Move, Next, Search, alone, only};
use crate::code::Side::{Source, Target};
use crate::code::*;
use crate::kernel::*;

/// What the target waits at.
#[derive(Clone, Copy)]
pub enum Event<'v> {
    Stuck,
    Return(Value),
    Operation(Operator, &'v [Value]),
}

impl Search<'_> {
    /// Takes the source towards the target's event.
    pub fn follow(&mut self, goal: &Goal, event: Event) -> Checked<Vec<Move>> {
        let mut moves = self.source_moves(goal, event)?;
        if let Event::Operation(Operator::Load, _) = event {
            moves.extend(self.peeking(goal, Target));
        }
        Ok(moves)
    }

    fn source_moves(&mut self, goal: &Goal, event: Event) -> Checked<Vec<Move>> {
        let step = Rule::Pure(Source);
        let (operator, operands) = match self.next(&goal.source)? {
            Next::Enter(expr) => return only(self.computing(goal, Source, expr).unwrap_or(step)),
            Next::Choose(operation) => return Ok(self.source_choices(&operation, event)),
            Next::Select(..) => return self.step_or_unfold(goal, step, event),
            Next::Return(value) => {
                let mut moves = vec![self.ending(goal, value, event)];
                moves.extend(self.unfolding(goal, Target, event));
                return Ok(moves);
            }
            Next::Operate(operator, operands) => (operator, operands),
        };
        if let Some(step) = alone(operator, Source) {
            match self.objection(goal, &step) {
                Some(Rejection::NotOwned) => {}
                Some(Rejection::Stuck) => return self.step_or_unfold(goal, step, event),
                _ => return only(step),
            }
        }
        let mut moves = vec![self.in_step(goal, (operator, &operands), event)];
        moves.extend(self.unfolding(goal, Source, Event::Operation(operator, &operands)));
        moves.extend(self.unfolding(goal, Target, event));
        if operator == Operator::Load {
            moves.extend(self.peeking(goal, Source));
        }
        Ok(moves)
    }

    /// A target that calls where its source branches, or is stuck, may only be a wrapper.
    fn step_or_unfold(&mut self, goal: &Goal, step: Rule, event: Event) -> Checked<Vec<Move>> {
        let rule =
            if self.objection(goal, &step) == Some(Rejection::Stuck) { Rule::Stuck } else { step };
        let unfolding = self.unfolding(goal, Target, event);
        Ok([Move::of([rule]).doubtful_if(unfolding.is_some())]
            .into_iter()
            .chain(unfolding)
            .collect())
    }

    /// For a load that the other side does not make.
    fn peeking(&mut self, goal: &Goal, side: Side) -> Option<Move> {
        let rule = Rule::PublicLoad(side);
        self.objection(goal, &rule).is_none().then(|| Move::of([rule]).doubtful_if(true))
    }

    fn source_choices(&self, operation: &Operation, event: Event) -> Vec<Move> {
        let operands = self.code.operands(operation.closure.expr);
        if !operation.operator.has_open_order() {
            return vec![Move::of([Rule::Pure(Source)])];
        }
        let is_movable = |index: &usize| self.hints.look(operands[*index]).is_movable;
        let mut indices: Vec<_> = operation.pending.iter().copied().take(SMALL).collect();
        indices.sort_by_key(is_movable);
        let has_no_say = matches!(event, Event::Return(_)) && indices.iter().all(is_movable);
        indices.truncate(if has_no_say { 1 } else { 4 });
        let choose = |index| Move::of([Rule::SrcBlock(index)]).doubtful_if(true);
        indices.into_iter().map(choose).collect()
    }

    fn unfolding(&mut self, goal: &Goal, side: Side, at: Event) -> Option<Move> {
        let Event::Operation(Operator::Call, operands) = at else { return None };
        let callee = self.function_in(goal, operands[0])?;
        let is_expected =
            side == Source && self.hints.is_inlined(callee) && !self.hints.is_recursive(callee);
        Some(Move {
            rules: vec![Rule::Unfold(side)],
            is_doubtful: !is_expected,
            is_unbounded: !is_expected,
        })
    }

    fn ending(&mut self, goal: &Goal, source: Value, event: Event) -> Move {
        let Event::Return(target) = event else { return self.refusal(goal, event) };
        let mut pairs = vec![(source, target)];
        for (cell, wanted) in &goal.source.cells {
            pairs.extend(wanted.zip(goal.target.cells.get(cell).copied().flatten()));
        }
        self.publishing(goal, &pairs, Rule::Post)
    }

    /// A rule whose rejection says what is wrong.
    fn refusal(&mut self, goal: &Goal, event: Event) -> Move {
        Move::of([match event {
            Event::Stuck => Rule::Stuck,
            Event::Operation(Operator::Store, operands) if self.is_private(goal, operands[0]) => {
                Rule::PrivateStore(Target)
            }
            Event::Return(_) | Event::Operation(..) => Rule::Effect,
        }])
    }

    fn is_private(&mut self, goal: &Goal, value: Value) -> bool {
        let solver = &mut self.kernel.solver;
        solver.settle(&goal.facts, value).is_ok_and(|own| !solver.is_public(&goal.facts, own))
    }

    /// Both sides do the same.
    fn in_step(&mut self, goal: &Goal, source: (Operator, &[Value]), event: Event) -> Move {
        let (operator, of_source) = source;
        let of_target = match event {
            Event::Operation(other, operands) if other == operator => operands,
            _ => return self.refusal(goal, event),
        };
        let mut pairs: Vec<_> = of_source.iter().copied().zip(of_target.iter().copied()).collect();
        let rule = match operator {
            Operator::Load => Rule::Load,
            Operator::Store => Rule::Store,
            Operator::Call | Operator::Catch => {
                let callee = self.function_in(goal, of_target[0]);
                let id = callee.and_then(|own| self.protocol_of(own)).map(|(id, _)| id);
                if let Some(id) = id {
                    pairs = self.argument_pairs(goal, id).unwrap_or_default();
                }
                Rule::Protocol(id)
            }
            _ => Rule::Effect,
        };
        self.publishing(goal, &pairs, rule)
    }

    fn argument_pairs(&mut self, goal: &Goal, id: ProtocolId) -> Checked<Vec<(Value, Value)>> {
        let (solver, protocol) = (&mut self.kernel.solver, &self.kernel.protocols[id.0]);
        let given = solver.passed(goal, Target, protocol.variant, &protocol.parameter)?;
        let given: Bindings = given.into_iter().collect();
        let of_source = solver.passed(goal, Source, protocol.function, &protocol.argument)?;
        Ok(of_source.into_iter().map(|(name, value)| (value, given[&name])).collect())
    }
}
