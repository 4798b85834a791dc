//! Structures, signatures and functors. They are all gone by the end: a module is only names, and a
//! functor's body is elaborated anew for each argument.

use datalang_bytecode::internal::Tag;

use super::build::{Step, Steps};
use super::lookup::Expected;
use super::scope::{Entry, Functor, Module, ModuleRef, Namespace, Scope, Value};
use super::{Context, Elaborator};
use crate::limits::with_stack;
use crate::ocaml::primitive::Primitive;
use crate::ocaml::program::Provenance;
use crate::ocaml::refusal::Reason;
use crate::ocaml::syntax::{self, Declaration, Item, ItemKind, ModuleExpr, ModuleKind};
use crate::ocaml::term::{Access, Constructor};
use crate::source::Span;

/// A deeper module's name is left out of its functions' names.
const MAX_PREFIX_BYTES: usize = 200;

#[derive(Clone, Copy)]
pub enum Level {
    Structure,
    /// In this `let … in`.
    Local(Span),
}

impl<'a> Elaborator<'_, 'a> {
    /// Extends `scope`, and gives the structure's members.
    pub(super) fn structure(
        &mut self,
        scope: &mut Scope<'a>,
        items: &[Item<'a>],
        steps: &mut Steps<'a>,
    ) -> Scope<'a> {
        let mut members = Scope::default();
        for item in items {
            let defined = self.item(scope, item, Level::Structure, steps);
            for (_, _, entry) in defined.entries() {
                if let Entry::Value(Value::Function(function), _) = entry {
                    self.note_use(function, false);
                }
            }
            members.extend(&defined);
        }
        members
    }

    /// Extends `scope`, and gives what the item defines.
    pub(super) fn item(
        &mut self,
        scope: &mut Scope<'a>,
        item: &Item<'a>,
        level: Level,
        steps: &mut Steps<'a>,
    ) -> Scope<'a> {
        let (mut defined, mut refusal) = (Scope::default(), None);
        match item.kind {
            ItemKind::Let { is_recursive: false, bindings } => {
                defined = self.bindings(scope, bindings, level, steps)
            }
            ItemKind::Let { bindings, .. } => {
                defined = self.recursive_bindings(scope, bindings, level, steps)
            }
            ItemKind::Expr(expr) => steps.push(Step::effect(self.expr(scope, &expr))),
            ItemKind::External { name, primitive } => {
                let internal = Primitive::internal(primitive).filter(|_| self.is_in_library());
                let known = Primitive::standard(primitive).or(internal);
                let value =
                    known.map_or(Value::Refused(Reason::External(primitive)), Value::Primitive);
                defined.insert(Namespace::Value, name, Entry::Value(value, Access::Other));
            }
            ItemKind::Val(name) => {
                let value = Value::Refused(Reason::Unsupported("values without a definition"));
                defined.insert(Namespace::Value, name, Entry::Value(value, Access::Other));
            }
            ItemKind::Types(declarations) => {
                declarations.iter().for_each(|own| self.declaration(own, &mut defined))
            }
            ItemKind::Exceptions(constructors) => {
                for constructor in constructors {
                    defined.insert(
                        Namespace::Exception,
                        constructor.name,
                        self.exception(scope, constructor, item.span, steps),
                    );
                }
            }
            ItemKind::Modules { is_recursive, bindings } => {
                defined = self.module_bindings(scope, is_recursive, bindings, steps);
            }
            ItemKind::ModuleType(name, signature) => {
                defined.insert(
                    Namespace::Signature,
                    name,
                    Entry::Module(self.signature(scope, &signature)),
                );
            }
            ItemKind::Open(module) => {
                let module = self.module(scope, &module, steps);
                refusal = self.open(scope, module, item.span).err();
            }
            ItemKind::Include(module) => match self.module_members(scope, &module, steps) {
                Ok(members) => defined = members.reached_by(Access::Variable),
                Err(reason) => refusal = Some(reason),
            },
            ItemKind::Attribute(kind, names) if self.is_in_library() => {
                defined = self.absent(kind, names)
            }
            ItemKind::Attribute(..) => {}
            ItemKind::Unsupported(what) => refusal = Some(Reason::Unsupported(what)),
        }
        // Any name from here on might mean something else.
        if let Some(reason) = refusal {
            steps.push(Step::effect(self.refused_call(item.span, reason, &[])));
        }
        scope.extend(&defined);
        defined
    }

    fn declaration(&mut self, declaration: &Declaration<'a>, defined: &mut Scope<'a>) {
        match *declaration {
            Declaration::Variant(constructors) => {
                self.nodes += constructors.len();
                self.program.declarations.declare_variant(self.arena, constructors);
            }
            Declaration::Record(fields) => {
                self.nodes += fields.len();
                self.program.declarations.declare_record(self.arena, fields);
            }
            Declaration::Extension(constructors) => {
                let refused =
                    Entry::Refused(Reason::Unsupported("extensible variants other than `exn`"));
                constructors
                    .iter()
                    .for_each(|own| defined.insert(Namespace::Exception, own.name, refused));
            }
        }
    }

    fn exception(
        &mut self,
        scope: &Scope<'a>,
        declared: &syntax::Constructor<'a>,
        span: Span,
        steps: &mut Steps<'a>,
    ) -> Entry<'a> {
        if let Some(other) = declared.same_as {
            let found = self.find_constructor(scope, other, Expected::Exception);
            return match (found.constructor, found.refusal) {
                (Constructor::Exception(exception), None) => {
                    Entry::Exception(exception, found.number)
                }
                (_, reason) => Entry::Refused(
                    reason.unwrap_or(Reason::Unsupported("exceptions that are variants")),
                ),
            };
        }
        let path = self.qualified(declared.name);
        let declarations = &mut self.program.declarations;
        let exception = declarations.declare_exception(self.arena, declared, path);
        if self.context.provenance == Provenance::Runtime && path == Tag::STACK_OVERFLOW {
            // The machine raises this one, by its name.
            declarations.bare_exceptions.insert(path, exception);
        }
        let number = self.context.function.map(|_| {
            let unit = self.unit(span);
            let number = self.runtime_call(span, "new_exception", &[unit]);
            self.assign(steps, None, number)
        });
        Entry::Exception(exception, number)
    }

    /// The library lists what OCaml's has and it does not. Those names still hide others when their
    /// module is opened, and are refused for what they are.
    fn absent(&mut self, kind: &str, names: &'a str) -> Scope<'a> {
        let mut defined = Scope::default();
        for name in names.trim_matches('"').split_whitespace() {
            let reason = match kind {
                "float_arithmetic" => Reason::FloatArithmetic,
                "floats" => Reason::Unsupported("floats"),
                _ => Reason::NotInLibrary(self.qualified(name)),
            };
            defined.insert(
                Namespace::Value,
                name,
                Entry::Value(Value::Refused(reason), Access::Other),
            );
        }
        defined
    }

    pub(super) fn open(
        &mut self,
        scope: &mut Scope<'a>,
        module: ModuleRef,
        span: Span,
    ) -> Result<(), Reason<'a>> {
        let members = self.members(module)?;
        if self.has_room_for(members.len(), span) {
            members.entries().for_each(|(namespace, name, entry)| {
                scope.insert(namespace, name, entry.reached_by(Access::Other))
            });
        }
        Ok(())
    }

    fn module_members(
        &mut self,
        scope: &Scope<'a>,
        module: &ModuleExpr<'a>,
        steps: &mut Steps<'a>,
    ) -> Result<Scope<'a>, Reason<'a>> {
        let found = self.module(scope, module, steps);
        let members = self.members(found)?;
        Ok(if self.has_room_for(members.len(), module.span) { members } else { Scope::default() })
    }

    fn module_bindings(
        &mut self,
        scope: &Scope<'a>,
        is_recursive: bool,
        bindings: &[(&'a str, ModuleExpr<'a>)],
        steps: &mut Steps<'a>,
    ) -> Scope<'a> {
        let (mut inner, mut defined) = (scope.clone(), Scope::default());
        if is_recursive {
            let unfinished = Entry::Module(
                self.add_module(Module::Opaque(Reason::Unsupported("recursive modules"))),
            );
            bindings.iter().for_each(|(name, _)| inner.insert(Namespace::Module, name, unfinished));
        }
        for (name, module) in bindings {
            let mut context = self.context;
            if context.prefix.len() < MAX_PREFIX_BYTES {
                context.prefix = self.arena.alloc_str(&format!("{}{name}.", context.prefix));
            }
            let module = self.within(context, |this| this.module(&inner, module, steps));
            defined.insert(Namespace::Module, name, Entry::Module(module));
        }
        defined
    }

    pub(super) fn signature(&mut self, scope: &Scope<'a>, signature: &ModuleExpr<'a>) -> ModuleRef {
        let context = Context { is_hypothetical: true, ..self.context };
        let mut steps = Steps::new();
        let names = self.within(context, |this| this.module(scope, signature, &mut steps));
        // Only a refusal, or a structure under `module type of`, leaves a step. Then hide nothing.
        if steps.is_empty() {
            names
        } else {
            self.add_module(Module::Opaque(Reason::Unsupported("such signatures")))
        }
    }

    fn module(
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
            ModuleKind::Functor(syntax) => {
                let provenance = self.context.provenance;
                let functor =
                    Functor { syntax, scope: scope.clone(), provenance, results: Vec::new() };
                self.look_into(&functor);
                Module::Functor(functor)
            }
            ModuleKind::FunctorType(result) => Module::FunctorType(self.signature(scope, result)),
            ModuleKind::Apply(functor, argument) => {
                let argument = self.module(scope, argument, steps);
                let functor = self.module(scope, functor, steps);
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
            ModuleKind::Unsupported(what) => {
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
            let unknown = self
                .add_module(Module::Opaque(Reason::Unsupported("functors without an argument")));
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
        self.within(Context { provenance: functor.provenance, ..self.context }, |this| {
            let mut scope = functor.scope.clone();
            if let Some(signature) = signature {
                let signature = this.signature(&scope, signature);
                argument = this.restricted(argument, signature, body.span);
            }
            scope.insert(Namespace::Module, parameter, Entry::Module(argument));
            let result = this.module(&scope, body, steps);
            functor
                .results
                .iter()
                .fold(result, |result, signature| this.restricted(result, *signature, body.span))
        })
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
            _ => return module,
        };
        self.add_module(cut)
    }
}
