//! Applying a closure to another number of arguments than it takes. That is done one at a time:
//!
//! ```text
//! apply_3 (a, b, c, f)   = apply_1 (c, apply_1 (b, apply_1 (a, f)))
//! apply_1 (a, f)         = a call, if f takes one; if it takes 3, {<fun/2>, @curried_3, (a, f)}
//! curried_3 (b, c, (a, f)) = f's code on a, b and c
//! ```

use datalang_bytecode::ocaml::ENVIRONMENT;

use super::Lowering;
use crate::core::*;
use crate::source::Span;

/// The span of code that no source has.
pub const NOWHERE: Span = Span { start: 0, end: 0 };

impl<'a> Lowering<'_, 'a> {
    pub(super) fn applier(&mut self, arguments: usize) -> FunctionId {
        if let Some(known) = self.appliers.get(&arguments) {
            return *known;
        }
        let reserved = self.reserve(&format!("apply_{arguments}"));
        self.appliers.insert(arguments, reserved);
        reserved
    }

    fn parameters(&mut self, count: usize) -> (Vec<Pattern<'a>>, Vec<&'a Expr<'a>>) {
        (0..count).map(|_| self.core.fresh(NOWHERE, "arg")).unzip()
    }

    /// Defines the appliers that have been asked for.
    pub(super) fn currying(&mut self) {
        if self.appliers.is_empty() {
            return;
        }
        let apply_one = self.applier(1);
        for (count, applier) in self.appliers.clone().into_iter().skip(1) {
            let (parameters, values) = self.parameters(count + 1);
            let apply =
                |closure, argument| self.call_by_name(NOWHERE, apply_one, &[argument, closure]);
            let body = values[..count].iter().copied().fold(values[count], apply);
            self.set_code(applier, &parameters, body);
        }

        let closures =
            self.source.function_refs().filter(|id| self.forms[id.index()].closure.is_some());
        let greatest =
            closures.map(|id| self.source.function(id).parameters.len()).max().unwrap_or(1);
        let (parameters, values) = self.parameters(2);
        let mut cases = vec![self.with_exact_arity(NOWHERE, &values[..1], None)];
        for arity in 2..=greatest {
            let code = self.curried(arity);
            let pattern = Pattern::Block(self.closure_tag(arity), &[Pattern::Any; 2]);
            cases.push((pattern, self.new_closure(NOWHERE, arity - 1, code, &values)));
        }
        self.set_code(apply_one, &parameters, self.core.matching(NOWHERE, values[1], cases));
    }

    /// The code of a closure that has the first of so many arguments.
    fn curried(&mut self, arity: usize) -> FunctionId {
        let code = self.reserve(&format!("curried_{arity}"));
        let (variables, values) = self.parameters(arity + 1);
        let call = self.with_exact_arity(NOWHERE, &values[..arity], None);
        let environment =
            Pattern::Block(self.tag(ENVIRONMENT), self.patterns(&[variables[0], variables[arity]]));
        let parameters = [&variables[1..arity], &[environment]].concat();
        self.set_code(code, &parameters, self.core.matching(NOWHERE, values[arity], vec![call]));
        code
    }
}
