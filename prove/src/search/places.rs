//! The expressions that the source could evaluate next, and the rules that lead to each.

use std::collections::VecDeque;

use super::state::Search;
use crate::code::*;
use crate::kernel::*;

/// So many are looked at, unless a particular one is known to be somewhere in the source.
const NEAR: usize = 48;

pub struct Place {
    pub expr: Expr,
    /// The place that it is a part of, and which operand of that it is.
    outer: Option<usize>,
    operand: Option<usize>,
}

/// Outermost first.
pub struct Places {
    pub all: Vec<Place>,
    /// The operation in focus, which the first places are operands of.
    entered: Option<Expr>,
}

type Parts<'g> = Box<dyn Iterator<Item = (Expr, Option<usize>)> + 'g>;

impl<'c> Search<'c> {
    /// With `sought`, it goes on until it has found such an expression.
    pub fn places(
        &self,
        source: &Thread,
        sought: Option<&dyn Fn(Expr) -> bool>,
    ) -> Checked<Places> {
        let mut places = Places { all: Vec::new(), entered: None };
        let first: Parts = match &source.focus {
            Focus::Expression(closure) => Box::new([(closure.expr, None)].into_iter()),
            Focus::Operation(own) => {
                places.entered = Some(own.closure.expr);
                self.in_order(own.closure.expr, own.operator, own.pending.iter().copied())
            }
            Focus::Value(_) => return Ok(places),
        };
        let mut limit = if sought.is_some() { usize::MAX } else { NEAR };
        let mut pending = VecDeque::from([(None, first)]);
        while let Some((outer, parts)) = pending.pop_front() {
            for (expr, operand) in parts {
                if places.all.len() >= limit {
                    return Ok(places);
                }
                self.kernel.solver.spend(1)?;
                if sought.is_some_and(|is_sought| is_sought(expr)) {
                    // Its like may be close by.
                    limit = limit.min(places.all.len() + NEAR / 4);
                }
                pending.push_back((Some(places.all.len()), self.parts(expr)));
                places.all.push(Place { expr, outer, operand });
            }
        }
        Ok(places)
    }

    fn parts(&self, expr: Expr) -> Parts<'c> {
        let code = self.code;
        match code.form(expr) {
            Form::Match(_, subject, _) if !code.is_atom(*subject) => {
                Box::new([(*subject, None)].into_iter())
            }
            Form::Operation(operator, operands) => {
                let pending = (0..operands.len()).filter(|own| !code.is_atom(operands[*own]));
                self.in_order(expr, *operator, pending)
            }
            _ => Box::new([].into_iter()),
        }
    }

    /// Those of the pending operands that may go next, the likeliest first.
    fn in_order<'g>(
        &self,
        expr: Expr,
        operator: Operator,
        pending: impl DoubleEndedIterator<Item = usize> + 'g,
    ) -> Parts<'g>
    where
        'c: 'g,
    {
        let operands = self.code.operands(expr);
        let part = |index: usize| (operands[index], Some(index));
        match (operator.has_open_order(), self.is_right_to_left) {
            (false, _) => Box::new(pending.rev().take(1).map(part)),
            (true, true) => Box::new(pending.rev().map(part)),
            (true, false) => Box::new(pending.map(part)),
        }
    }

    /// The rules that bring a place into focus.
    pub fn way_to(&self, places: &Places, index: usize) -> Vec<Rule> {
        let (mut rules, mut place) = (Vec::new(), &places.all[index]);
        loop {
            let outer = place.outer.map(|outer| &places.all[outer]);
            if let (Some(operand), Some(of)) =
                (place.operand, outer.map(|own| own.expr).or(places.entered))
            {
                rules.push(self.choice(of, operand));
            }
            let Some(outer) = outer else { break };
            rules.push(Rule::Pure(Side::Source));
            place = outer;
        }
        rules.reverse();
        rules
    }

    /// The rule by which the source begins an operand.
    pub fn choice(&self, of: Expr, operand: usize) -> Rule {
        match self.code.form(of) {
            Form::Operation(operator, _) if operator.has_open_order() => Rule::SrcBlock(operand),
            _ => Rule::Pure(Side::Source),
        }
    }
}
