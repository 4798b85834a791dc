//! Records. Where several types have a field, the record's tag tells which it is as the program runs.

use std::collections::HashMap;

use super::Elaborator;
use super::build::Steps;
use super::scope::Scope;
use crate::core::{Effect, Variable};
use crate::ocaml::program::Tmc;
use crate::ocaml::refusal::Reason;
use crate::ocaml::syntax::{Expr, Path};
use crate::ocaml::term::*;
use crate::source::Span;

/// The tag of a wider record is tested on its own, or each access would be as large as the record.
const MAX_UNPACKED: usize = 16;

/// A record type, and where some fields are in it.
struct Candidate<'a> {
    tag: &'a str,
    size: usize,
    positions: Vec<usize>,
    /// It is the library's, and neither this use nor an earlier one needs it.
    is_dormant: bool,
}

impl<'a> Elaborator<'_, 'a> {
    /// The types that have all these fields. There is at least one.
    fn candidates(
        &mut self,
        scope: &Scope<'a>,
        paths: &[Path<'a>],
    ) -> Result<Vec<Candidate<'a>>, Reason<'a>> {
        // Naming a module is what has its file read.
        let scopes: Vec<_> =
            paths.iter().map(|path| self.scope_of(scope, *path)).collect::<Result<_, _>>()?;
        let may_mean_library =
            scopes.iter().zip(paths).any(|(inner, path)| self.may_mean_library(inner, path.name));
        let names: Vec<_> = paths.iter().map(|path| path.name).collect();
        if self.program.declarations.layouts_with(&names).is_empty() {
            names.iter().for_each(|name| self.read_library_type_with(name));
        }
        self.program.declarations.wake_record(&names);
        let declarations = &self.program.declarations;
        let candidates: Vec<_> = declarations
            .layouts_with(&names)
            .into_iter()
            .map(|layout| Candidate {
                tag: layout.tag,
                size: layout.fields.len(),
                positions: names.iter().map(|name| layout.fields[name]).collect(),
                is_dormant: layout.is_dormant && !may_mean_library,
            })
            .collect();
        if candidates.is_empty() {
            let unknown =
                paths.iter().find(|path| declarations.layouts_with(&[path.name]).is_empty());
            let Some(unknown) = unknown else {
                return Err(Reason::Unsupported("records whose fields are of different types"));
            };
            let names: Vec<_> = declarations.field_names().take(10_000).collect();
            return Err(self.unbound([scope; 2], "record field", *unknown, names.into_iter()));
        }
        if !self.has_room_for(candidates.len() * paths.len(), paths[0].span) {
            return Err(Reason::Unsupported("programs this large"));
        }
        Ok(candidates)
    }

    pub(super) fn record(
        &mut self,
        scope: &Scope<'a>,
        span: Span,
        base: Option<&Expr<'a>>,
        fields: &[(Path<'a>, Expr<'a>)],
    ) -> &'a Term<'a> {
        let paths: Vec<_> = fields.iter().map(|field| field.0).collect();
        let base = base.map(|base| self.expr(scope, base));
        let values: Vec<_> = fields.iter().map(|field| self.expr(scope, &field.1)).collect();
        if let Some(base) = base
            && self.are_widely_shared(scope, &paths)
            && let Some(copy) = self.updated_by_position(span, base, &paths, &values)
        {
            return copy;
        }
        let built = self.candidates(scope, &paths).and_then(|candidates| match base {
            Some(base) => self.updated(span, candidates, base, values.clone()),
            None => self.built(span, candidates, &paths, &values),
        });
        built.unwrap_or_else(|reason| {
            let parts: Vec<_> = values.into_iter().chain(base).collect();
            let seen = self.term(span, TermKind::Block("<record>", self.slice(&parts)));
            self.refused(span, reason, seen)
        })
    }

    fn built(
        &mut self,
        span: Span,
        mut candidates: Vec<Candidate<'a>>,
        paths: &[Path<'a>],
        values: &[&'a Term<'a>],
    ) -> Result<&'a Term<'a>, Reason<'a>> {
        candidates.retain(|candidate| candidate.size == values.len());
        if candidates.iter().any(|own| !own.is_dormant) {
            candidates.retain(|own| !own.is_dormant);
        }
        let candidate = match &candidates[..] {
            [only] => only,
            [] => return Err(Reason::Unsupported("records that lack a field of their type")),
            _ => {
                let problem = "two record types have these fields, in different orders";
                return Err(Reason::DependsOnTypes {
                    problem,
                    help: "declare their fields in the same order",
                });
            }
        };
        let mut fields = values.to_vec();
        candidate
            .positions
            .iter()
            .zip(values)
            .for_each(|(position, value)| fields[*position] = value);
        let record = self.term(span, TermKind::Block(candidate.tag, self.slice(&fields)));
        let is_constant = values.iter().all(|value| value.is_static)
            && !paths.iter().any(|path| self.program.declarations.is_mutable(path.name));
        Ok(if is_constant { self.as_static(record) } else { record })
    }

    fn updated(
        &mut self,
        span: Span,
        candidates: Vec<Candidate<'a>>,
        base: &'a Term<'a>,
        mut values: Vec<&'a Term<'a>>,
    ) -> Result<&'a Term<'a>, Reason<'a>> {
        let mut steps = Steps::new();
        let base = self.named(&mut steps, base);
        if candidates.len() > 1 {
            // Each type gets a copy of the code, so the new values are computed first.
            for index in self.agreed_order(&candidates, &values)? {
                values[index] = self.named(&mut steps, values[index]);
            }
            self.atoms(&mut steps, &mut values);
        }
        let copy = self.by_tag(span, base, &candidates, |this, candidate| {
            if !this.has_room_for(candidate.size, span) {
                return base;
            }
            let new: HashMap<_, _> = candidate.positions.iter().copied().zip(&values).collect();
            let field = |index| {
                new.get(&index).map_or_else(|| this.load(span, base, index), |value| **value)
            };
            let fields: Vec<_> = (0..candidate.size).map(field).collect();
            this.term(span, TermKind::Block(candidate.tag, this.slice(&fields)))
        });
        Ok(self.after(steps, copy))
    }

    /// The values that have effects, last field first, if that is the same in all the types.
    fn agreed_order(
        &self,
        candidates: &[Candidate],
        values: &[&Term],
    ) -> Result<Vec<usize>, Reason<'a>> {
        let order_in = |candidate: &Candidate| {
            let mut order: Vec<_> =
                (0..values.len()).filter(|index| values[*index].effect >= Effect::Reads).collect();
            order.sort_by_key(|index| std::cmp::Reverse(candidate.positions[*index]));
            order
        };
        let order = order_in(&candidates[0]);

        let acts = values.iter().any(|value| value.effect == Effect::Acts);
        if acts
            && (self.is_in_marked_function()
                || candidates.iter().any(|other| order_in(other) != order))
        {
            return Err(Reason::DependsOnTypes {
                problem: "several record types have these fields, which decides how this is evaluated",
                help: "compute the new values with `let` first, or give the types different fields",
            });
        }
        Ok(order)
    }

    pub(super) fn is_in_marked_function(&self) -> bool {
        self.context.closure.is_some_and(|own| self.program.function(own).tmc == Tmc::Marked)
    }

    /// `record` is an atom. One of another type gets the program stuck.
    fn by_tag(
        &mut self,
        span: Span,
        record: &'a Term<'a>,
        candidates: &[Candidate<'a>],
        mut body: impl FnMut(&mut Self, &Candidate<'a>) -> &'a Term<'a>,
    ) -> &'a Term<'a> {
        let is_wide = candidates.iter().any(|candidate| candidate.size > MAX_UNPACKED);
        let mut arms = Vec::new();
        for candidate in candidates {
            let pattern =
                if is_wide { Pat::Tag(candidate.tag) } else { self.with_fields(candidate, &[]) };
            arms.push(Arm {
                pattern: self.arena.alloc(pattern),
                guard: None,
                body: body(self, candidate),
            });
        }
        let zero = self.int(span, 0);
        let subject = if is_wide { self.term(span, TermKind::Load(record, zero)) } else { record };
        self.term(span, TermKind::Match(subject, self.slice(&arms)))
    }

    fn with_fields(&self, candidate: &Candidate<'a>, patterns: &[Pat<'a>]) -> Pat<'a> {
        let fields = self.arena.alloc_slice_fill_copy(candidate.size, Pat::Any);
        candidate
            .positions
            .iter()
            .zip(patterns)
            .for_each(|(position, pattern)| fields[*position] = *pattern);
        Pat::Block(candidate.tag, fields)
    }

    /// Reads a field, or sets it to `value`.
    pub(super) fn field(
        &mut self,
        scope: &Scope<'a>,
        span: Span,
        record: &Expr<'a>,
        path: Path<'a>,
        value: Option<&Expr<'a>>,
    ) -> &'a Term<'a> {
        let mut operands = vec![self.expr(scope, record)];
        operands.extend(value.map(|value| self.expr(scope, value)));
        if self.are_widely_shared(scope, &[path]) {
            return self.field_by_position(span, operands, path.name);
        }
        let candidates = match self.candidates(scope, &[path]) {
            Ok(candidates) => candidates,
            Err(reason) => {
                let seen = self.sealed(span, "<field>", &operands);
                let seen = match operands[..] {
                    [_, value] => self.store(span, seen, 0, value),
                    _ => self.load(span, seen, 0),
                };
                return self.refused(path.span, reason, seen);
            }
        };
        if value.is_none() && candidates.iter().all(|candidate| candidate.size <= MAX_UNPACKED) {
            let field = self.new_variable(Some(path.name));
            let body = self.variable(span, field);
            let arm = |candidate| Arm {
                pattern: self.arena.alloc(self.with_fields(candidate, &[Pat::Variable(field)])),
                guard: None,
                body,
            };
            let arms: Vec<_> = candidates.iter().map(arm).collect();
            return self.term(span, TermKind::Match(operands[0], self.slice(&arms)));
        }
        let mut steps = Steps::new();
        self.atoms(&mut steps, &mut operands);
        let access =
            self.by_tag(span, operands[0], &candidates, |this, candidate| match operands[..] {
                [record, value] => this.store(span, record, candidate.positions[0], value),
                _ => this.load(span, operands[0], candidate.positions[0]),
            });
        self.after(steps, access)
    }

    /// `patterns` have `size` nodes together, and bind `variables`.
    pub(super) fn record_pattern(
        &mut self,
        scope: &Scope<'a>,
        span: Span,
        paths: &[Path<'a>],
        patterns: &[Pat<'a>],
        variables: &'a [Variable],
        size: usize,
    ) -> Pat<'a> {
        let seen = Pat::Block("<record>", self.slice(patterns));
        let candidates = match self.candidates(scope, paths) {
            Ok(candidates) => candidates,
            Err(reason) => return self.refused_pattern(span, reason, seen),
        };
        let widths: usize = candidates.iter().map(|candidate| candidate.size).sum();
        if !self
            .has_room_for(widths.saturating_add(size.saturating_mul(candidates.len() - 1)), span)
        {
            return Pat::Any;
        }
        candidates.iter().for_each(|candidate| self.limit_fields(candidate.size, span));
        match &candidates
            .iter()
            .map(|candidate| self.with_fields(candidate, patterns))
            .collect::<Vec<_>>()[..]
        {
            [only] => *only,
            sides => Pat::Or(self.slice(sides), variables),
        }
    }
}
