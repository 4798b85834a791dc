//! From the syntax tree to core: resolves names and removes sugar.

mod expression;
mod pattern;
mod suggest;

use std::collections::HashMap;

use bumpalo::Bump;
pub use suggest::{closest, misspelt_attribute};

use crate::core::*;
use crate::diagnostic::{Diagnostic, MAX_ERRORS};
use crate::limits::{MAX_DEPTH, with_stack};
use crate::source::Span;
use crate::syntax::{self, Atom, Definition};

struct Resolver<'a> {
    program: Program<'a>,
    functions: HashMap<&'a str, FunctionId>,
    predefined: HashMap<FunctionId, UnaryOp>,
    tags: HashMap<&'a str, Tag>,
    /// For each name, the variables in scope, innermost last.
    scope: HashMap<&'a str, Vec<Variable>>,
    depth: usize,
    too_deep: bool,
    errors: Vec<Diagnostic>,
}

pub fn resolve<'a>(
    arena: &'a Bump,
    definitions: &[Definition<'a>],
) -> Result<Program<'a>, Vec<Diagnostic>> {
    let mut resolver = Resolver {
        program: Program {
            arena,
            functions: vec![],
            tags: vec![],
            variables: vec![],
            call_count: 0,
        },
        functions: HashMap::new(),
        predefined: HashMap::new(),
        tags: HashMap::new(),
        scope: HashMap::new(),
        depth: 0,
        too_deep: false,
        errors: vec![],
    };
    for name in Tag::PREDEFINED {
        resolver.tag(name);
    }
    let predefined = resolver.declare(definitions);
    definitions.iter().for_each(|definition| resolver.define(definition));
    predefined.into_iter().for_each(|op| resolver.define_predefined(op));
    if resolver.errors.is_empty() { Ok(resolver.program) } else { Err(resolver.errors) }
}

impl<'a> Resolver<'a> {
    /// Numbers the definitions, then the predefined functions that none of them replaces.
    fn declare(&mut self, definitions: &[Definition<'a>]) -> Vec<UnaryOp> {
        for (id, Definition { name, .. }) in (0..).map(FunctionId).zip(definitions) {
            let first = *self.functions.entry(name.text).or_insert(id);
            if first != id {
                self.report(|_| {
                    Diagnostic::error(
                        "duplicate-definition",
                        format!("`{}` is defined twice", name.text),
                    )
                    .label(definitions[first.index()].name.span, "defined here")
                    .label(name.span, "and here")
                    .help("included files share one set of names; rename one of the two")
                });
            }
        }
        let mut predefined = UnaryOp::PREDEFINED.to_vec();
        predefined.retain(|op| !self.functions.contains_key(op.name()));
        for (id, op) in (definitions.len() as u32..).map(FunctionId).zip(&predefined) {
            self.functions.insert(op.name(), id);
            self.predefined.insert(id, *op);
        }
        predefined
    }

    fn define(&mut self, definition: &Definition<'a>) {
        let (parameter, body) =
            self.with_pattern(&definition.parameter, |this| this.expr(definition.body));
        self.program.functions.push(Function {
            name: definition.name.text,
            span: definition.name.span,
            origin: Origin::Source,
            attributes: definition.attributes,
            parameter,
            body,
        });
    }

    fn define_predefined(&mut self, op: UnaryOp) {
        let span = Span::default();
        let (parameter, value) = self.program.fresh(span, "value");
        self.program.functions.push(Function {
            name: op.name(),
            span,
            origin: Origin::Predefined(op),
            attributes: Attributes::default(),
            parameter: self.program.arena.alloc(parameter),
            body: self.program.expr(span, Kind::Unary(op, value)),
        });
    }

    /// The error is made lazily, because looking for a suggestion takes time.
    fn report(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        if self.errors.len() < MAX_ERRORS {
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
