//! Modules, signatures and functors. They are all gone by the end: a module is only names, and a
//! functor's body is elaborated anew for each argument.

use super::build::{Step, Steps};
use super::scope::{Entry, Functor, Module, ModuleRef, Namespace, Scope};
use super::{Context, Elaborator};
use crate::diagnostic::Diagnostic;
use crate::limits::with_stack;
use crate::ocaml::program::Provenance;
use crate::ocaml::refusal::Reason;
use crate::ocaml::syntax::{self, ModuleExpr, ModuleKind};
use crate::ocaml::term::Access;
use crate::source::Span;

/// A deeper module's name is left out of its functions' names.
const MAX_PREFIX_BYTES: usize = 200;

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn open(
        &mut self,
        scope: &mut Scope<'a>,
        module: ModuleRef,
        span: Span,
    ) -> Result<(), Reason<'a>> {
        let members =
            self.members(module).inspect_err(|reason| scope.incomplete = Some(*reason))?;
        scope.incomplete = members.incomplete.or(scope.incomplete);
        self.advise_on_hiding(scope, &members, span);
        if self.has_room_for(members.len(), span) {
            members.entries().for_each(|(namespace, name, entry)| {
                scope.insert(namespace, name, entry.reached_by(Access::Other))
            });
        }
        Ok(())
    }

    pub(super) fn module_members(
        &mut self,
        scope: &Scope<'a>,
        module: &ModuleExpr<'a>,
        steps: &mut Steps<'a>,
    ) -> Result<Scope<'a>, Reason<'a>> {
        let found = self.without_path(|this| this.module(scope, module, steps));
        let members = self.members(found)?;
        self.advise_on_hiding(scope, &members, module.span);
        Ok(if self.has_room_for(members.len(), module.span) { members } else { Scope::default() })
    }

    pub(super) fn module_bindings(
        &mut self,
        scope: &Scope<'a>,
        is_recursive: bool,
        bindings: &[(&'a str, ModuleExpr<'a>)],
        steps: &mut Steps<'a>,
    ) -> Scope<'a> {
        let (mut inner, mut defined) = (scope.clone(), Scope::default());
        if is_recursive {
            for (name, module) in bindings {
                inner.insert(
                    Namespace::Module,
                    name,
                    Entry::Module(self.unfinished_module(module)),
                );
            }
        }
        for (name, module) in bindings {
            let mut context = self.context;
            if context.prefix.len() < MAX_PREFIX_BYTES {
                context.prefix = self.arena.alloc_str(&format!("{}{name}.", context.prefix));
            }
            context.path = context
                .path
                .filter(|path| path.len() < MAX_PREFIX_BYTES)
                .map(|path| &*self.arena.alloc_str(&format!("{path}.{name}")));
            let module = self.within(context, |this| this.module(&inner, module, steps));
            defined.insert(Namespace::Module, name, Entry::Module(module));
        }
        defined
    }

    pub(super) fn signature(&mut self, scope: &Scope<'a>, signature: &ModuleExpr<'a>) -> ModuleRef {
        let context = Context { is_hypothetical: true, in_signature: true, ..self.context };
        let mut steps = Steps::new();
        let names = self.within(context, |this| this.module(scope, signature, &mut steps));
        // Only a refusal, or a structure under `module type of`, leaves a step. Then hide nothing.
        if steps.is_empty() {
            names
        } else {
            self.add_module(Module::Opaque(Reason::Unsupported("such signatures")))
        }
    }

    pub(super) fn module(
        &mut self,
        scope: &Scope<'a>,
        module: &ModuleExpr<'a>,
        steps: &mut Steps<'a>,
    ) -> ModuleRef {
        if !self.has_room_for(1, module.span) {
            return self.add_module(Module::Structure(Scope::default()));
        }
        with_stack(|| self.module_of_kind(scope, module, steps))
    }

    fn module_of_kind(
        &mut self,
        scope: &Scope<'a>,
        module: &ModuleExpr<'a>,
        steps: &mut Steps<'a>,
    ) -> ModuleRef {
        let made = match module.kind {
            ModuleKind::Path(path) => return self.find_module(scope, path),
            ModuleKind::TypePath(path) => return self.find_signature(scope, path),
            ModuleKind::Structure(items) => {
                self.nodes += items.len();
                Module::Structure(self.structure(&mut scope.clone(), items, steps))
            }
            ModuleKind::Unparsed(text, start) => {
                Module::Structure(self.library_structure(&mut scope.clone(), text, start))
            }
            ModuleKind::Functor(syntax) => {
                let Context { provenance, path, .. } = self.context;
                let path = path
                    .filter(|_| syntax.signature.is_some())
                    .map(|path| &*self.arena.alloc_str(&format!("{path}({})", syntax.parameter)));
                let functor =
                    Functor { syntax, scope: scope.clone(), provenance, path, results: Vec::new() };
                self.look_into(&functor);
                Module::Functor(functor)
            }
            ModuleKind::FunctorType(result) => Module::FunctorType(self.signature(scope, result)),
            ModuleKind::Apply(functor, argument) => {
                let [argument, functor] = [argument, functor]
                    .map(|part| self.without_path(|this| this.module(scope, part, steps)));
                let reason = match self.modules[functor.0].clone() {
                    Module::Functor(functor) => {
                        let context = Context { in_application: true, ..self.context };
                        return self
                            .within(context, |this| this.applied(&functor, argument, steps));
                    }
                    Module::Opaque(reason) => reason,
                    Module::Structure(_) | Module::FunctorType(_) => {
                        Reason::Unsupported("structures that are used as functors")
                    }
                };
                return self.unknown_result(module.span, reason, steps);
            }
            ModuleKind::Constrain { module: inner, signature } => {
                let (inner, signature) =
                    (self.module(scope, inner, steps), self.signature(scope, signature));
                return self.restricted(inner, signature, module.span);
            }
            ModuleKind::Without(signature, name) => {
                let signature = self.signature(scope, signature);
                let Ok(mut names) = self.members(signature) else { return signature };
                names.remove(Namespace::Module, name);
                Module::Structure(names)
            }
            ModuleKind::Widened(signature, name) => {
                let signature = self.signature(scope, signature);
                let Ok(mut names) = self.members(signature) else { return signature };
                let unknown =
                    self.add_module(Module::Opaque(Reason::Unsupported("such signatures")));
                names.insert(Namespace::Module, name, Entry::Module(unknown));
                Module::Structure(names)
            }
            ModuleKind::Outline(what, outline) if self.sees_outlines() => {
                steps.push(Step::effect(self.expr(scope, outline)));
                Module::Opaque(Reason::Unsupported(what))
            }
            ModuleKind::Outline(what, _) => {
                self.program.unseen_outlines.push(module.span);
                return self.unknown_result(module.span, Reason::Unsupported(what), steps);
            }
            ModuleKind::Unsupported(what) => {
                self.skip(module.span, "a module", Reason::Unsupported(what));
                return self.unknown_result(module.span, Reason::Unsupported(what), steps);
            }
        };
        self.add_module(made)
    }

    /// A module that would take running something unknown.
    fn unknown_result(
        &mut self,
        span: Span,
        reason: Reason<'a>,
        steps: &mut Steps<'a>,
    ) -> ModuleRef {
        if !self.context.is_hypothetical {
            steps.push(Step::effect(self.refused_call(span, reason, &[])));
        }
        self.add_module(Module::Opaque(reason))
    }

    /// The user's functors get their warnings and their verdicts even if nothing applies them.
    fn look_into(&mut self, functor: &Functor<'a>) {
        if self.context.provenance == Provenance::FirstFile && !self.context.in_application {
            // A signature is a module whose values are all unknown.
            let unknown = match &functor.syntax.signature {
                Some(signature) => self.signature(&functor.scope, signature),
                None => self.add_module(Module::Structure(Scope::default())),
            };
            let context = Context { is_hypothetical: true, ..self.context };
            self.within(context, |this| this.applied(functor, unknown, &mut Steps::new()));
        }
    }

    fn applied(
        &mut self,
        functor: &Functor<'a>,
        mut argument: ModuleRef,
        steps: &mut Steps<'a>,
    ) -> ModuleRef {
        let syntax::Functor { parameter, signature, body } = functor.syntax;
        self.within(
            Context { provenance: functor.provenance, path: functor.path, ..self.context },
            |this| {
                let mut scope = functor.scope.clone();
                if let Some(signature) = signature {
                    let signature = this.signature(&scope, signature);
                    argument = this.restricted(argument, signature, body.span);
                }
                scope.insert(Namespace::Module, parameter, Entry::Module(argument));
                let result = this.module(&scope, body, steps);
                functor.results.iter().fold(result, |result, signature| {
                    this.restricted(result, *signature, body.span)
                })
            },
        )
    }

    pub(super) fn under_unknown_signature(
        &mut self,
        module: ModuleRef,
        reason: Reason<'a>,
    ) -> ModuleRef {
        let Ok(mut members) = self.members(module) else { return module };
        (members.incomplete, members.may_show_too_much) = (Some(reason), true);
        self.add_module(Module::Structure(members))
    }

    /// For members that are about to come into scope.
    fn advise_on_hiding(&mut self, scope: &Scope<'a>, members: &Scope<'a>, span: Span) {
        if !members.may_show_too_much || self.sees_outlines() || self.context.is_hypothetical {
            return;
        }
        if let Some((_, name, _)) =
            members.entries().find(|(namespace, name, _)| scope.get(*namespace, name).is_some())
        {
            let message = format!(
                "`{name}` is taken from this module, though its signature is not known and may hide it"
            );
            let advice = Diagnostic::advice("unknown-signature", message).at(span);
            self.advice.push(advice.help("write the signature out, or name its folder with `-I`"));
        }
    }

    /// The module with only the names that the signature has.
    pub(super) fn restricted(
        &mut self,
        module: ModuleRef,
        signature: ModuleRef,
        span: Span,
    ) -> ModuleRef {
        let cut = match (self.modules[module.0].clone(), self.modules[signature.0].clone()) {
            (Module::Structure(members), Module::Structure(names))
                if self.has_room_for(names.len(), span) =>
            {
                let mut visible = Scope::default();
                visible.incomplete = members.incomplete;
                for (namespace, name, specified) in names.entries() {
                    let entry = match (members.get(namespace, name), specified) {
                        (Some(Entry::Module(inner)), Entry::Module(signature))
                            if namespace == Namespace::Module =>
                        {
                            Entry::Module(with_stack(|| self.restricted(inner, signature, span)))
                        }
                        (Some(entry), _) => entry,
                        (None, _) => continue,
                    };
                    visible.insert(namespace, name, entry);
                }
                Module::Structure(visible)
            }
            (Module::Functor(mut functor), Module::FunctorType(result))
                if self.has_room_for(functor.results.len(), span) =>
            {
                functor.results.push(result);
                Module::Functor(functor)
            }
            (Module::Structure(_), Module::Opaque(reason)) => {
                return self.under_unknown_signature(module, reason);
            }
            _ => return module,
        };
        self.add_module(cut)
    }
}
