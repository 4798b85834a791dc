//! Patterns. The core cannot force a suspension or compare with a variable as it matches, so those
//! parts become variables, and are matched afterwards.

use std::collections::{HashMap, HashSet};

use datalang_bytecode::ocaml::{ARRAY, CHAR, LOCAL_EXCEPTION};

use super::Elaborator;
use super::build::{Step, Steps};
use super::lookup::Expected;
use super::scope::Scope;
use crate::core::{BinaryOp, Variable};
use crate::diagnostic::Diagnostic;
use crate::limits::with_stack;
use crate::ocaml::refusal::{Reason, Refusal};
use crate::ocaml::syntax::{Constant, Path, Pattern, PatternKind};
use crate::ocaml::term::*;
use crate::source::Span;

const TRUE: &Pat = &Pat::Construct(Constructor::Variant("true"), None);

pub struct Found<'a> {
    pub pattern: &'a Pat<'a>,
    /// What else has to match, in order.
    pub deferred: Vec<(&'a Pat<'a>, &'a Term<'a>)>,
    pub has_constructor: bool,
    /// Those without a name stand for the deferred parts.
    bound: Vec<(Option<&'a str>, Variable)>,
    /// The sides of a `|` share their variables.
    variables: HashMap<&'a str, Variable>,
    has_forced: bool,
}

#[derive(Clone, Copy)]
struct Place {
    expected: Expected,
    is_field: bool,
    under_or: bool,
    under_lazy: bool,
    /// A guard may store into a field between the test of a deferred part and its binding.
    has_guard: bool,
}

impl<'a> Found<'a> {
    pub fn bind_in(&self, scope: &mut Scope<'a>) {
        self.variables.iter().for_each(|(name, variable)| scope.bind(name, *variable));
    }

    /// `step`, with this as its pattern.
    pub fn into_steps(self, step: Step<'a>) -> Steps<'a> {
        let all = [(self.pattern, step.value)].into_iter().chain(self.deferred);
        all.map(|(pattern, value)| Step { pattern, value, ..step }).collect()
    }

    fn bound_since(&self, start: usize) -> Vec<Variable> {
        self.bound[start..].iter().map(|bound| bound.1).collect()
    }
}

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn pattern(&mut self, scope: &Scope<'a>, pattern: &Pattern<'a>) -> Found<'a> {
        self.case_pattern(scope, pattern, Expected::Anything, false)
    }

    pub(super) fn case_pattern(
        &mut self,
        scope: &Scope<'a>,
        pattern: &Pattern<'a>,
        expected: Expected,
        has_guard: bool,
    ) -> Found<'a> {
        let mut found = Found {
            pattern: &Pat::Any,
            deferred: Vec::new(),
            has_constructor: false,
            bound: Vec::new(),
            variables: HashMap::new(),
            has_forced: false,
        };
        let place =
            Place { expected, is_field: false, under_or: false, under_lazy: false, has_guard };
        found.pattern = self.arena.alloc(self.part(scope, pattern, place, &mut found));
        let mut seen = HashSet::new();
        if let Some(name) =
            found.bound.iter().filter_map(|bound| bound.0).find(|name| !seen.insert(*name))
        {
            let error = Diagnostic::error(
                "duplicate-variable",
                format!("`{name}` is bound twice in this pattern"),
            );
            self.errors.push(error.at(pattern.span));
        }
        found
    }

    fn part(
        &mut self,
        scope: &Scope<'a>,
        pattern: &Pattern<'a>,
        place: Place,
        found: &mut Found<'a>,
    ) -> Pat<'a> {
        use PatternKind::*;
        self.nodes += 1;
        let is_test = matches!(pattern.kind, Constant(_) | Range(..) | Construct(..) | Array(_));
        let follows_forcing = is_test && found.has_forced && !place.under_lazy;
        let part = with_stack(|| self.shape(scope, pattern, place, found));
        if follows_forcing {
            // OCaml would force even if this test failed.
            return self.refused_pattern(
                pattern.span,
                Reason::Unsupported("tests that follow a `lazy` pattern"),
                part,
            );
        }
        part
    }

    fn shape(
        &mut self,
        scope: &Scope<'a>,
        pattern: &Pattern<'a>,
        place: Place,
        found: &mut Found<'a>,
    ) -> Pat<'a> {
        let span = pattern.span;
        match pattern.kind {
            PatternKind::Any => Pat::Any,
            PatternKind::Variable(name) => Pat::Variable(self.pattern_variable(name, place, found)),
            PatternKind::Alias(inner, name) => {
                let inner = self.part(scope, inner, place, found);
                Pat::Alias(self.arena.alloc(inner), self.pattern_variable(name, place, found))
            }
            PatternKind::Constant(constant) => self.constant_pattern(span, constant),
            PatternKind::Range(first, last) => {
                let codes: Vec<_> = (first..=last).map(|code| Pat::Int(code.into())).collect();
                self.sealed_pattern(span, CHAR, &[Pat::Or(self.slice(&codes), &[])])
            }
            PatternKind::Tuple(fields) => {
                self.limit_fields(fields.len(), span);
                let fields = self.fields(scope, fields.iter(), place, found);
                Pat::Block(TUPLE, self.slice(&fields))
            }
            PatternKind::Array(elements) => {
                let elements = self.fields(scope, elements.iter(), place, found);
                self.sealed_pattern(span, ARRAY, &elements)
            }
            PatternKind::Record(fields) => {
                let paths: Vec<_> = fields.iter().map(|field| field.0).collect();
                if !place.under_or && !place.has_guard && self.are_widely_shared(scope, &paths) {
                    return self.fields_by_position(scope, span, fields, place, found);
                }
                let (first_bound, first_node) = (found.bound.len(), self.nodes);
                let parts = self.fields(scope, fields.iter().map(|field| &field.1), place, found);
                let variables = self.slice(&found.bound_since(first_bound));
                self.record_pattern(scope, span, &paths, &parts, variables, self.nodes - first_node)
            }
            PatternKind::Construct(path, argument) => {
                self.constructor_pattern(scope, path, argument, place, found)
            }
            PatternKind::Or(sides) => self.alternatives(scope, sides, place, found),
            PatternKind::Lazy(inner) => self.lazy_pattern(scope, span, inner, place, found),
            PatternKind::Open(path, inner) => {
                let (mut scope, module) = (scope.clone(), self.find_module(scope, path));
                let opened = self.open(&mut scope, module, span);
                let inner = self.part(&scope, inner, place, found);
                opened.map_or_else(|reason| self.refused_pattern(span, reason, inner), |()| inner)
            }
            PatternKind::Exception(inner) => {
                let inner = self.part(scope, inner, place, found);
                self.refused_pattern(
                    span,
                    Reason::Unsupported("`exception` patterns in this position"),
                    inner,
                )
            }
            PatternKind::Unsupported(what) => self.constant_pattern(span, Constant::Other(what)),
        }
    }

    fn constant_pattern(&mut self, span: Span, constant: Constant<'a>) -> Pat<'a> {
        let mut of_block = |constant: Constant| {
            let (tag, fields) = constant.as_block().unwrap_or_default();
            self.sealed_pattern(span, tag, &Vec::from_iter(fields.into_iter().map(Pat::Int)))
        };
        match constant {
            Constant::Int(value) => Pat::Int(value),
            Constant::Other(what) => {
                self.refused_pattern(span, Reason::Unsupported(what), Pat::Tag("<unknown>"))
            }
            // The two zeros are equal, and differ in their bits.
            Constant::Float(0.0) => {
                let zeros = [0.0, -0.0].map(Constant::Float).map(of_block);
                Pat::Or(self.slice(&zeros), &[])
            }
            _ => of_block(constant),
        }
    }

    pub(super) fn refused_pattern(&self, span: Span, reason: Reason<'a>, seen: Pat<'a>) -> Pat<'a> {
        Pat::Refused(self.arena.alloc(Refusal { reason, span }), self.arena.alloc(seen))
    }

    fn sealed_pattern(&mut self, span: Span, tag: &'a str, fields: &[Pat<'a>]) -> Pat<'a> {
        self.limit_fields(fields.len(), span);
        self.nodes += fields.len();
        if fields.is_empty() { Pat::Tag(tag) } else { Pat::Sealed(tag, self.slice(fields)) }
    }

    fn fields<'p>(
        &mut self,
        scope: &Scope<'a>,
        fields: impl Iterator<Item = &'p Pattern<'a>>,
        place: Place,
        found: &mut Found<'a>,
    ) -> Vec<Pat<'a>>
    where
        'a: 'p,
    {
        let inside = Place { expected: Expected::Anything, is_field: true, ..place };
        fields.map(|field| self.part(scope, field, inside, found)).collect()
    }

    fn pattern_variable(&mut self, name: &'a str, place: Place, found: &mut Found<'a>) -> Variable {
        let variable =
            *found.variables.entry(name).or_insert_with(|| self.new_variable(Some(name)));
        self.info(variable).is_field = place.is_field && !place.under_or;
        found.bound.push((Some(name), variable));
        variable
    }

    fn placeholder(&mut self, span: Span, found: &mut Found<'a>) -> (Pat<'a>, &'a Term<'a>) {
        let variable = self.new_variable(None);
        found.bound.push((None, variable));
        (Pat::Variable(variable), self.variable(span, variable))
    }

    fn constructor_pattern(
        &mut self,
        scope: &Scope<'a>,
        path: Path<'a>,
        argument: Option<&Pattern<'a>>,
        place: Place,
        found: &mut Found<'a>,
    ) -> Pat<'a> {
        found.has_constructor |= !path.name.starts_with('`');
        if path.name == "()" {
            return Pat::Any;
        }
        let constructor = self.find_constructor(scope, path, place.expected);
        let argument = self.fields(scope, argument.into_iter(), place, found).pop();
        let mut pattern =
            Pat::Construct(constructor.constructor, argument.map(|own| &*self.arena.alloc(own)));
        let mut refusal = constructor.refusal;
        match constructor.number {
            None => {}
            Some(_) if place.under_or => {
                refusal = Some(Reason::Unsupported("local exceptions under `|`"))
            }
            Some(wanted) => {
                let ((number, actual), wanted) =
                    (self.placeholder(path.span, found), self.variable(path.span, wanted));
                found.deferred.push((TRUE, self.binary(path.span, actual, BinaryOp::Eq, wanted)));
                pattern = self.sealed_pattern(path.span, LOCAL_EXCEPTION, &[number, pattern]);
            }
        }
        refusal.map_or(pattern, |reason| self.refused_pattern(path.span, reason, pattern))
    }

    fn lazy_pattern(
        &mut self,
        scope: &Scope<'a>,
        span: Span,
        inner: &Pattern<'a>,
        place: Place,
        found: &mut Found<'a>,
    ) -> Pat<'a> {
        let inside = Place { expected: Expected::Anything, under_lazy: true, ..place };
        if place.under_or {
            let inner = self.part(scope, inner, inside, found);
            return self.refused_pattern(
                span,
                Reason::Unsupported("`lazy` patterns under `|`"),
                inner,
            );
        }
        let (placeholder, suspension) = self.placeholder(span, found);
        let forced = self.runtime_call(span, "force", &[suspension]);
        self.defer(scope, inner, forced, inside, found);
        found.has_forced = true;
        placeholder
    }

    fn fields_by_position(
        &mut self,
        scope: &Scope<'a>,
        span: Span,
        fields: &[(Path<'a>, Pattern<'a>)],
        place: Place,
        found: &mut Found<'a>,
    ) -> Pat<'a> {
        let (placeholder, record) = self.placeholder(span, found);
        let inside = Place { expected: Expected::Anything, is_field: true, ..place };
        for (path, pattern) in fields {
            let value = self.field_by_position(span, vec![record], path.name);
            self.defer(scope, pattern, value, inside, found);
        }
        placeholder
    }

    fn defer(
        &mut self,
        scope: &Scope<'a>,
        pattern: &Pattern<'a>,
        value: &'a Term<'a>,
        place: Place,
        found: &mut Found<'a>,
    ) {
        let index = found.deferred.len();
        found.deferred.push((&Pat::Any, value));
        // What is bound in there is no part of the enclosing pattern.
        let enclosing = std::mem::take(&mut found.bound);
        found.deferred[index].0 = self.arena.alloc(self.part(scope, pattern, place, found));
        found.bound = enclosing;
    }

    fn alternatives(
        &mut self,
        scope: &Scope<'a>,
        sides: &[Pattern<'a>],
        place: Place,
        found: &mut Found<'a>,
    ) -> Pat<'a> {
        let (start, mut parts, mut agreed) = (found.bound.len(), Vec::new(), None);
        for side in sides {
            found.bound.truncate(start);
            parts.push(self.part(scope, side, Place { under_or: true, ..place }, found));
            let mut own = found.bound_since(start);
            own.sort_by_key(|variable| variable.0);
            if *agreed.get_or_insert_with(|| own.clone()) != own {
                let error = Diagnostic::error(
                    "or-pattern-variables",
                    "each side of `|` has to bind the same variables",
                );
                self.errors.push(error.at(side.span));
            }
        }
        Pat::Or(self.slice(&parts), self.slice(&agreed.unwrap_or_default()))
    }
}
