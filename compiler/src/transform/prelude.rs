//! Straight-line code, collected before the expression that it leads to is known.

use crate::core::*;

/// `let`s and stores that wait for the expression that they go in front of.
#[derive(Default)]
pub struct Prelude<'a>(Vec<(Pattern<'a>, &'a Expr<'a>)>);

impl<'a> Prelude<'a> {
    pub fn bind(
        &mut self,
        program: &mut Program<'a>,
        hint: &'a str,
        value: &'a Expr<'a>,
    ) -> &'a Expr<'a> {
        let (pattern, variable) = program.fresh(value.span, hint);
        self.0.push((pattern, value));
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

    pub fn run(&mut self, effect: &'a Expr<'a>) {
        self.0.push((Pattern::Any, effect));
    }

    pub fn before(self, program: &Program<'a>, body: &'a Expr<'a>) -> &'a Expr<'a> {
        self.0.into_iter().rfold(body, |body, (pattern, value)| {
            program.expr(value.span, Kind::Let(program.arena.alloc(pattern), value, body))
        })
    }
}
