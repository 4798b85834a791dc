//! What a bound pair is sure to show of sorts. A moved expression may rely on that.

use super::state::Search;
use crate::code::*;
use crate::kernel::*;

/// How much of an expression is read for what it shows of its variables.
const MAX_READ: usize = 200;

impl Search<'_> {
    pub fn promise(&self, goal: &Goal, source: Expr) -> Promise {
        let (mut variables, mut pending) = (Vec::new(), vec![(source, None)]);
        for _ in 0..MAX_READ {
            let Some((expr, sort)) = pending.pop() else { break };
            match (self.code.form(expr), sort) {
                (Form::Variable(variable), Some(sort)) => variables.push((*variable, sort)),
                (Form::Operation(operator, operands), _) => {
                    let first = operands.iter().take(MAX_READ).rev();
                    pending.extend(first.map(|own| (*own, operand_sort(*operator))));
                }
                _ => {}
            }
        }
        Promise { result: self.result_sort(goal, source), variables }
    }

    fn result_sort(&self, goal: &Goal, source: Expr) -> Option<Sort> {
        use BinaryOp::*;
        let bindings = match &goal.source.focus {
            Focus::Expression(closure) | Focus::Operation(Operation { closure, .. }) => {
                &closure.bindings
            }
            Focus::Value(_) => return None,
        };
        let (mut found, mut pending) = (None, vec![source]);
        while let Some(expr) = pending.pop() {
            let sort = match self.code.form(expr) {
                Form::Match(Keyword::If, _, cases) => {
                    pending.extend(cases.iter().map(|case| case.body));
                    continue;
                }
                Form::Constant(constant, _) => Class::Constant(*constant).sort()?,
                Form::Variable(variable) => {
                    self.kernel.solver.class(&goal.facts, *bindings.get(variable)?)?.sort()?
                }
                Form::Operation(Operator::Binary(Eq | Ne | Lt | Le | Gt | Ge), _)
                | Form::Operation(Operator::Unary(UnaryOp::Not | UnaryOp::IsInt), _) => Sort::Bool,
                Form::Operation(operator, _) if operator.is_scalar() => Sort::Int,
                Form::Operation(..) | Form::Match(..) => return None,
            };
            if *found.get_or_insert(sort) != sort {
                return None;
            }
        }
        found
    }
}

fn operand_sort(operator: Operator) -> Option<Sort> {
    match operator {
        Operator::Binary(BinaryOp::Eq | BinaryOp::Ne) => None,
        Operator::Binary(_) | Operator::Unary(UnaryOp::Neg) => Some(Sort::Int),
        Operator::Unary(UnaryOp::Not) => Some(Sort::Bool),
        _ => None,
    }
}
