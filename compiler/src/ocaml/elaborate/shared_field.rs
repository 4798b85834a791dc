//! Fields that very many record types share. A test of the tag at each use would make the program
//! grow with the uses times the types, so one function for each field tells where a record has it.

use super::build::{Step, Steps};
use super::scope::Scope;
use super::{Context, Elaborator};
use crate::core::Effect;
use crate::ocaml::program::{FunctionKind, Provenance};
use crate::ocaml::syntax::{Label, Path};
use crate::ocaml::term::*;
use crate::source::Span;

/// With no more types than this, a use tests the tag itself, which is faster.
const MAX_TESTED: usize = 64;

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn are_widely_shared(&mut self, scope: &Scope<'a>, paths: &[Path<'a>]) -> bool {
        // Naming a module is what has its file read.
        let are_found = paths.iter().all(|path| self.scope_of(scope, *path).is_ok());
        are_found
            && paths.iter().all(|path| self.program.declarations.count_with(path.name) > MAX_TESTED)
    }

    /// `operands` are the record, and the field's new value if it is to be set.
    pub(super) fn field_by_position(
        &mut self,
        span: Span,
        mut operands: Vec<&'a Term<'a>>,
        field: &'a str,
    ) -> &'a Term<'a> {
        let mut steps = Steps::new();
        self.atoms(&mut steps, &mut operands);
        let position = self.position(span, operands[0], field);
        let access = match operands[..] {
            [record, value] => {
                let store = self.term(span, TermKind::Store(record, position, value));
                self.then_unit(store)
            }
            _ => self.term(span, TermKind::Load(operands[0], position)),
        };
        self.after(steps, access)
    }

    /// `None` if the order of the effects may depend on the record's type.
    pub(super) fn updated_by_position(
        &mut self,
        span: Span,
        base: &'a Term<'a>,
        paths: &[Path<'a>],
        values: &[&'a Term<'a>],
    ) -> Option<&'a Term<'a>> {
        let acts = values.iter().any(|value| value.effect == Effect::Acts);
        let effects = values.iter().filter(|value| value.effect >= Effect::Reads).count();
        if acts && (effects > 1 || self.is_in_marked_function()) {
            return None;
        }
        let (mut steps, mut values) = (Steps::new(), values.to_vec());
        let base = self.named(&mut steps, base);
        self.atoms(&mut steps, &mut values);
        let mut filling = Steps::new();
        let copy = self.runtime_call(span, "duplicate", &[base]);
        let copy = self.named(&mut filling, copy);
        for (path, value) in paths.iter().zip(values) {
            filling.push(Step::effect(self.field_by_position(span, vec![copy, value], path.name)));
        }
        let filled = self.after(filling, copy);
        let filled = self.as_reading(filled);
        Some(self.after(steps, filled))
    }

    /// For a call or a store of which the program can see no effect.
    fn as_reading(&self, term: &Term<'a>) -> &'a Term<'a> {
        self.arena.alloc(Term { effect: Effect::Reads, ..*term })
    }

    /// It counts from the tag, at 0.
    fn position(&mut self, span: Span, record: &'a Term<'a>, field: &'a str) -> &'a Term<'a> {
        let function = self.field_positions.get(field).copied().unwrap_or_else(|| {
            let context = Context::top_level(Provenance::Runtime, "", None);
            self.within(context, |this| {
                this.declare(span, FunctionKind::Named("position"), &[Label::None])
            })
        });
        self.field_positions.insert(field, function);
        let call = self.call(span, Callee::Known(function), &[record]);
        self.as_reading(call)
    }

    /// This waits until all the types are declared.
    pub(super) fn define_field_positions(&mut self) {
        for (field, function) in std::mem::take(&mut self.field_positions) {
            let span = self.program.function(function).span;
            let layouts = self.program.declarations.layouts_with(&[field]);
            let places: Vec<_> =
                layouts.iter().map(|layout| (layout.tag, layout.fields[field])).collect();
            self.define(function, |this, parameters| {
                let (record, zero) = (this.variable(span, parameters[0]), this.int(span, 0));
                let tag = this.term(span, TermKind::Load(record, zero));
                let arm = |(tag, index): (&'a str, usize)| Arm {
                    pattern: this.arena.alloc(Pat::Tag(tag)),
                    guard: None,
                    body: this.int(span, index as i64 + 1),
                };
                let arms: Vec<_> = places.into_iter().map(arm).collect();
                this.term(span, TermKind::Match(tag, this.slice(&arms)))
            });
        }
    }
}
