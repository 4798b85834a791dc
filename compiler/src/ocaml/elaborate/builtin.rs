//! The library's modules. A value in them is parsed and elaborated only when it is first looked up.

use super::build::Steps;
use super::scope::{Entry, Module, ModuleRef, Namespace, Scope, Value};
use super::{Context, Elaborator};
use crate::ocaml::library::{self, Standing};
use crate::ocaml::pieces::{Piece, PieceKind, pieces};
use crate::ocaml::primitive::Primitive;
use crate::ocaml::program::{Need, Provenance};
use crate::ocaml::refusal::Reason;
use crate::ocaml::syntax::{Functor, ModuleExpr, ModuleKind, parse_library_item};
use crate::ocaml::term::Access;
use crate::source::{Registered, Source, Span};

/// An item of the library, with all that it takes to elaborate it later.
#[derive(Clone)]
pub struct Postponed<'a> {
    text: &'a str,
    start: u32,
    scope: Scope<'a>,
    context: Context<'a>,
    defined: Option<Scope<'a>>,
}

impl<'a> Postponed<'a> {
    /// Its module, as in `List.`.
    pub fn prefix(&self) -> &'a str {
        self.context.prefix
    }

    /// Whether it belongs to what a functor has made.
    pub fn is_applied(&self) -> bool {
        self.context.in_application
    }
}

/// The first string in an item.
fn quoted(item: &str) -> &str {
    item.split('"').nth(1).unwrap_or_default()
}

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn library_module(&mut self, name: &'a str) -> ModuleRef {
        if let Some(Some(module)) = self.files.get(&(name, true)) {
            return *module;
        }
        let Some((standing, text)) = library::find(name) else {
            return self.add_module(Module::Opaque(library::reason_for_missing(name)));
        };
        let path = library::path(name);
        let module = match self.register(&Source::from_bytes(&path, text), &path) {
            Ok(file) => {
                let members = self.library_members(name, standing, &file);
                self.add_module(Module::Structure(members))
            }
            Err(error) => self.failed(error),
        };
        self.files.insert((name, true), Some(module));
        module
    }

    fn library_members(
        &mut self,
        module: &str,
        standing: Standing,
        file: &Registered<'a>,
    ) -> Scope<'a> {
        let provenance =
            if standing == Standing::Private { Provenance::Runtime } else { Provenance::Library };
        let (prefix, path) = match module {
            "Runtime" => ("", None),
            "Stdlib" => ("", Some("Stdlib")),
            _ => (
                &*self.arena.alloc_str(&format!("{module}.")),
                Some(&*self.arena.alloc_str(&format!("Stdlib.{module}"))),
            ),
        };
        let context = Context::top_level(provenance, prefix, path);
        let mut scope = self.stdlib.clone();
        let members =
            self.within(context, |this| this.library_structure(&mut scope, file.text, file.start));
        if module == "Runtime" {
            self.runtime = scope;
        }
        members
    }

    /// Extends `scope`, and gives the members. They belong to the top level wherever a functor is applied,
    /// so in the library, only the functions of a functor's body may use its argument.
    pub(super) fn library_structure(
        &mut self,
        scope: &mut Scope<'a>,
        whole: &'a str,
        origin: u32,
    ) -> Scope<'a> {
        let context = Context { function: None, closure: None, ..self.context };
        let mut members = Scope::default();
        for Piece { range, kind } in pieces(whole) {
            let (start, text) = (origin + range.start as u32, &whole[range]);
            let item = |scope: &Scope<'a>| Postponed {
                text,
                start,
                scope: scope.clone(),
                context,
                defined: None,
            };
            let postponed = Entry::Postponed(self.postponed.len(), Access::Definition);
            if let PieceKind::Values(_) | PieceKind::Signature(_) = kind {
                self.postponed.push(item(scope));
            }
            let mut define = |namespace, name, entry: Entry<'a>| {
                scope.insert(namespace, name, entry);
                members.insert(namespace, name, entry.reached_by(Access::Other));
            };
            match kind {
                PieceKind::Values(names) => {
                    names.into_iter().for_each(|name| define(Namespace::Value, name, postponed))
                }
                PieceKind::Signature(name) => define(Namespace::Signature, name, postponed),
                PieceKind::External(name) => {
                    let primitive = Primitive::standard(quoted(text))
                        .or_else(|| Primitive::internal(quoted(text)));
                    let value = primitive
                        .map_or(Value::Refused(Reason::External(quoted(text))), Value::Primitive);
                    define(Namespace::Value, name, Entry::Value(value, Access::Other));
                }
                // These still hide other names when their module is opened.
                PieceKind::Lacks => {
                    for name in quoted(text).split_whitespace() {
                        let reason = Reason::NotInLibrary(self.qualified(name));
                        if name.starts_with(char::is_uppercase) {
                            define(
                                Namespace::Module,
                                name,
                                Entry::Module(self.add_module(Module::Opaque(reason))),
                            );
                        } else {
                            define(
                                Namespace::Value,
                                name,
                                Entry::Value(Value::Refused(reason), Access::Other),
                            );
                        }
                    }
                }
                PieceKind::Writes => {
                    let refused = Entry::Value(Value::Refused(Reason::WritesFiles), Access::Other);
                    for name in quoted(text).split_whitespace() {
                        define(Namespace::Value, name, refused);
                    }
                }
                PieceKind::Hidden => _ = self.library_structure(scope, text, start),
                PieceKind::Module { name, parameter } => {
                    let span = Span { start, end: start };
                    let mut body = ModuleExpr { kind: ModuleKind::Unparsed(text, start), span };
                    if let Some(parameter) = parameter {
                        body.kind = ModuleKind::Functor(self.arena.alloc(Functor {
                            parameter,
                            signature: None,
                            body,
                        }));
                    }
                    let defined =
                        self.module_bindings(scope, false, &[(name, body)], &mut Steps::new());
                    scope.extend(&defined);
                    members.extend(&defined);
                }
                PieceKind::Other => {
                    let mut item = item(scope);
                    members.extend(&self.library_item(&mut item));
                    *scope = item.scope;
                }
            }
        }
        members
    }

    /// Extends the item's scope, and gives what it defines.
    fn library_item(&mut self, item: &mut Postponed<'a>) -> Scope<'a> {
        let piece =
            Registered { text: item.text, start: item.start, original_bytes: Default::default() };
        let items = parse_library_item(self.arena, &piece).map_err(|error| self.errors.push(error));
        self.within(item.context, |this| {
            this.top_level(&mut item.scope, items.unwrap_or_default(), Need::IfUsed)
        })
    }

    /// Whether anything has named this value of a module of the library.
    pub(super) fn is_looked_up(&self, module: &'a str, name: &'a str) -> bool {
        let members =
            self.files.get(&(module, true)).and_then(|module| self.members((*module)?).ok());
        let entry = members.and_then(|members| members.get(Namespace::Value, name));
        matches!(entry, Some(Entry::Postponed(index, _)) if self.postponed[index].defined.is_some())
    }

    pub(super) fn defined_by(&mut self, postponed: usize) -> Scope<'a> {
        if let Some(defined) = &self.postponed[postponed].defined {
            return defined.clone();
        }
        let defined = self.library_item(&mut self.postponed[postponed].clone());
        self.postponed[postponed].defined.insert(defined).clone()
    }

    pub(super) fn value_in(
        &mut self,
        scope: &Scope<'a>,
        name: &'a str,
    ) -> Option<(Value<'a>, Access)> {
        match scope.get(Namespace::Value, name)? {
            Entry::Value(value, access) => Some((value, access)),
            Entry::Postponed(index, access) => {
                let defined = self.defined_by(index);
                Some((self.value_in(&defined, name)?.0, access))
            }
            Entry::Exception(..)
            | Entry::Module(_)
            | Entry::Refused(_)
            | Entry::Unfinished
            | Entry::Label { .. } => None,
        }
    }
}
