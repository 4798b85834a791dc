//! Calls and closures.
//!
//! ```text
//! f a b        match f with
//!              | {<fun/2>, code, environment} -> code (a, b, environment)
//!              | (_, _) -> @apply_2 (a, b, f)
//! ```

use datalang_bytecode::ocaml::{ENVIRONMENT, closure_tag};

use super::Lowering;
use crate::core::*;
use crate::ocaml::program::Tmc;
use crate::ocaml::term::{self, Access, Callee, FunctionRef};
use crate::source::Span;

impl<'a> Lowering<'_, 'a> {
    pub(super) fn call(&mut self, span: Span, call: &term::Call<'a>) -> &'a Expr<'a> {
        let mut arguments = self.terms(call.arguments);
        let function = match call.callee {
            Callee::Known(function) | Callee::Caught(function) => function,
            Callee::Closure(callee) => {
                let callee = self.term(callee);
                return self.call_closure(span, callee, arguments, call.request);
            }
        };
        arguments.extend(
            self.captures[function.index()].iter().map(|variable| self.var(span, *variable)),
        );
        let callee =
            self.forms[function.index()].direct.expect("it is called, so it has this form");
        let mut made = self.plain_call(span, self.pointer(span, callee), &arguments);
        made.catches = matches!(call.callee, Callee::Caught(_));
        (made.request, made.barrier) = match (self.source.function(function).tmc, call.access) {
            (Tmc::Joined { is_explicit, .. }, _) => (is_explicit.then_some(Request::Tail), None),
            (Tmc::Disabled, Access::Definition) if self.is_in_disabled_function() => {
                (call.request, self.here.barrier.or(Some(Obstacle::Disabled)))
            }
            (_, Access::Definition) => (call.request, self.here.barrier),
            (_, Access::Variable | Access::Other) => {
                (call.request, self.here.barrier.or(Some(Obstacle::OtherModule)))
            }
        };
        self.core.expr(span, Kind::Call(made))
    }

    fn is_in_disabled_function(&self) -> bool {
        self.source
            .functions
            .get(self.here.owner.0)
            .is_some_and(|caller| caller.tmc == Tmc::Disabled)
    }

    pub(super) fn pointer(&self, span: Span, function: FunctionId) -> &'a Expr<'a> {
        self.core.constant(span, Constant::Function(function))
    }

    pub(super) fn plain_call(
        &mut self,
        span: Span,
        callee: &'a Expr<'a>,
        arguments: &[&'a Expr<'a>],
    ) -> Call<'a> {
        let argument = match arguments {
            [] => self.nothing(span),
            [only] => only,
            _ => self.core.block(span, Tag::PAIR, arguments),
        };
        self.core.call(callee, argument)
    }

    pub(super) fn call_by_name(
        &mut self,
        span: Span,
        function: FunctionId,
        arguments: &[&'a Expr<'a>],
    ) -> &'a Expr<'a> {
        let call = self.plain_call(span, self.pointer(span, function), arguments);
        self.core.expr(span, Kind::Call(call))
    }

    fn call_closure(
        &mut self,
        span: Span,
        callee: &'a Expr<'a>,
        arguments: Vec<&'a Expr<'a>>,
        request: Option<Request>,
    ) -> &'a Expr<'a> {
        // Both cases need the operands, so they are evaluated first: the last one first of all.
        let (mut operands, mut bindings) = ([vec![callee], arguments].concat(), Vec::new());
        for operand in operands.iter_mut().filter(|operand| !operand.is_atom()) {
            let (pattern, variable) = self.core.fresh(operand.span, "arg");
            bindings.push((pattern, std::mem::replace(operand, variable)));
        }
        let (callee, arguments) = (operands[0], &operands[1..]);
        let exact = self.with_exact_arity(span, arguments, request);
        let applier = self.applier(arguments.len());
        let otherwise = self.call_by_name(span, applier, &[arguments, &[callee]].concat());
        // What cannot be a closure gets stuck here, where there is a position to show.
        let call = self.core.matching(
            span,
            callee,
            vec![exact, (Pattern::Tuple(&[Pattern::Any; 2]), otherwise)],
        );
        bindings.into_iter().fold(call, |body, (pattern, value)| self.let_in(pattern, value, body))
    }

    /// The case for a closure that takes just these arguments.
    pub(super) fn with_exact_arity(
        &mut self,
        span: Span,
        arguments: &[&'a Expr<'a>],
        request: Option<Request>,
    ) -> (Pattern<'a>, &'a Expr<'a>) {
        let (code_pattern, code) = self.core.fresh(span, "code");
        let (environment_pattern, environment) = self.core.fresh(span, "env");
        let pattern = Pattern::Block(
            self.closure_tag(arguments.len()),
            self.patterns(&[code_pattern, environment_pattern]),
        );
        let call =
            Call { request, ..self.plain_call(span, code, &[arguments, &[environment]].concat()) };
        (pattern, self.core.expr(span, Kind::Call(call)))
    }

    pub(super) fn closure_tag(&mut self, arity: usize) -> Tag {
        let name = closure_tag(arity);
        self.tags.get(&*name).copied().unwrap_or_else(|| self.tag(self.core.arena.alloc_str(&name)))
    }

    pub(super) fn closure(&mut self, span: Span, function: FunctionRef) -> &'a Expr<'a> {
        let captured: Vec<_> = self.captures[function.index()]
            .iter()
            .map(|variable| self.var(span, *variable))
            .collect();
        let code =
            self.forms[function.index()].closure.expect("it is a value, so it has this form");
        self.new_closure(span, self.source.function(function).parameters.len(), code, &captured)
    }

    pub(super) fn new_closure(
        &mut self,
        span: Span,
        arity: usize,
        code: FunctionId,
        captured: &[&'a Expr<'a>],
    ) -> &'a Expr<'a> {
        let (tag, environment_tag) = (self.closure_tag(arity), self.tag(ENVIRONMENT));
        let environment = match captured {
            [] => self.core.constant(span, Constant::Tag(environment_tag)),
            [only] => only,
            _ => self.core.block(span, environment_tag, captured),
        };
        self.core.block(span, tag, &[self.pointer(span, code), environment])
    }
}
