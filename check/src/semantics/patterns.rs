//! Pattern matching, case by case, against the heap as it is.

use datalang_compiler::internal::*;

use super::Halt::{self, Stuck};
use super::{Control, Frame, Interpreter};
use crate::store::Value;

impl<'a> Interpreter<'_, 'a> {
    pub(super) fn select(
        &mut self,
        subject: Value,
        cases: &'a [Case<'a>],
    ) -> Result<Control<'a>, Halt> {
        for (index, case) in cases.iter().enumerate() {
            if self.matches(case.pattern, subject)? {
                self.context.extend(case.guard.map(|_| Frame::Guard(subject, &cases[index..])));
                return Ok(self.control(case.guard.unwrap_or(case.body)));
            }
        }
        Err(Stuck)
    }

    /// Binds as it goes. What a failed attempt bound is out of scope, or is bound again.
    pub(super) fn matches(&mut self, pattern: &'a Pattern<'a>, value: Value) -> Result<bool, Halt> {
        enum Goal<'a> {
            Match(&'a Pattern<'a>, Value),
            /// Lies under a side of a `|`: the sides to try if that one fails.
            Otherwise(&'a [Pattern<'a>], Value),
        }
        let mut goals = vec![Goal::Match(pattern, value)];
        let mut matching = true;
        while let Some(goal) = goals.pop() {
            self.spend(1)?;
            match goal {
                Goal::Otherwise([side, rest @ ..], value) if !matching => {
                    goals.extend([Goal::Otherwise(rest, value), Goal::Match(side, value)]);
                    matching = true;
                }
                Goal::Match(pattern, value) if matching => match (*pattern, value) {
                    (Pattern::Any, _) => {}
                    (Pattern::Variable(variable), _) => self.bind(variable, value),
                    (Pattern::Const(constant, _), _) => matching = value == Value::Const(constant),
                    (Pattern::Alias(inner, variable), _) => {
                        self.bind(variable, value);
                        goals.push(Goal::Match(inner, value));
                    }
                    (Pattern::Or(sides, _), _) => {
                        goals.push(Goal::Otherwise(sides, value));
                        matching = false;
                    }
                    (Pattern::Block(_, parts) | Pattern::Tuple(parts), Value::Block(location)) => {
                        self.orders.note_read(location);
                        let block = &self.store.blocks[location];
                        let wrong_tag =
                            matches!(*pattern, Pattern::Block(tag, _) if tag != block.tag);
                        matching = !wrong_tag && parts.len() == block.fields.len();
                        goals.extend(
                            parts
                                .iter()
                                .zip(&block.fields)
                                .map(|(part, field)| Goal::Match(part, *field)),
                        );
                    }
                    (Pattern::Block(..) | Pattern::Tuple(_), Value::Const(_)) => matching = false,
                },
                Goal::Match(..) | Goal::Otherwise(..) => {}
            }
        }
        Ok(matching)
    }
}
