//! How a protocol's variables are packed into the one argument of a call.

use super::facts::Solver;
use super::goal::{Bindings, Class, Goal};
use super::rejection::Rejection::OtherTerms;
use super::rejection::{Checked, require};
use super::value::Value;
use crate::code::*;

#[derive(Clone)]
pub enum Signature {
    Variable(Variable),
    Tuple(Vec<Signature>),
}

impl Signature {
    /// A tuple, if there are several.
    pub fn flat(variables: &[Variable]) -> Signature {
        match variables {
            [only] => Signature::Variable(*only),
            _ => Signature::Tuple(variables.iter().copied().map(Signature::Variable).collect()),
        }
    }

    pub fn variables(&self) -> Vec<Variable> {
        match self {
            Signature::Variable(only) => vec![*only],
            Signature::Tuple(parts) => parts.iter().flat_map(Signature::variables).collect(),
        }
    }

    /// Whether a parameter takes these tuples apart at once. Nothing but their fields can then be
    /// seen, so they need be neither similar nor public.
    pub fn fits(&self, code: &Code, parameter: Pattern) -> bool {
        match (self, code.shape(parameter)) {
            (Signature::Variable(_), _) => true,
            (Signature::Tuple(parts), Shape::Block(None, fields)) => {
                parts.len() == fields.len()
                    && parts.iter().zip(fields).all(|(part, field)| part.fits(code, *field))
            }
            (Signature::Tuple(_), _) => false,
        }
    }
}

impl Solver<'_> {
    pub fn pack(&mut self, goal: &mut Goal, side: Side, of: &Signature, given: &Bindings) -> Value {
        match of {
            Signature::Variable(only) => given[only],
            Signature::Tuple(parts) => {
                let fields: Vec<_> =
                    parts.iter().map(|own| self.pack(goal, side, own, given)).collect();
                self.allocate(goal, side, Tag::PAIR, &fields)
            }
        }
    }

    /// The value of each variable, in the call of `function` that the side is about to make.
    pub fn passed(
        &mut self,
        goal: &Goal,
        side: Side,
        function: FunctionId,
        signature: &Signature,
    ) -> Checked<Vec<(Variable, Value)>> {
        let (operator, operands) = self.ready(goal.on(side))?;
        let (Operator::Call | Operator::Catch, &[callee, argument]) = (operator, &*operands) else {
            return Err(OtherTerms);
        };
        let wanted = Class::Constant(Constant::Function(function));
        require(self.decide(&goal.facts, callee, wanted)?, OtherTerms)?;
        let (mut passed, mut pending) = (Vec::new(), vec![(signature, argument)]);
        while let Some((part, value)) = pending.pop() {
            match part {
                Signature::Variable(variable) => passed.push((*variable, value)),
                Signature::Tuple(parts) => {
                    require(
                        self.decide(&goal.facts, value, Class::Block(parts.len()))?,
                        OtherTerms,
                    )?;
                    for (index, part) in parts.iter().enumerate().rev() {
                        pending.push((part, self.field(goal, side, value, index + 1)?));
                    }
                }
            }
        }
        Ok(passed)
    }
}
