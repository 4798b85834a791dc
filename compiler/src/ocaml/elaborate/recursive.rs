//! Recursive modules. They cannot be run if they use each other, but `vm explain` follows the calls
//! among their functions.

use super::Elaborator;
use super::scope::{Entry, Module, ModuleRef, Namespace, Scope, Value};
use crate::ocaml::program::FunctionKind;
use crate::ocaml::refusal::Reason;
use crate::ocaml::syntax::{ExprKind, ItemKind, ModuleExpr, ModuleKind, PatternKind};
use crate::ocaml::term::Access;

const UNSUPPORTED: Reason = Reason::Unsupported("recursive modules");

impl<'a> Elaborator<'_, 'a> {
    /// What a module's name means within its own `module rec`.
    pub(super) fn unfinished_module(&mut self, module: &ModuleExpr<'a>) -> ModuleRef {
        let known = if self.sees_outlines() {
            Module::Structure(self.functions_of(module))
        } else {
            Module::Opaque(UNSUPPORTED)
        };
        self.add_module(known)
    }

    /// Declares the functions that a structure writes out.
    fn functions_of(&mut self, mut module: &ModuleExpr<'a>) -> Scope<'a> {
        while let ModuleKind::Constrain { module: inner, .. } = module.kind {
            module = inner;
        }
        let mut members = Scope::default();
        members.incomplete = Some(UNSUPPORTED);
        let ModuleKind::Structure(items) = module.kind else { return members };
        for item in items {
            let ItemKind::Let { bindings, .. } = item.kind else { continue };
            for binding in bindings {
                let PatternKind::Variable(name) = binding.pattern.kind else { continue };
                let ExprKind::Function(function) = binding.value.kind else {
                    members.remove(Namespace::Value, name);
                    continue;
                };
                let declared =
                    self.declare_function(binding.value.span, FunctionKind::Anonymous, function);
                self.declared_early.insert(binding.value.span, declared);
                members.insert(
                    Namespace::Value,
                    name,
                    Entry::Value(Value::Function(declared), Access::Other),
                );
            }
        }
        members
    }
}
