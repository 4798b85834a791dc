//! Straight-line code, collected before the expression that it leads to is known.

use crate::core::*;
use crate::source::Span;

/// `let`s and stores that wait for the expression that they go in front of.
#[derive(Default)]
pub struct Prelude<'a>(Vec<(Span, Pattern<'a>, &'a Expr<'a>)>);

impl<'a> Prelude<'a> {
    pub fn bind(
        &mut self,
        program: &mut Program<'a>,
        hint: &'a str,
        value: &'a Expr<'a>,
    ) -> &'a Expr<'a> {
        let (pattern, variable) = program.fresh(value.span, hint);
        self.bind_at(value.span, pattern, value);
        variable
    }

    /// Evaluates `value` here, and gives something that can stand for it later.
    pub fn atom(
        &mut self,
        program: &mut Program<'a>,
        hint: &'a str,
        value: &'a Expr<'a>,
    ) -> &'a Expr<'a> {
        if value.is_atom() { value } else { self.bind(program, hint, value) }
    }

    /// Evaluates a call's argument and callee here, and gives a call that does nothing else.
    pub fn operands_of(&mut self, program: &mut Program<'a>, call: Call<'a>) -> Call<'a> {
        let argument = match call.argument.kind {
            Kind::Block(_, fields) => {
                let mut fields = fields.to_vec();
                for index in program.properties.order.of_operands(fields.len()) {
                    fields[index] = self.atom(program, "arg", fields[index]);
                }
                program.with_children(call.argument, fields)
            }
            _ => self.atom(program, "arg", call.argument),
        };
        Call { argument, callee: self.atom(program, "callee", call.callee), ..call }
    }

    /// `span` is where it gets stuck, if the pattern can fail.
    pub fn bind_at(&mut self, span: Span, pattern: Pattern<'a>, value: &'a Expr<'a>) {
        self.0.push((span, pattern, value));
    }

    pub fn run(&mut self, effect: &'a Expr<'a>) {
        self.bind_at(effect.span, Pattern::Any, effect);
    }

    pub fn before(self, program: &Program<'a>, body: &'a Expr<'a>) -> &'a Expr<'a> {
        self.0.into_iter().rfold(body, |body, (span, pattern, value)| {
            program.expr(span, Kind::Let(program.arena.alloc(pattern), value, body))
        })
    }
}
