//! What the parts of the search share.

use super::hints::Hints;
use crate::code::*;
use crate::kernel::*;

pub struct Search<'c> {
    pub kernel: Kernel<'c>,
    pub code: &'c Code,
    pub hints: &'c Hints,
    /// Whether the compiler takes operands from right to left.
    pub is_right_to_left: bool,
}

/// Some rules, of which only the last may have several premises.
pub struct Move {
    pub rules: Vec<Rule>,
    /// Whether it may apply, and still turn out to be wrong later on.
    pub is_doubtful: bool,
    /// Whether it unfolds a function that there is no sign of having been inlined, or a recursive one.
    pub is_unbounded: bool,
}

/// What one side is about to do.
pub enum Next {
    Enter(Expr),
    Choose(Operation),
    Operate(Operator, Vec<Value>),
    /// Of this `match`, or of its guard.
    Select(Expr, Value),
    Return(Value),
}

impl Move {
    pub fn of(rules: impl IntoIterator<Item = Rule>) -> Move {
        Move { rules: Vec::from_iter(rules), is_doubtful: false, is_unbounded: false }
    }

    pub fn doubtful_if(self, is_doubtful: bool) -> Move {
        Move { is_doubtful, ..self }
    }
}

impl Search<'_> {
    pub fn next(&mut self, thread: &Thread) -> Checked<Next> {
        Ok(match (&thread.focus, thread.frames.first()) {
            (Focus::Expression(closure), _) => Next::Enter(closure.expr),
            (Focus::Operation(operation), _) if !operation.pending.is_empty() => {
                Next::Choose(operation.clone())
            }
            (Focus::Operation(_), _) => {
                let (operator, operands) = self.kernel.solver.ready(thread)?;
                Next::Operate(operator, operands)
            }
            (Focus::Value(value), Some(Frame::Cases(cases) | Frame::Guard { cases, .. })) => {
                Next::Select(cases.expr, *value)
            }
            (Focus::Value(value), _) => Next::Return(*value),
        })
    }

    /// Why a rule would be rejected.
    pub fn objection(&mut self, goal: &Goal, rule: &Rule) -> Option<Rejection> {
        self.kernel.apply(goal.clone(), rule).err()
    }

    /// The function that a value is known to point to.
    pub fn function_in(&mut self, goal: &Goal, value: Value) -> Option<FunctionId> {
        let value = self.kernel.solver.settle(&goal.facts, value).ok()?;
        match self.kernel.solver.values.term(value) {
            Term::Constant(Constant::Function(function)) => Some(function),
            _ => None,
        }
    }

    /// Whether a `match` is on what a variant gives, or is a protocol's `K`, which has no position.
    pub fn belongs_to_protocol(&self, cases: Expr) -> bool {
        let Form::Match(_, call, _) = self.code.form(cases) else { return false };
        let callee = self.code.callee(*call);
        callee.is_some_and(|own| !self.code.is_shared(own) || self.code.position(cases).is_none())
    }

    pub fn protocol_of(&self, variant: FunctionId) -> Option<(ProtocolId, &Protocol)> {
        let protocols = self.kernel.protocols;
        let index = protocols.binary_search_by_key(&variant, |own| own.variant).ok()?;
        Some((ProtocolId(index), &protocols[index]))
    }
}

pub fn only(rule: Rule) -> Checked<Vec<Move>> {
    Ok(vec![Move::of([rule])])
}

/// The rule by which one side may do an operation by itself.
pub fn alone(operator: Operator, side: Side) -> Option<Rule> {
    match operator {
        Operator::Block(_) => Some(Rule::BlockDet(side)),
        Operator::Load => Some(Rule::PrivateLoad(side)),
        Operator::Store => Some(Rule::PrivateStore(side)),
        Operator::Unary(UnaryOp::Fail) => Some(Rule::Pure(side)),
        _ => operator.is_scalar().then_some(Rule::Pure(side)),
    }
}
