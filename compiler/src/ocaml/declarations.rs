//! The constructors and fields that have been declared, in any file and any scope.
//!
//! OCaml picks among those of one name by type. Without types, the way to be right is to let the
//! choice not matter: all constructors of one name share a tag, and a field is found by the tag of
//! the record at hand.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use bumpalo::Bump;
use datalang_bytecode::ocaml::record_tag;

use super::syntax::{Constructor, Field};
use super::term::ExceptionRef;

pub struct Declarations<'a> {
    /// Of exceptions too.
    pub arities: BTreeMap<&'a str, BTreeSet<u32>>,
    /// The constructors of each variant type, in order, with their arities.
    pub variants: Vec<Vec<(&'a str, u32)>>,
    variants_with: HashMap<&'a str, Vec<usize>>,
    known_variants: HashSet<Vec<(&'a str, u32)>>,
    pub layouts: Vec<Layout<'a>>,
    layouts_with: HashMap<&'a str, Vec<usize>>,
    known_layouts: HashSet<&'a str>,
    mutable_fields: HashSet<&'a str>,
    pub exceptions: Vec<Exception<'a>>,
    /// The exceptions whose tag has to be their bare name, since a variant may have been meant.
    pub bare_exceptions: HashMap<&'a str, ExceptionRef>,
}

pub struct Layout<'a> {
    pub tag: &'a str,
    /// Where each field is, from 0.
    pub fields: HashMap<&'a str, usize>,
}

pub struct Exception<'a> {
    pub name: &'a str,
    /// With its modules.
    pub path: &'a str,
    pub arity: u32,
}

impl Default for Declarations<'_> {
    fn default() -> Self {
        let mut declarations = Declarations {
            arities: BTreeMap::new(),
            variants: Vec::new(),
            variants_with: HashMap::new(),
            known_variants: HashSet::new(),
            layouts: Vec::new(),
            layouts_with: HashMap::new(),
            known_layouts: HashSet::new(),
            mutable_fields: HashSet::new(),
            exceptions: Vec::new(),
            bare_exceptions: HashMap::new(),
        };
        declarations.add_variant(vec![("()", 0)]);
        declarations.add_variant(vec![("false", 0), ("true", 0)]);
        declarations.add_variant(vec![("[]", 0), ("::", 2)]);
        declarations.add_variant(vec![("None", 0), ("Some", 1)]);
        declarations
    }
}

impl<'a> Declarations<'a> {
    pub fn declare_variant(&mut self, arena: &'a Bump, constructors: &[Constructor<'a>]) {
        for fields in constructors.iter().filter_map(|constructor| constructor.inline_record) {
            self.declare_record(arena, fields);
        }
        self.add_variant(constructors.iter().map(|own| (own.name, own.arity)).collect());
    }

    fn add_variant(&mut self, constructors: Vec<(&'a str, u32)>) {
        if !self.known_variants.insert(constructors.clone()) {
            return;
        }
        for &(name, arity) in &constructors {
            self.arities.entry(name).or_default().insert(arity);
            self.variants_with.entry(name).or_default().push(self.variants.len());
        }
        self.variants.push(constructors);
    }

    pub fn declare_record(&mut self, arena: &'a Bump, fields: &[Field<'a>]) {
        self.mutable_fields
            .extend(fields.iter().filter(|field| field.is_mutable).map(|field| field.name));
        let mut names: Vec<_> = fields.iter().map(|field| field.name).collect();
        let mut seen = HashSet::new();
        names.retain(|name| seen.insert(*name));
        let tag = &*arena.alloc_str(&record_tag(&names));
        if !self.known_layouts.insert(tag) {
            return;
        }
        for name in &names {
            self.layouts_with.entry(name).or_default().push(self.layouts.len());
        }
        self.layouts.push(Layout { tag, fields: names.into_iter().zip(0..).collect() });
    }

    pub fn declare_exception(
        &mut self,
        arena: &'a Bump,
        declared: &Constructor<'a>,
        path: &'a str,
    ) -> ExceptionRef {
        if let Some(fields) = declared.inline_record {
            self.declare_record(arena, fields);
        }
        self.arities.entry(declared.name).or_default().insert(declared.arity);
        self.exceptions.push(Exception { name: declared.name, path, arity: declared.arity });
        ExceptionRef(self.exceptions.len() as u32 - 1)
    }

    pub fn exception(&self, exception: ExceptionRef) -> &Exception<'a> {
        &self.exceptions[exception.0 as usize]
    }

    pub fn is_variant(&self, name: &str) -> bool {
        self.variants_with.contains_key(name)
    }

    pub fn is_shared_constructor(&self, name: &str) -> bool {
        self.variants_with.get(name).is_some_and(|types| types.len() > 1)
    }

    pub fn is_mutable(&self, field: &str) -> bool {
        self.mutable_fields.contains(field)
    }

    pub fn variant_names(&self) -> impl Iterator<Item = &'a str> {
        self.variants_with.keys().copied()
    }

    pub fn field_names(&self) -> impl Iterator<Item = &'a str> {
        self.layouts_with.keys().copied()
    }

    /// How many record types have the field.
    pub fn count_with(&self, field: &str) -> usize {
        self.layouts_with.get(field).map_or(0, Vec::len)
    }

    /// The record types that have all these fields, oldest first.
    pub fn layouts_with(&self, fields: &[&str]) -> Vec<&Layout<'a>> {
        let candidates =
            rarest(&self.layouts_with, fields).iter().map(|index| &self.layouts[*index]);
        candidates
            .filter(|layout| fields.iter().all(|field| layout.fields.contains_key(field)))
            .collect()
    }

    /// Whether no type has all these constructors and another one. They are distinct.
    pub fn are_all_constructors(&self, names: &[&str]) -> bool {
        let wanted: HashSet<_> = names.iter().collect();
        let has_all = |variant: &&Vec<(&str, u32)>| {
            variant.iter().filter(|own| wanted.contains(&own.0)).count() >= names.len()
        };
        let candidates =
            rarest(&self.variants_with, names).iter().map(|index| &self.variants[*index]);
        let mut types = candidates.filter(has_all).peekable();
        types.peek().is_some() && types.all(|variant| variant.len() == names.len())
    }

    /// Whether `C (a, b)` with so many values is one block. If some `C` takes a single value, which
    /// may be a tuple, then every `C` does.
    pub fn spreads(&self, name: &str, values: usize) -> bool {
        let Some(arities) = self.arities.get(name) else { return false };
        arities.contains(&(values as u32)) && (name == "::" || !arities.contains(&1))
    }
}

/// The shortest of the names' lists.
fn rarest<'i>(index: &'i HashMap<&str, Vec<usize>>, names: &[&str]) -> &'i [usize] {
    let lists = names.iter().map(|name| index.get(*name).map_or(&[][..], Vec::as_slice));
    lists.min_by_key(|list| list.len()).unwrap_or_default()
}
