//! The errors for names that mean nothing, each with the likeliest cure.

use super::Resolver;
use crate::diagnostic::Diagnostic;
use crate::hints::{closest, misspelt_attribute, ocaml};
use crate::source::Span;
use crate::syntax::{Expr, ExprKind};

impl Resolver<'_> {
    pub(super) fn unknown_variable(&mut self, name: &str, span: Span) {
        if self.met_keyword {
            return;
        }
        let is_function = self.functions.find(name, self.origin).is_some();
        if let Some(help) = ocaml::keyword(name).filter(|_| !is_function) {
            self.met_keyword = true;
            let message =
                format!("unbound variable `{name}`: it is a keyword in OCaml, but not here");
            return self
                .report(|_| Diagnostic::error("unbound-variable", message).at(span).help(help));
        }
        self.report(|this| {
            let help = if is_function {
                Some(format!("did you mean `@{name}`? A function's name is written with `@`"))
            } else {
                ocaml::value(name)
                    .or_else(|| this.similar_variable(name))
                    .or_else(|| this.similar_function(name))
            };
            let error = Diagnostic::error("unbound-variable", format!("unbound variable `{name}`"));
            error.at(span).help_if_any(help)
        });
    }

    pub(super) fn unknown_function(&mut self, name: &str, span: Span) {
        self.report(|this| {
            let help = if this.find_variable(name).is_some() {
                Some(format!("did you mean `{name}`? A variable is written without `@`"))
            } else {
                ocaml::value(name)
                    .or_else(|| misspelt_attribute(name))
                    .or_else(|| this.similar_function(name))
            };
            let error =
                Diagnostic::error("unknown-function", format!("unknown function `@{name}`"));
            error.at(span).help_if_any(help)
        });
    }

    /// OCaml's `xs@ys` reads as a call of `xs` on an unknown function.
    pub(super) fn refuses_as_append(&mut self, callee: &Expr, argument: &Expr) -> bool {
        let (ExprKind::Variable(left), ExprKind::Function(right)) = (callee.kind, argument.kind)
        else {
            return false;
        };
        let is_append = callee.span.end == argument.span.start
            && self.functions.find(right, self.origin).is_none()
            && self.find_variable(right).is_some();
        if is_append {
            self.report(|_| {
                Diagnostic::error("unknown-function", format!("unknown function `@{right}`"))
                    .at(argument.span)
                    .help(ocaml::append(left, right))
            });
        }
        is_append
    }

    fn similar_variable(&self, name: &str) -> Option<String> {
        let in_scope = self.scope.iter().filter(|(_, variables)| !variables.is_empty());
        let similar = closest(name, in_scope.map(|(name, _)| *name))?;
        Some(format!("did you mean `{similar}`?"))
    }

    fn similar_function(&self, name: &str) -> Option<String> {
        Some(format!("did you mean `@{}`?", closest(name, self.functions.visible())?))
    }
}
