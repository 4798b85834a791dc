//! What the kernel knows of integers: the laws of a ring, the ways to write one comparison, and the
//! result of an operator on constants.

use std::collections::BTreeMap;

use datalang_compiler::internal::with_stack;

use super::facts::Solver;
use super::goal::Facts;
use super::rejection::Checked;
use super::value::{Term, Value, Values};
use crate::code::{BinaryOp, Constant, UnaryOp};

/// A larger expression is its own normal form, which keeps the work linear.
const MAX_NORMALISED: usize = 24;

/// A product of values, the latest first.
type Monomial = Vec<Value>;
type Polynomial = BTreeMap<Monomial, i64>;

/// The 64th bit is no part of an integer.
fn wrapped(value: i64) -> i64 {
    value << 1 >> 1
}

impl Values {
    fn integer(&self, value: Value) -> Option<i64> {
        if let Term::Constant(Constant::Int(integer)) = self.term(value) {
            Some(integer)
        } else {
            None
        }
    }

    /// An operator on two integers, of which a divisor is not 0.
    pub fn arithmetic(&self, op: BinaryOp, left: Value, right: Value) -> Term {
        let Some((a, b)) = self.integer(left).zip(self.integer(right)) else {
            return Term::Binary(op, left, right);
        };
        Term::Constant(match op {
            BinaryOp::Add => Constant::Int(wrapped(a + b)),
            BinaryOp::Sub => Constant::Int(wrapped(a - b)),
            BinaryOp::Mul => Constant::Int(wrapped(a.wrapping_mul(b))),
            BinaryOp::Div if b != 0 => Constant::Int(wrapped(a / b)),
            BinaryOp::Mod if b != 0 => Constant::Int(a % b),
            BinaryOp::Lt => Constant::Bool(a < b),
            BinaryOp::Le => Constant::Bool(a <= b),
            BinaryOp::Gt => Constant::Bool(a > b),
            BinaryOp::Ge => Constant::Bool(a >= b),
            _ => return Term::Binary(op, left, right),
        })
    }

    /// One level of an integer, as a sum. `None` if the ring has nothing to say of it.
    fn summands(&self, value: Value) -> Option<Vec<(Monomial, i64)>> {
        Some(match self.term(value) {
            Term::Constant(Constant::Int(constant)) => vec![(vec![], constant)],
            Term::Unary(UnaryOp::Neg, a) => vec![(vec![a], -1)],
            Term::Binary(BinaryOp::Add, a, b) => vec![(vec![a], 1), (vec![b], 1)],
            Term::Binary(BinaryOp::Sub, a, b) => vec![(vec![a], 1), (vec![b], -1)],
            Term::Binary(BinaryOp::Mul, a, b) => vec![(vec![a, b], 1)],
            _ => return None,
        })
    }

    /// The operands of an operator that gives an integer.
    fn operands(&self, value: Value) -> Vec<Value> {
        use BinaryOp::*;
        match self.term(value) {
            Term::Binary(Eq | Ne | Lt | Le | Gt | Ge, ..) => Vec::new(),
            Term::Binary(_, a, b) => vec![a, b],
            Term::Unary(UnaryOp::Neg, a) => vec![a],
            _ => Vec::new(),
        }
    }

    fn is_small(&self, value: Value) -> bool {
        let mut pending = vec![value];
        let mut parts =
            std::iter::from_fn(|| pending.pop().map(|part| pending.extend(self.operands(part))));
        parts.nth(MAX_NORMALISED).is_none()
    }

    fn sum(&mut self, polynomial: Polynomial) -> Value {
        let mut sum = None;
        for (monomial, coefficient) in polynomial.into_iter().rev() {
            let scale = (coefficient != 1 || monomial.is_empty())
                .then(|| self.constant(Constant::Int(coefficient)));
            let product = scale
                .into_iter()
                .chain(monomial)
                .reduce(|a, b| self.of(Term::Binary(BinaryOp::Mul, a, b)));
            sum = sum
                .into_iter()
                .chain(product)
                .reduce(|a, b| self.of(Term::Binary(BinaryOp::Add, a, b)));
        }
        sum.unwrap_or_else(|| self.constant(Constant::Int(0)))
    }
}

impl Solver<'_> {
    /// Whether the difference is the zero polynomial, in the ring of 63-bit integers.
    pub fn are_equal_integers(
        &mut self,
        facts: &Facts,
        left: Value,
        right: Value,
    ) -> Checked<bool> {
        let difference = Polynomial::from([(vec![left], 1), (vec![right], -1)]);
        Ok(self.expanded(difference, |this, value| this.settle(facts, value))?.is_empty())
    }

    /// A value that is equal to this one, and is the same for most ways to write it.
    pub fn normal(&mut self, value: Value) -> Checked<Value> {
        if self.values.operands(value).is_empty() || !self.values.is_small(value) {
            return Ok(value);
        }
        if let Some(known) = self.normal_forms.get(&value) {
            return Ok(*known);
        }
        let normal = match self.values.term(value) {
            Term::Binary(op, a, b) if self.values.summands(value).is_none() => {
                let (a, b) = with_stack(|| Checked::Ok((self.normal(a)?, self.normal(b)?)))?;
                self.values.of(self.values.arithmetic(op, a, b))
            }
            _ => {
                let polynomial =
                    self.expanded(Polynomial::from([(vec![value], 1)]), |_, value| Ok(value))?;
                self.values.sum(polynomial)
            }
        };
        self.normal_forms.insert(value, normal);
        Ok(normal)
    }

    /// A comparison as `a = b` or `a < b`, and whether it is that or its negation.
    pub fn normal_comparison(
        &mut self,
        op: BinaryOp,
        left: Value,
        right: Value,
    ) -> Checked<(Term, bool)> {
        use BinaryOp::*;
        let (left, right) = (self.normal(left)?, self.normal(right)?);
        let (less, greater, holds) = match op {
            Lt | Ge => (left, right, op == Lt),
            Gt | Le => (right, left, op == Gt),
            _ => return Ok((Term::Binary(Eq, left.min(right), left.max(right)), op == Eq)),
        };
        // `a < 1` is `not (0 < a)`.
        match self.values.integer(greater).filter(|bound| wrapped(bound - 1) < *bound) {
            Some(bound) => {
                let below = self.values.constant(Constant::Int(bound - 1));
                Ok((self.values.arithmetic(Lt, below, less), !holds))
            }
            None => Ok((self.values.arithmetic(Lt, less, greater), holds)),
        }
    }

    /// The latest term is expanded first, so what cancels is not looked into. `plainest` gives a
    /// value that is equal to a factor.
    fn expanded(
        &mut self,
        mut open: Polynomial,
        plainest: impl Fn(&mut Self, Value) -> Checked<Value>,
    ) -> Checked<Polynomial> {
        let mut expanded = Polynomial::new();
        'monomials: while let Some((monomial, coefficient)) = open.pop_last() {
            for (index, &factor) in monomial.iter().enumerate() {
                let mut plain = plainest(self, factor)?;
                if self.values.summands(plain).is_none() {
                    plain = self.normal(plain)?;
                }
                let sum = match self.values.summands(factor) {
                    _ if plain != factor => vec![(vec![plain], 1)],
                    Some(sum) => sum,
                    None => continue,
                };
                for (part, times) in sum {
                    self.spend(monomial.len())?;
                    let product = [&monomial[..index], &part, &monomial[index + 1..]].concat();
                    add(&mut open, product, times.wrapping_mul(coefficient));
                }
                continue 'monomials;
            }
            add(&mut expanded, monomial, coefficient);
        }
        Ok(expanded)
    }
}

fn add(sum: &mut Polynomial, mut monomial: Monomial, coefficient: i64) {
    monomial.sort_by(|a, b| b.cmp(a));
    let total = wrapped(sum.remove(&monomial).unwrap_or(0).wrapping_add(coefficient));
    if total != 0 {
        sum.insert(monomial, total);
    }
}
