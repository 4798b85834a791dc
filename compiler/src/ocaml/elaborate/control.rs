//! Loops, `assert` and `lazy`. A loop is a function that calls itself last.

use datalang_bytecode::ocaml::{FORCED, SUSPENDED};

use super::Elaborator;
use super::build::Steps;
use super::scope::Scope;
use crate::core::BinaryOp;
use crate::ocaml::program::FunctionKind;
use crate::ocaml::syntax::{Expr, ExprKind, For, Label, Path, PatternKind};
use crate::ocaml::term::*;
use crate::source::Span;

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn while_loop(
        &mut self,
        scope: &Scope<'a>,
        span: Span,
        condition: &Expr<'a>,
        body: &Expr<'a>,
    ) -> &'a Term<'a> {
        let round = self.declare(span, FunctionKind::Loop("while"), &[]);
        self.define(round, |this, _| {
            let (condition, body) = (this.expr(scope, condition), this.expr(scope, body));
            let (again, done) = (this.call(span, Callee::Known(round), &[]), this.unit(span));
            let go_on = this.term(span, TermKind::Let(&Pat::Any, body, again));
            this.term(span, TermKind::If(condition, go_on, done))
        });
        self.call(span, Callee::Known(round), &[])
    }

    /// The test comes before the step, so that a loop up to `max_int` ends.
    pub(super) fn for_loop(
        &mut self,
        scope: &Scope<'a>,
        span: Span,
        for_loop: &For<'a>,
    ) -> &'a Term<'a> {
        let (within, before, step) = if for_loop.counts_up {
            (BinaryOp::Le, BinaryOp::Lt, 1)
        } else {
            (BinaryOp::Ge, BinaryOp::Gt, -1)
        };
        let mut steps = Steps::new();
        let [first, last] = [for_loop.from, for_loop.to].map(|bound| {
            let bound = self.expr(scope, &bound);
            self.named(&mut steps, bound)
        });
        let round = self.declare(span, FunctionKind::Loop("for"), &[Label::None]);
        self.define(round, |this, parameters| {
            let mut scope = scope.clone();
            this.info(parameters[0]).is_int = true;
            if let PatternKind::Variable(name) = for_loop.index.kind {
                this.info(parameters[0]).name = Some(name);
                scope.bind(name, parameters[0]);
            }
            let (body, index) =
                (this.expr(&scope, &for_loop.body), this.variable(span, parameters[0]));
            let next = this.with_int(span, index, BinaryOp::Add, step);
            let go_on = this.round_if(span, [index, last], before, round, next);
            this.term(span, TermKind::Let(&Pat::Any, body, go_on))
        });
        let start = self.round_if(span, [first, last], within, round, first);
        self.after(steps, start)
    }

    fn round_if(
        &mut self,
        span: Span,
        [left, right]: [&'a Term<'a>; 2],
        test: BinaryOp,
        round: FunctionRef,
        index: &'a Term<'a>,
    ) -> &'a Term<'a> {
        let condition = self.binary(span, left, test, right);
        let (again, done) = (self.call(span, Callee::Known(round), &[index]), self.unit(span));
        self.term(span, TermKind::If(condition, again, done))
    }

    pub(super) fn assertion(
        &mut self,
        scope: &Scope<'a>,
        span: Span,
        condition: &Expr<'a>,
    ) -> &'a Term<'a> {
        let failure = self.raise_at(span, "Assert_failure");
        if let ExprKind::Construct(Path { name: "false", .. }, None) = condition.kind {
            return failure;
        }
        let (condition, unit) = (self.expr(scope, condition), self.unit(span));
        self.term(span, TermKind::If(condition, unit, failure))
    }

    pub(super) fn suspension(
        &mut self,
        scope: &Scope<'a>,
        span: Span,
        body: &Expr<'a>,
    ) -> &'a Term<'a> {
        use ExprKind::{Constant, Construct, Function, Name};
        if let Constant(_) | Construct(_, None) | Function(_) | Name(..) = body.kind {
            let value = self.expr(scope, body);
            return self.sealed(span, FORCED, &[value]);
        }
        let thunk = self.declare(span, FunctionKind::Lazy, &[Label::None]);
        self.define(thunk, |this, _| this.expr(scope, body));
        let thunk = self.term(span, TermKind::Function(thunk));
        self.sealed(span, SUSPENDED, &[thunk])
    }
}
