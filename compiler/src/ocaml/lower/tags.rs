//! How constructors are represented. Lists and Booleans are the core's own, and any other constructor
//! is a tag of its name.

use std::collections::BTreeSet;

use datalang_bytecode::ocaml;

use super::Lowering;
use crate::core::*;
use crate::ocaml::term::{Constructor, ExceptionRef, Pat, TUPLE, Term, TermKind};

impl<'a> Lowering<'_, 'a> {
    pub(super) fn reserve_tags(&mut self) {
        Tag::PREDEFINED
            .into_iter()
            .chain([ocaml::STRING, ocaml::CHAR, ocaml::FLOAT])
            .for_each(|name| _ = self.tag(name));
        let bare = self.source.declarations.bare_exceptions.keys().copied();
        self.exception_names =
            bare.chain(Tag::PREDEFINED).chain([Tag::RAISED]).map(|name| (name, 1)).collect();
    }

    pub(super) fn tag(&mut self, name: &'a str) -> Tag {
        *self.tags.entry(name).or_insert_with(|| {
            let is_hidden = self.source.declarations.hidden.contains(name);
            self.core.tags.push(if is_hidden {
                self.core.arena.alloc_str(&format!("{}{name}", ocaml::ABSTRACT))
            } else {
                name
            });
            Tag(self.core.tags.len() as u32 - 1)
        })
    }

    pub(super) fn tag_name(&self, variant: &'a str) -> &'a str {
        match variant {
            "::" => "CONS",
            "CONS" | "PAIR" | Tag::RAISED => self.core.arena.alloc_str(&format!("{variant}/1")),
            _ => variant,
        }
    }

    /// Exceptions of one name are told apart as OCaml's top level does it: `E`, `E/2`.
    fn exception_tag(&mut self, id: ExceptionRef) -> Tag {
        if let Some(tag) = self.exception_tags.get(&id) {
            return *tag;
        }
        let declarations = &self.source.declarations;
        let exception = declarations.exception(id);
        let name = if declarations.bare_exceptions.get(exception.name) == Some(&id) {
            self.tag_name(exception.name)
        } else {
            match *self
                .exception_names
                .entry(exception.path)
                .and_modify(|count| *count += 1)
                .or_insert(1)
            {
                1 => exception.path,
                count => self.core.arena.alloc_str(&format!("{}/{count}", exception.path)),
            }
        };
        let tag = self.tag(name);
        self.exception_tags.insert(id, tag);
        tag
    }

    fn constructor_tag(&mut self, constructor: Constructor<'a>) -> Tag {
        match constructor {
            Constructor::Variant(name) => self.tag(self.tag_name(name)),
            Constructor::Exception(exception) => self.exception_tag(exception),
        }
    }

    fn name_of(&self, constructor: Constructor<'a>) -> &'a str {
        match constructor {
            Constructor::Variant(name) => name,
            Constructor::Exception(exception) => self.source.declarations.exception(exception).name,
        }
    }

    pub(super) fn constant_constructor(
        &mut self,
        constructor: Constructor<'a>,
    ) -> (Constant, Spelling) {
        match constructor {
            Constructor::Variant("[]") => (Constant::Unit, Spelling::Nil),
            Constructor::Variant(name @ ("true" | "false")) => {
                (Constant::Bool(name == "true"), Spelling::Plain)
            }
            _ => (Constant::Tag(self.constructor_tag(constructor)), Spelling::Plain),
        }
    }

    pub(super) fn spreads(&self, constructor: Constructor<'a>, values: usize) -> bool {
        self.source.declarations.spreads(self.name_of(constructor), values)
    }

    pub(super) fn construction(
        &mut self,
        constructor: Constructor<'a>,
        argument: Option<&'a Term<'a>>,
    ) -> Kind<'a> {
        let fields = match argument {
            None => {
                let (constant, spelling) = self.constant_constructor(constructor);
                return Kind::Const(constant, spelling);
            }
            Some(Term { kind: TermKind::Block(TUPLE, fields), .. })
                if self.spreads(constructor, fields.len()) =>
            {
                self.terms(fields)
            }
            Some(argument) => vec![self.term(argument)],
        };
        Kind::Block(self.constructor_tag(constructor), self.core.arena.alloc_slice_copy(&fields))
    }

    pub(super) fn constructor_pattern(
        &mut self,
        constructor: Constructor<'a>,
        argument: Option<&Pat<'a>>,
    ) -> Pattern<'a> {
        let fields = match argument {
            None => return self.with_any_fields(constructor, 0),
            // `C _` takes whatever `C` has, and that may be any `C`.
            Some(Pat::Any) => {
                let sides: Vec<_> = self
                    .sizes(constructor)
                    .into_iter()
                    .map(|size| self.with_any_fields(constructor, size))
                    .collect();
                return if let [only] = sides[..] {
                    only
                } else {
                    Pattern::Or(self.patterns(&sides), &[])
                };
            }
            Some(Pat::Block(TUPLE, fields)) if self.spreads(constructor, fields.len()) => fields,
            Some(argument) => std::slice::from_ref(argument),
        };
        Pattern::Block(self.constructor_tag(constructor), self.subpatterns(fields))
    }

    /// The numbers of fields that a constructor's values can have.
    fn sizes(&self, constructor: Constructor<'a>) -> BTreeSet<u32> {
        let declarations = &self.source.declarations;
        let arities = match constructor {
            Constructor::Exception(id) if !declarations.is_variant(self.name_of(constructor)) => {
                [declarations.exception(id).arity].into()
            }
            _ => declarations.arities.get(self.name_of(constructor)).cloned().unwrap_or([1].into()),
        };
        let size = |arity: u32| {
            if self.spreads(constructor, arity as usize) { arity } else { arity.min(1) }
        };
        arities.into_iter().map(size).collect()
    }

    fn with_any_fields(&mut self, constructor: Constructor<'a>, size: u32) -> Pattern<'a> {
        if size == 0 {
            let (constant, spelling) = self.constant_constructor(constructor);
            return Pattern::Const(constant, spelling);
        }
        Pattern::Block(
            self.constructor_tag(constructor),
            self.core.arena.alloc_slice_fill_copy(size as usize, Pattern::Any),
        )
    }

    /// What a command line needs in order to write the program's values. Its records are in the tags.
    pub(super) fn all_constructors(&mut self) -> Vec<ocaml::Constructor> {
        let declarations = &self.source.declarations;
        declarations.layouts.iter().for_each(|layout| _ = self.tag(layout.tag));
        let mut used: Vec<_> = self.exception_tags.keys().copied().collect();
        used.sort_by_key(|exception| exception.0);
        let variants = declarations.arities.keys().filter(|name| declarations.is_variant(name));
        let variants = variants.filter(|name| !["[]", "true", "false"].contains(name));
        let all = variants
            .map(|name| Constructor::Variant(name))
            .chain(used.into_iter().map(Constructor::Exception));
        let mut constructors = Vec::new();
        for constructor in all {
            let (name, tag) = (self.name_of(constructor), self.constructor_tag(constructor));
            let described = |fields| ocaml::Constructor {
                name: name.into(),
                tag: self.core.tags[tag.index()].into(),
                fields,
            };
            constructors.extend(self.sizes(constructor).into_iter().map(described));
        }
        constructors
    }
}
