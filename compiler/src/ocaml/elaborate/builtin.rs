//! The library's modules. A value in them is parsed and elaborated only when it is first looked up.

use super::scope::{Entry, Module, ModuleRef, Namespace, Scope, Value};
use super::{Context, Elaborator};
use crate::ocaml::library::{self, Piece};
use crate::ocaml::program::{Need, Provenance};
use crate::ocaml::syntax::parse_library_item;
use crate::ocaml::term::Access;
use crate::source::{Registered, Source};

/// An item of the library, with all that it takes to elaborate it later.
#[derive(Clone)]
pub struct Postponed<'a> {
    text: &'a str,
    start: u32,
    scope: Scope<'a>,
    context: Context<'a>,
    value: Option<Value<'a>>,
}

impl<'a> Postponed<'a> {
    /// Its module, as in `List.`.
    pub fn prefix(&self) -> &'a str {
        self.context.prefix
    }
}

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn library_module(&mut self, name: &'a str) -> ModuleRef {
        if let Some(Some(module)) = self.files.get(&(name, true)) {
            return *module;
        }
        let (text, path) = (
            library::text(name).expect("the library names only its own modules"),
            library::path(name),
        );
        let module = match self.register(&Source::from_bytes(&path, text), &path) {
            Ok(file) => {
                let members = self.library_members(name, &file);
                self.add_module(Module::Structure(members))
            }
            Err(error) => self.failed(error),
        };
        self.files.insert((name, true), Some(module));
        module
    }

    fn library_members(&mut self, module: &str, file: &Registered<'a>) -> Scope<'a> {
        let provenance =
            if library::is_public(module) { Provenance::Library } else { Provenance::Runtime };
        let prefix = match module {
            "Stdlib" | "Runtime" => "",
            _ => self.arena.alloc_str(&format!("{module}.")),
        };
        let context = Context::top_level(provenance, prefix);
        let (mut scope, mut members) = (self.stdlib.clone(), Scope::default());
        for Piece { range, name } in library::pieces(file.text) {
            let (start, text) = (file.start + range.start as u32, &file.text[range]);
            let mut item = Postponed { text, start, scope, context, value: None };
            match name {
                Some(name) => {
                    let entry = Entry::Postponed(self.postponed.len(), Access::Definition);
                    self.postponed.push(item.clone());
                    item.scope.insert(Namespace::Value, name, entry);
                    members.insert(Namespace::Value, name, entry);
                }
                None => members.extend(&self.library_item(&mut item)),
            }
            scope = item.scope;
            if module == "Runtime" {
                // Its later parts need its earlier ones, as any code does.
                self.runtime = scope.clone();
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

    pub(super) fn value_in(
        &mut self,
        scope: &Scope<'a>,
        name: &'a str,
    ) -> Option<(Value<'a>, Access)> {
        match scope.get(Namespace::Value, name)? {
            Entry::Value(value, access) => Some((value, access)),
            Entry::Postponed(index, access) => {
                if self.postponed[index].value.is_none() {
                    let defined = self.library_item(&mut self.postponed[index].clone());
                    self.postponed[index].value =
                        self.value_in(&defined, name).map(|found| found.0);
                }
                Some((self.postponed[index].value?, access))
            }
            Entry::Exception(..) | Entry::Module(_) | Entry::Refused(_) | Entry::Unfinished => None,
        }
    }
}
