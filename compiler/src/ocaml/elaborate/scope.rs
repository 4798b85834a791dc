//! What names mean. A module is a scope too, and so is a signature.

use rpds::RedBlackTreeMap;

use crate::core::Variable;
use crate::ocaml::primitive::Primitive;
use crate::ocaml::program::Provenance;
use crate::ocaml::refusal::Reason;
use crate::ocaml::syntax;
use crate::ocaml::term::{Access, ExceptionRef, FunctionRef};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Namespace {
    Value,
    Exception,
    Module,
    Signature,
    /// The functions that a `let` without `rec` is defining.
    Unfinished,
    /// The constructors and fields that a type of the library has. Others are found by name alone.
    Label,
}

#[derive(Clone, Copy)]
pub enum Entry<'a> {
    Value(Value<'a>, Access),
    /// A value of the library, by its number among those that wait to be looked up.
    Postponed(usize, Access),
    /// One that is declared in a function has a new number each time, in this variable.
    Exception(ExceptionRef, Option<Variable>),
    Module(ModuleRef),
    Refused(Reason<'a>),
    Unfinished,
    Label {
        is_the_librarys: bool,
    },
}

#[derive(Clone, Copy)]
pub enum Value<'a> {
    Variable(Variable),
    Function(FunctionRef),
    Primitive(Primitive),
    Refused(Reason<'a>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ModuleRef(pub usize);

#[derive(Clone)]
pub enum Module<'a> {
    Structure(Scope<'a>),
    Functor(Functor<'a>),
    /// A functor's type, by its result.
    FunctorType(ModuleRef),
    /// Nothing is known of it.
    Opaque(Reason<'a>),
}

#[derive(Clone)]
pub struct Functor<'a> {
    pub syntax: &'a syntax::Functor<'a>,
    pub scope: Scope<'a>,
    pub provenance: Provenance,
    /// That of its body. A generative functor has none.
    pub path: Option<&'a str>,
    /// What each result is cut down to.
    pub results: Vec<ModuleRef>,
}

/// Copies share their structure, so a functor can keep the scope that it was written in.
#[derive(Clone, Default)]
pub struct Scope<'a> {
    entries: RedBlackTreeMap<(Namespace, &'a str), Entry<'a>>,
    /// Why there may be more names than these, as after the `open` of an unknown module.
    pub incomplete: Option<Reason<'a>>,
    /// Whether a signature that is not known may hide some of these.
    pub may_show_too_much: bool,
}

impl<'a> Scope<'a> {
    pub fn get(&self, namespace: Namespace, name: &'a str) -> Option<Entry<'a>> {
        self.entries.get(&(namespace, name)).copied()
    }

    pub fn insert(&mut self, namespace: Namespace, name: &'a str, entry: Entry<'a>) {
        self.entries.insert_mut((namespace, name), entry);
    }

    pub fn remove(&mut self, namespace: Namespace, name: &'a str) {
        self.entries.remove_mut(&(namespace, name));
    }

    pub fn bind(&mut self, name: &'a str, variable: Variable) {
        self.insert(
            Namespace::Value,
            name,
            Entry::Value(Value::Variable(variable), Access::Variable),
        );
    }

    pub fn len(&self) -> usize {
        self.entries.size()
    }

    pub fn entries(&self) -> impl Iterator<Item = (Namespace, &'a str, Entry<'a>)> {
        self.entries.iter().map(|((namespace, name), entry)| (*namespace, *name, *entry))
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.entries.values().filter_map(|entry| match entry {
            Entry::Value(Value::Variable(variable), _) => Some(*variable),
            _ => None,
        })
    }

    pub fn extend(&mut self, newer: &Scope<'a>) {
        self.incomplete = newer.incomplete.or(self.incomplete);
        // The larger one is shared, or a chain of `include` would take memory in its square.
        if newer.len() > self.len() {
            let older = std::mem::replace(&mut self.entries, newer.entries.clone());
            for (key, entry) in older.iter().filter(|(key, _)| !newer.entries.contains_key(key)) {
                self.entries.insert_mut(*key, *entry);
            }
        } else {
            newer
                .entries()
                .for_each(|(namespace, name, entry)| self.insert(namespace, name, entry));
        }
    }

    /// The same names, as they are when they come out of a module.
    pub fn reached_by(&self, access: Access) -> Scope<'a> {
        let mut scope = self.clone();
        for (namespace, name, entry) in self.entries() {
            if matches!(entry, Entry::Value(_, old) | Entry::Postponed(_, old) if old != access) {
                scope.insert(namespace, name, entry.reached_by(access));
            }
        }
        scope
    }
}

impl Entry<'_> {
    pub fn reached_by(self, access: Access) -> Self {
        match self {
            Entry::Value(value, _) => Entry::Value(value, access),
            Entry::Postponed(index, _) => Entry::Postponed(index, access),
            Entry::Exception(..)
            | Entry::Module(_)
            | Entry::Refused(_)
            | Entry::Unfinished
            | Entry::Label { .. } => self,
        }
    }
}
