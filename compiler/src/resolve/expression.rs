//! Resolves expressions.

use super::Resolver;
use crate::core::*;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::{self, ExprKind};

/// Stands where an error was reported, so that resolution can go on to find others.
const PLACEHOLDER: Kind = Kind::Const(Constant::Unit, Spelling::Plain);

impl<'a> Resolver<'a> {
    pub(super) fn expr(&mut self, expr: &syntax::Expr<'a>) -> &'a Expr<'a> {
        let levels = if let ExprKind::List(elements) = expr.kind { elements.len() } else { 1 };
        let kind = self.nested(expr.span, levels, |this| this.kind(expr.kind, expr.span));
        self.program.expr(expr.span, kind.unwrap_or(PLACEHOLDER))
    }

    fn exprs(&mut self, exprs: &[&syntax::Expr<'a>]) -> &'a [&'a Expr<'a>] {
        self.program.arena.alloc_slice_fill_iter(exprs.iter().map(|expr| self.expr(expr)))
    }

    fn kind(&mut self, kind: ExprKind<'a>, span: Span) -> Kind<'a> {
        let boolean = |this: &Self, value| this.program.constant(span, Constant::Bool(value));
        match kind {
            ExprKind::Atom(atom) => {
                let (constant, spelling) = self.atom(atom);
                Kind::Const(constant, spelling)
            }
            ExprKind::Variable(name) => self.variable(name, span),
            ExprKind::Function(name) => self.function(name, span),
            ExprKind::Block(tag, fields) => Kind::Block(self.tag(tag), self.exprs(fields)),
            ExprKind::List(elements) => {
                let nil = self.program.expr(span, Kind::Const(Constant::Unit, Spelling::Nil));
                let elements = self.exprs(elements).iter();
                elements
                    .rfold(nil, |tail, head| self.program.block(span, Tag::CONS, &[head, tail]))
                    .kind
            }
            ExprKind::Let(pattern, value, body) => {
                let value = self.expr(value);
                let (pattern, body) = self.with_pattern(pattern, |this| this.expr(body));
                Kind::Let(pattern, value, body)
            }
            ExprKind::Sequence(a, b) => Kind::Let(&Pattern::Any, self.expr(a), self.expr(b)),
            ExprKind::If(a, b, c) => Kind::If(self.expr(a), self.expr(b), self.expr(c)),
            ExprKind::And(a, b) => Kind::If(self.expr(a), self.expr(b), boolean(self, false)),
            ExprKind::Or(a, b) => Kind::If(self.expr(a), boolean(self, true), self.expr(b)),
            ExprKind::Match(subject, cases) => {
                let (arena, subject) = (self.program.arena, self.expr(subject));
                Kind::Match(
                    subject,
                    arena.alloc_slice_fill_iter(cases.iter().map(|case| self.case(case))),
                )
            }
            ExprKind::Call(callee, argument) => self.call(callee, argument),
            ExprKind::Annotated(inner, _) => {
                self.report(|_| {
                    Diagnostic::error("misplaced-attribute", "this attribute is not on a call")
                        .at(span)
                        .help("it goes between the callee and the argument: `@f[@tailcall] x`")
                });
                self.expr(inner).kind
            }
            ExprKind::Load(a, b) => Kind::Load { block: self.expr(a), index: self.expr(b) },
            ExprKind::Store(a, b, c) => {
                Kind::Store { block: self.expr(a), index: self.expr(b), value: self.expr(c) }
            }
            ExprKind::Unary(op, a) => Kind::Unary(op, self.expr(a)),
            ExprKind::Binary(op, a, b) => Kind::Binary(op, self.expr(a), self.expr(b)),
        }
    }

    fn case(&mut self, case: &syntax::Case<'a>) -> Case<'a> {
        let (pattern, (guard, body)) = self.with_pattern(&case.pattern, |this| {
            (case.guard.map(|guard| this.expr(guard)), this.expr(case.body))
        });
        Case { pattern, span: case.pattern.span, guard, body }
    }

    fn call(&mut self, callee: &syntax::Expr<'a>, argument: &syntax::Expr<'a>) -> Kind<'a> {
        let (callee, request) = match callee.kind {
            ExprKind::Annotated(callee, request) => (callee, Some(request)),
            _ => (callee, None),
        };
        // With `[@tailcall]` it stays a call, so that the expectation is checked like any other.
        if let ExprKind::Function(name) = callee.kind
            && let Some(operation) = self.functions.operator(name, self.origin)
            && request != Some(Request::Tail)
        {
            let operands = match (operation, argument.kind) {
                (Predefined::Unary(_), _) => Some(std::slice::from_ref(&argument)),
                (_, ExprKind::Block("PAIR", pair @ [_, _])) => Some(pair),
                _ => None,
            };
            if let Some(operands) = operands {
                let operands = self.exprs(operands);
                return self.operation(operation, operands);
            }
        }
        if self.refuses_as_append(callee, argument) {
            return PLACEHOLDER;
        }
        let (callee, argument) = (self.expr(callee), self.expr(argument));
        Kind::Call(Call { request, ..self.program.call(callee, argument) })
    }

    pub(super) fn operation(
        &mut self,
        operation: Predefined,
        operands: &[&'a Expr<'a>],
    ) -> Kind<'a> {
        match operation {
            Predefined::Unary(op) => Kind::Unary(op, operands[0]),
            Predefined::Binary(op) => Kind::Binary(op, operands[0], operands[1]),
            Predefined::Catch => {
                Kind::Call(Call { catches: true, ..self.program.call(operands[0], operands[1]) })
            }
        }
    }

    fn variable(&mut self, name: &'a str, span: Span) -> Kind<'a> {
        if let Some(variable) = self.find_variable(name) {
            return Kind::Variable(variable);
        }
        self.unknown_variable(name, span);
        PLACEHOLDER
    }

    pub(super) fn find_variable(&self, name: &str) -> Option<Variable> {
        self.scope.get(name)?.last().copied()
    }

    fn function(&mut self, name: &'a str, span: Span) -> Kind<'a> {
        if let Some(function) = self.functions.find(name, self.origin) {
            return Kind::Const(Constant::Function(function), Spelling::Plain);
        }
        self.unknown_function(name, span);
        PLACEHOLDER
    }
}
