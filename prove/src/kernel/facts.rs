//! What follows from the facts: the pure side conditions of the rules.

use std::cell::Cell;
use std::collections::BTreeMap;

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
}

/// A product of values, the latest first.
type Monomial = Vec<Value>;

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
    pub fn settle(&mut self, facts: &Facts, mut value: Value) -> Checked<Value> {
        loop {
            self.spend(1)?;
            if let Some(Class::Constant(constant)) = facts.is.get(&value) {
                return Ok(self.values.constant(*constant));
            }
            match self.values.term(value) {
                Term::Location(_) => return Ok(*facts.published.get(&value).unwrap_or(&value)),
                Term::Choice(condition, yes, no) => {
                    let holds = with_stack(|| self.decide(facts, condition, Class::TRUE))?;
                    value = if holds { yes } else { no };
                }
                Term::Unary(UnaryOp::FieldCount, of) => {
                    let count = match self.class(facts, of) {
                        Some(Class::Block(count)) => count as i64,
                        Some(Class::Constant(_) | Class::Sort(_)) => 0,
                        None => return Ok(value),
                    };
                    return Ok(self.values.constant(Constant::Int(count)));
                }
                _ => return Ok(value),
            }
        }
    }

    /// The narrowest class that is known without reasoning.
    pub fn class(&self, facts: &Facts, value: Value) -> Option<Class> {
        use BinaryOp::*;
        facts.is.get(&value).copied().or(match self.values.term(value) {
            Term::Constant(constant) => Some(Class::Constant(constant)),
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
        if let Some(answer) = self.recall(facts, value, class) {
            return Ok(answer);
        }
        if class == Class::Sort(Sort::Int)
            && let Some(tested) = self.tested_for_integer(facts, value)
        {
            self.spend(1)?;
            return with_stack(|| self.decide(facts, tested, class));
        }
        let value = self.settle(facts, value)?;
        if let Some(answer) = self.recall(facts, value, class) {
            return Ok(answer);
        }
        let undecided = Rejection::Undecided(value, class);
        let wanted = match class {
            Class::Constant(Constant::Bool(wanted)) => wanted,
            Class::Constant(Constant::Function(function))
                if self.values.is_plainly_public(value) && !self.code.is_shared(function) =>
            {
                return Ok(false);
            }
            _ => return Err(undecided),
        };
        let truth = with_stack(|| match self.values.term(value) {
            Term::Unary(UnaryOp::Not, of) => self.decide(facts, of, Class::FALSE),
            Term::Unary(UnaryOp::IsInt, of) => self.decide(facts, of, Class::Sort(Sort::Int)),
            Term::Binary(op @ (BinaryOp::Eq | BinaryOp::Ne), left, right) => {
                Ok(self.are_equal(facts, left, right)?.ok_or(undecided)? == (op == BinaryOp::Eq))
            }
            _ => Err(undecided),
        })?;
        Ok(truth == wanted)
    }

    /// The `a` of `if @is_int a then (an integer) else a`, which is an integer exactly if `a` is.
    /// To settle a chain of these instead would settle each `a` twice, in exponential time.
    fn tested_for_integer(&self, facts: &Facts, value: Value) -> Option<Value> {
        let Term::Choice(condition, yes, no) = self.values.term(value) else { return None };
        let tests_no = self.values.term(condition) == Term::Unary(UnaryOp::IsInt, no);
        (tests_no && self.class(facts, yes)?.sort() == Some(Sort::Int)).then_some(no)
    }

    fn are_equal(&mut self, facts: &Facts, left: Value, right: Value) -> Checked<Option<bool>> {
        match (self.values.term(left), self.values.term(right)) {
            _ if left == right => Ok(Some(true)),
            (_, Term::Constant(own)) => self.decide(facts, left, Class::Constant(own)).map(Some),
            (Term::Constant(own), _) => self.decide(facts, right, Class::Constant(own)).map(Some),
            _ => Ok(None),
        }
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

    /// Whether the difference is the zero polynomial, in the ring of 63-bit integers. The latest
    /// term is expanded first, so what both sides share cancels before it is looked into.
    fn are_equal_integers(&mut self, facts: &Facts, left: Value, right: Value) -> Checked<bool> {
        let mut open = BTreeMap::from([(vec![left], 1), (vec![right], -1)]);
        let mut expanded = BTreeMap::new();
        'monomials: while let Some((monomial, coefficient)) = open.pop_last() {
            for (index, factor) in monomial.iter().enumerate() {
                let Some(sum) = self.expand(facts, *factor)? else { continue };
                for (part, times) in sum {
                    self.spend(monomial.len())?;
                    let product = [&monomial[..index], &part, &monomial[index + 1..]].concat();
                    add(&mut open, product, times.wrapping_mul(coefficient));
                }
                continue 'monomials;
            }
            add(&mut expanded, monomial, coefficient);
        }
        Ok(expanded.is_empty())
    }

    /// One level of an integer, as a sum. `None` if the ring has nothing to say of it.
    fn expand(&mut self, facts: &Facts, value: Value) -> Checked<Option<Vec<(Monomial, i64)>>> {
        let settled = self.settle(facts, value)?;
        Ok(Some(match self.values.term(settled) {
            Term::Constant(Constant::Int(constant)) => vec![(vec![], constant)],
            _ if settled != value => vec![(vec![settled], 1)],
            Term::Unary(UnaryOp::Neg, a) => vec![(vec![a], -1)],
            Term::Binary(BinaryOp::Add, a, b) => vec![(vec![a], 1), (vec![b], 1)],
            Term::Binary(BinaryOp::Sub, a, b) => vec![(vec![a], 1), (vec![b], -1)],
            Term::Binary(BinaryOp::Mul, a, b) => vec![(vec![a, b], 1)],
            _ => return Ok(None),
        }))
    }
}

fn add(sum: &mut BTreeMap<Monomial, i64>, mut monomial: Monomial, coefficient: i64) {
    monomial.sort_by(|a, b| b.cmp(a));
    let total = sum.remove(&monomial).unwrap_or(0).wrapping_add(coefficient);
    // The 64th bit is no part of an integer.
    if total << 1 != 0 {
        sum.insert(monomial, total);
    }
}
