//! Shorthands for the passes that make core.

use super::*;

impl<'a> Program<'a> {
    pub(crate) fn expr(&self, span: Span, kind: Kind<'a>) -> &'a Expr<'a> {
        self.arena.alloc(Expr { kind, span })
    }

    pub(crate) fn constant(&self, span: Span, constant: Constant) -> &'a Expr<'a> {
        self.expr(span, Kind::Const(constant, Spelling::Plain))
    }

    pub(crate) fn block(&self, span: Span, tag: Tag, fields: &[&'a Expr<'a>]) -> &'a Expr<'a> {
        self.expr(span, Kind::Block(tag, self.arena.alloc_slice_copy(fields)))
    }

    pub(crate) fn sequence(&self, first: &'a Expr<'a>, then: &'a Expr<'a>) -> &'a Expr<'a> {
        self.expr(first.span, Kind::Let(&Pattern::Any, first, then))
    }

    pub(crate) fn add_variable(&mut self, name: VariableName<'a>) -> Variable {
        self.variables.push(name);
        Variable(self.variables.len() as u32 - 1)
    }

    /// A new variable, as a pattern and as an expression.
    pub(crate) fn fresh(&mut self, span: Span, hint: &'a str) -> (Pattern<'a>, &'a Expr<'a>) {
        let variable = self.add_variable(VariableName { text: hint, generated: true });
        (Pattern::Variable(variable), self.expr(span, Kind::Variable(variable)))
    }

    /// A plain call, as the user would write it.
    pub(crate) fn call(&mut self, callee: &'a Expr<'a>, argument: &'a Expr<'a>) -> Call<'a> {
        let id = self.fresh_call_id();
        Call { callee, argument, request: None, id, inlined: false, catches: false }
    }

    pub(crate) fn fresh_call_id(&mut self) -> CallId {
        self.call_count += 1;
        CallId(self.call_count - 1)
    }
}

/// The name, with as many primes as it takes to be free.
pub(crate) fn unused_name(mut name: String, is_taken: impl Fn(&str) -> bool) -> String {
    while is_taken(&name) {
        name.push('\'');
    }
    name
}
