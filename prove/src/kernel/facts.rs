//! What follows from the facts: the pure side conditions of the rules.

use std::cell::Cell;
use std::collections::HashMap;

use datalang_compiler::internal::with_stack;

use super::goal::{Class, Facts, Sort};
use super::rejection::{Checked, Rejection, require};
use super::value::{Term, Value, Values};
use crate::code::{BinaryOp, Code, Constant, UnaryOp};

/// Answers questions about values. Each answer costs steps, so none takes for ever.
pub struct Solver<'c> {
    pub code: &'c Code,
    pub values: Values,
    pub steps: Cell<u64>,
    pub(super) normal_forms: HashMap<Value, Value>,
}

/// One question to the facts, with all that it leads to.
struct Question<'r, 'c> {
    solver: &'r mut Solver<'c>,
    facts: &'r Facts,
    /// What each choice has come to. One may be both tested and chosen by the next, as an
    /// accumulator is, so a chain of them would otherwise take exponential time.
    chosen: HashMap<Value, Value>,
}

impl Facts {
    pub fn assume(&mut self, value: Value, class: Class, holds: bool) {
        match (holds, self.is.get(&value)) {
            (false, _) => self.is_not.insert_mut((value, class)),
            (true, Some(Class::Constant(_))) => {}
            (true, _) => self.is.insert_mut(value, class),
        }
    }
}

impl Solver<'_> {
    pub fn spend(&self, steps: usize) -> Checked<()> {
        let left = self.steps.get().checked_sub(steps as u64);
        self.steps.set(left.unwrap_or(0));
        require(left.is_some(), Rejection::OutOfSteps)
    }

    /// The same value, in the plainest form that the facts give it.
    pub fn settle(&mut self, facts: &Facts, value: Value) -> Checked<Value> {
        Question { solver: self, facts, chosen: HashMap::new() }.settle(value)
    }

    /// The narrowest class that is known without reasoning.
    pub fn class(&self, facts: &Facts, value: Value) -> Option<Class> {
        use BinaryOp::*;
        let term = self.values.term(value);
        // No fact is narrower than this, though one may say that 3 is an integer.
        if let Term::Constant(constant) = term {
            return Some(Class::Constant(constant));
        }
        facts.is.get(&value).copied().or(match term {
            Term::Unary(UnaryOp::Not | UnaryOp::IsInt, _) => Some(Class::Sort(Sort::Bool)),
            Term::Binary(Eq | Ne | Lt | Le | Gt | Ge, ..) => Some(Class::Sort(Sort::Bool)),
            Term::Unary(..) | Term::Binary(..) => Some(Class::Sort(Sort::Int)),
            _ => None,
        })
    }

    fn recall(&self, facts: &Facts, value: Value, asked: Class) -> Option<bool> {
        let is_not = |class| facts.is_not.contains(&(value, class));
        let known = self.class(facts, value);
        match (known, asked) {
            (Some(known), Class::Sort(sort)) => Some(known.sort() == Some(sort)),
            (Some(Class::Sort(sort)), _) if asked.sort() != Some(sort) => Some(false),
            (Some(known @ (Class::Constant(_) | Class::Block(_))), _) => Some(known == asked),
            _ if is_not(asked) || asked.sort().is_some_and(|own| is_not(Class::Sort(own))) => {
                Some(false)
            }
            (Some(_), Class::TRUE) if is_not(Class::FALSE) => Some(true),
            (Some(_), Class::FALSE) if is_not(Class::TRUE) => Some(true),
            (None, Class::Sort(Sort::Bool)) if is_not(Class::TRUE) && is_not(Class::FALSE) => {
                Some(false)
            }
            _ => None,
        }
    }

    /// Whether a value is of a class, or else the question that has to be settled first.
    pub fn decide(&mut self, facts: &Facts, value: Value, class: Class) -> Checked<bool> {
        Question { solver: self, facts, chosen: HashMap::new() }.decide(value, class)
    }

    pub fn has_sort(&mut self, facts: &Facts, value: Value, sort: Sort) -> Checked<bool> {
        self.decide(facts, value, Class::Sort(sort))
    }

    /// Of a value that is settled.
    pub fn is_public(&self, facts: &Facts, value: Value) -> bool {
        match self.class(facts, value) {
            Some(Class::Constant(Constant::Function(function))) => self.code.is_shared(function),
            Some(Class::Sort(_)) => true,
            _ => self.values.is_plainly_public(value),
        }
    }

    /// `source ≈ target`
    pub fn similar(&mut self, facts: &Facts, source: Value, target: Value) -> Checked<()> {
        if source == target && self.values.is_plainly_public(source) {
            return Ok(());
        }
        let (source, target) = (self.settle(facts, source)?, self.settle(facts, target)?);
        let sorts = [source, target].map(|value| self.class(facts, value).and_then(Class::sort));
        let holds = match sorts {
            _ if source == target => self.is_public(facts, source),
            [Some(Sort::Int), Some(Sort::Int)] => self.are_equal_integers(facts, source, target)?,
            [Some(Sort::Bool), Some(Sort::Bool)] => {
                self.decide(facts, source, Class::TRUE)?
                    == self.decide(facts, target, Class::TRUE)?
            }
            _ => false,
        };
        require(holds, Rejection::NotSimilar(source, target))
    }
}

impl Question<'_, '_> {
    fn settle(&mut self, value: Value) -> Checked<Value> {
        let Question { solver, facts, .. } = self;
        solver.spend(1)?;
        if let Some(Class::Constant(constant)) = facts.is.get(&value) {
            return Ok(solver.values.constant(*constant));
        }
        match solver.values.term(value) {
            Term::Location(_) => Ok(*facts.published.get(&value).unwrap_or(&value)),
            Term::Choice(..) if let Some(chosen) = self.chosen.get(&value) => Ok(*chosen),
            Term::Choice(condition, yes, no) => with_stack(|| {
                let holds = self.decide(condition, Class::TRUE)?;
                let chosen = self.settle(if holds { yes } else { no })?;
                self.chosen.insert(value, chosen);
                Ok(chosen)
            }),
            Term::Unary(UnaryOp::FieldCount, of) => Ok(match solver.class(facts, of) {
                Some(Class::Block(count)) => solver.values.constant(Constant::Int(count as i64)),
                Some(Class::Constant(_) | Class::Sort(_)) => {
                    solver.values.constant(Constant::Int(0))
                }
                None => value,
            }),
            _ => Ok(value),
        }
    }

    fn decide(&mut self, value: Value, class: Class) -> Checked<bool> {
        if let Some(answer) = self.solver.recall(self.facts, value, class) {
            return Ok(answer);
        }
        let value = self.settle(value)?;
        if let Some(answer) = self.solver.recall(self.facts, value, class) {
            return Ok(answer);
        }
        match class {
            Class::Constant(Constant::Bool(wanted)) => match with_stack(|| self.truth(value))? {
                Some(truth) => Ok(truth == wanted),
                None => Err(Rejection::Undecided(value, class)),
            },
            Class::Constant(Constant::Function(function))
                if self.solver.values.is_plainly_public(value)
                    && !self.solver.code.is_shared(function) =>
            {
                Ok(false)
            }
            _ => Err(Rejection::Undecided(value, class)),
        }
    }

    /// Of a test, in terms of its operands. `None` if it is as plain as can be.
    fn truth(&mut self, test: Value) -> Checked<Option<bool>> {
        use BinaryOp::*;
        let (term, holds) = match self.solver.values.term(test) {
            Term::Unary(UnaryOp::Not, of) => return self.decide(of, Class::FALSE).map(Some),
            Term::Unary(UnaryOp::IsInt, of) => {
                return self.decide(of, Class::Sort(Sort::Int)).map(Some);
            }
            Term::Binary(op @ (Eq | Ne | Lt | Le | Gt | Ge), left, right) => {
                self.solver.normal_comparison(op, left, right)?
            }
            _ => return Ok(None),
        };
        let values = &mut self.solver.values;
        let (question, class) = match term {
            Term::Binary(op, left, right) if left == right => return Ok(Some((op == Eq) == holds)),
            Term::Binary(Eq, left, right) if let Term::Constant(own) = values.term(right) => {
                (left, Class::Constant(own))
            }
            Term::Binary(Eq, left, right) if let Term::Constant(own) = values.term(left) => {
                (right, Class::Constant(own))
            }
            _ => (values.of(term), Class::TRUE),
        };
        if question == test {
            return Ok(None);
        }
        Ok(Some(self.decide(question, class)? == holds))
    }
}
