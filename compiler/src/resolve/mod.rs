//! From the syntax tree to core: resolves names and removes sugar.

mod expression;
mod functions;
mod pattern;
mod unknown;

use std::collections::HashMap;

use bumpalo::Bump;
use functions::Functions;

use crate::core::*;
use crate::diagnostic::{Diagnostic, MAX_REPORTED};
use crate::limits::{MAX_DEPTH, with_stack};
use crate::source::Span;
use crate::syntax::{self, Atom, Definition, Definitions};

/// DataLang is untyped, and its programs can name every tag and store into any block.
const PROPERTIES: Properties = Properties {
    order: Order::LeftToRight,
    tmc_rules: TmcRules::Paper,
    notation: Notation::DataLang,
    is_well_typed: false,
    globals_are_immutable: false,
    has_immutable_fields: |_| false,
    host_passes_pointers: true,
    raised_is_reserved: false,
    has_small_floats: false,
};

struct Resolver<'a> {
    program: Program<'a>,
    functions: Functions<'a>,
    /// Of the function being resolved.
    origin: Origin,
    tags: HashMap<&'a str, Tag>,
    /// For each name, the variables in scope, innermost last.
    scope: HashMap<&'a str, Vec<Variable>>,
    depth: usize,
    too_deep: bool,
    /// Whether this function has met a keyword of OCaml's. The words after it are then no variables.
    met_keyword: bool,
    errors: Vec<Diagnostic>,
}

pub fn resolve<'a>(
    arena: &'a Bump,
    definitions: &Definitions<'a>,
) -> Result<Program<'a>, Vec<Diagnostic>> {
    let mut errors = Vec::new();
    let mut resolver = Resolver {
        program: Program::new(arena, PROPERTIES),
        functions: Functions::declare(definitions, &mut errors),
        origin: Origin::Source,
        tags: HashMap::new(),
        scope: HashMap::new(),
        depth: 0,
        too_deep: false,
        met_keyword: false,
        errors,
    };
    for name in Tag::PREDEFINED {
        resolver.tag(name);
    }
    for definition in &definitions.own {
        resolver.define(definition.name.text, definition, Origin::Source);
    }
    for definition in &definitions.library {
        let name = resolver.functions.name_of_library_function(definition.name.text);
        resolver.define(arena.alloc_str(&name), definition, Origin::Library);
    }
    for (operation, name) in resolver.functions.predefined() {
        resolver.define_predefined(operation, name);
    }
    if resolver.errors.is_empty() { Ok(resolver.program) } else { Err(resolver.errors) }
}

impl<'a> Resolver<'a> {
    fn define(&mut self, name: &'a str, definition: &Definition<'a>, origin: Origin) {
        self.origin = origin;
        self.met_keyword = false;
        let (parameter, body) =
            self.with_pattern(&definition.parameter, |this| this.expr(definition.body));
        self.program.functions.push(Function {
            name,
            label: None,
            span: definition.name.span,
            origin,
            attributes: definition.attributes,
            attribute_at: (origin == Origin::Source).then_some(definition.name.span.start),
            parameter,
            body,
        });
    }

    fn define_predefined(&mut self, operation: Predefined, name: &'static str) {
        let span = Span::default();
        let count = if matches!(operation, Predefined::Unary(_)) { 1 } else { 2 };
        let (parameters, operands): (Vec<_>, Vec<_>) =
            (0..count).map(|_| self.program.fresh(span, "value")).unzip();
        let parameter = match parameters[..] {
            [only] => only,
            _ => Pattern::Tuple(self.program.arena.alloc_slice_copy(&parameters)),
        };
        let body = self.operation(operation, &operands);
        self.program.functions.push(Function {
            name,
            label: None,
            span,
            origin: Origin::Predefined,
            attributes: Attributes::default(),
            attribute_at: None,
            parameter: self.program.arena.alloc(parameter),
            body: self.program.expr(span, body),
        });
    }

    /// The error is made lazily, because looking for a suggestion takes time.
    fn report(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        if self.errors.len() < MAX_REPORTED {
            self.errors.push(error(self));
        }
    }

    /// Resolves something `levels` further in. `None` if that is too deep.
    fn nested<T>(
        &mut self,
        span: Span,
        levels: usize,
        resolve: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        if self.depth + levels > MAX_DEPTH {
            if !std::mem::replace(&mut self.too_deep, true) {
                self.report(|_| syntax::too_deep(span));
            }
            return None;
        }
        self.depth += levels;
        let resolved = with_stack(|| resolve(self));
        self.depth -= levels;
        Some(resolved)
    }

    fn tag(&mut self, name: &'a str) -> Tag {
        *self.tags.entry(name).or_insert_with(|| {
            self.program.tags.push(name);
            Tag(self.program.tags.len() as u32 - 1)
        })
    }

    fn atom(&mut self, atom: Atom<'a>) -> (Constant, Spelling) {
        match atom {
            Atom::Unit(spelling) => (Constant::Unit, spelling),
            Atom::Bool(value) => (Constant::Bool(value), Spelling::Plain),
            Atom::Int(value) => (Constant::Int(value), Spelling::Plain),
            Atom::Tag(name) => (Constant::Tag(self.tag(name)), Spelling::Plain),
        }
    }
}
