//! The items of a structure, and those that `let … in` makes local.

use datalang_bytecode::internal::Tag;

use super::Elaborator;
use super::build::{Step, Steps};
use super::lookup::Expected;
use super::scope::{Entry, Namespace, Scope, Value};
use crate::ocaml::primitive::Primitive;
use crate::ocaml::program::Provenance;
use crate::ocaml::refusal::Reason;
use crate::ocaml::syntax::{self, Declaration, Item, ItemKind};
use crate::ocaml::term::{Access, Constructor};
use crate::source::Span;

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
            ItemKind::External { name, primitive, has_labels } => {
                if has_labels && !self.sees_outlines() {
                    self.leave_out(
                        item.span,
                        format!("the labels of `{name}`"),
                        "they are part of a type".into(),
                    );
                }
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
                refusal.inspect(|reason| {
                    self.skip(item.span, "the names that an `open` brings in", reason)
                });
            }
            ItemKind::Include(module) => match self.module_members(scope, &module, steps) {
                Ok(members) => defined = members.reached_by(Access::Variable),
                Err(reason) => {
                    self.skip(item.span, "the names that an `include` brings in", reason);
                    (refusal, defined.incomplete) = (Some(reason), Some(reason));
                }
            },
            ItemKind::Classes { runs_at_once, outlines } => {
                if self.sees_outlines() {
                    self.bindings(scope, outlines, level, steps);
                } else {
                    self.program.unseen_outlines.push(item.span);
                    self.leave_out(
                        item.span,
                        "a class".into(),
                        Reason::Unsupported("objects").to_string(),
                    );
                }
                refusal = runs_at_once.then_some(Reason::Unsupported("objects"));
            }
            ItemKind::Attribute(kind, names) if self.is_in_library() => {
                defined = self.absent(kind, names)
            }
            ItemKind::Attribute(..) => {}
            ItemKind::Unsupported(what) => {
                let reason = Reason::Unsupported(what);
                self.skip(item.span, "an item", reason);
                (refusal, defined.incomplete) = (Some(reason), Some(reason));
            }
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
            Declaration::Derived => {
                defined.incomplete = Some(Reason::Unsupported("values that `[@@deriving]` defines"))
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
}
