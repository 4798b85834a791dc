//! The bindings of a `let rec` that are no functions. As in OCaml, each gets a block of the right size
//! first, and that is overwritten once its value is known:
//!
//! ```text
//! let rec ones = 1 :: ones       let ones = () :: () in overwrite ones (1 :: ones)
//! ```

use datalang_bytecode::ocaml::{CHAR, ENVIRONMENT};

use super::Elaborator;
use super::build::{Step, Steps};
use super::expression::Outcome;
use super::item::Level;
use super::scope::{Scope, Value};
use crate::core::{Effect, Variable};
use crate::ocaml::refusal::Reason;
use crate::ocaml::syntax::Binding;
use crate::ocaml::term::*;
use crate::source::Span;

const SHAPELESS: Reason = Reason::Unsupported(
    "recursive values that are not written as a constructor, a function or `lazy`",
);

/// A binding as it would be without `rec`.
struct Plain<'a> {
    span: Span,
    /// What its name means within the `let rec`.
    variable: Variable,
    steps: Steps<'a>,
    bound: Scope<'a>,
    /// `None` unless its pattern is a name.
    value: Option<Value<'a>>,
    mentions_others: bool,
}

/// The term that makes a value in the end, if no test decides which that is.
fn maker<'a>(mut term: &'a Term<'a>) -> &'a Term<'a> {
    let mut definitions = Vec::new();
    loop {
        term = match term.kind {
            TermKind::Let(pattern, value, body) => {
                definitions.extend(pattern.variable().map(|variable| (variable, value)));
                body
            }
            TermKind::Match(_, [only]) => only.body,
            TermKind::Variable(used) => match definitions.iter().rposition(|own| own.0 == used) {
                Some(index) => definitions.drain(index..).next().map_or(term, |own| own.1),
                None => return term,
            },
            _ => return term,
        };
    }
}

impl<'a> Elaborator<'_, 'a> {
    /// `bound` has all the names of the `let rec`, each value's as the variable beside its binding.
    pub(super) fn recursive_values(
        &mut self,
        scope: &Scope<'a>,
        bindings: &[(Binding<'a>, Variable)],
        level: Level,
        steps: &mut Steps<'a>,
        bound: &mut Scope<'a>,
    ) {
        let mut plain = Vec::new();
        for &(binding, variable) in bindings {
            let (before, mut steps) = (self.mentions(bound), Steps::new());
            let own = self.bindings(scope, &[binding], level, &mut steps);
            let value = self
                .info(variable)
                .name
                .and_then(|name| self.value_in(&own, name))
                .map(|found| found.0);
            let is_alias = matches!(value, Some(Value::Variable(used)) if bindings.iter().any(|own| own.1 == used));
            let mentions_others = is_alias || self.mentions(bound) > before;
            plain.push(Plain {
                span: binding.value.span,
                variable,
                steps,
                bound: own,
                value,
                mentions_others,
            });
        }
        if plain.iter().any(|own| own.mentions_others || self.info(own.variable).uses > 0) {
            return self.tie(plain, steps, bound);
        }
        for own in plain {
            steps.extend(own.steps);
            bound.extend(&own.bound);
        }
    }

    /// How often the variables among these names have been used.
    fn mentions(&self, names: &Scope<'a>) -> u64 {
        names
            .variables()
            .map(|variable| u64::from(self.program.variables[variable.index()].uses))
            .sum()
    }

    /// Makes one step of all, so that a top level which does not use them can leave them out.
    fn tie(&mut self, plain: Vec<Plain<'a>>, steps: &mut Steps<'a>, bound: &mut Scope<'a>) {
        let (mut blanks, mut others, mut filling) = (Steps::new(), Steps::new(), Steps::new());
        let (span, mut variables, mut effect) = (plain[0].span, Vec::new(), Effect::None);
        for Plain { span, variable, steps: before, bound: own, value, mentions_others } in plain {
            let Some(value) = value else {
                bound.extend(&own);
                steps.push(Step::effect(self.refused_call(span, SHAPELESS, &[])));
                continue;
            };
            let value = self.as_term(span, Outcome::Known(value, Access::Other));
            let value = self.after(before, value);
            let pattern = &*self.arena.alloc(Pat::Variable(variable));
            effect = effect.max(value.effect);
            variables.push(variable);
            let maker = maker(value);
            match self.blank_for(maker) {
                Some(blank) => {
                    blanks.push(Step { pattern, value: blank, span });
                    let operands = [self.variable(span, variable), value];
                    filling.push(Step::effect(self.runtime_call(span, "overwrite", &operands)));
                }
                None if maker.is_static => {
                    blanks.push(Step { pattern, value: maker, span });
                    others.push(Step::effect(value));
                }
                None if mentions_others => {
                    others.push(Step { pattern, value: self.refused_value(span, SHAPELESS), span })
                }
                None => others.push(Step { pattern, value, span }),
            }
        }
        let results: Vec<_> =
            variables.iter().map(|variable| self.variable(span, *variable)).collect();
        let patterns: Vec<_> = variables.into_iter().map(Pat::Variable).collect();
        let (pattern, result) = match (&patterns[..], &results[..]) {
            ([], _) => return,
            (&[pattern], &[result]) => (pattern, result),
            _ => (
                Pat::Block(TUPLE, self.slice(&patterns)),
                self.term(span, TermKind::Block(TUPLE, self.slice(&results))),
            ),
        };
        let whole = self.after([blanks, others, filling].concat(), result);
        // Nobody else has the blocks while they are filled, so that is no effect.
        let value = self.arena.alloc(Term { effect, ..*whole });
        steps.push(Step { pattern: self.arena.alloc(pattern), value, span });
    }

    /// A new block of the size that this term makes.
    fn blank_for(&mut self, maker: &'a Term<'a>) -> Option<&'a Term<'a>> {
        let span = maker.span;
        // Unlike a constant, it keeps the block from being built once for all.
        let filler = self.arena.alloc(Term { is_static: false, ..*self.unit(span) });
        let fillers = |count: usize| self.slice(&vec![&*filler; count]);
        let kind = match maker.kind {
            _ if maker.is_static => return None,
            TermKind::Construct(
                constructor,
                Some(Term { kind: TermKind::Block(TUPLE, fields), .. }),
            ) => {
                let tuple = TermKind::Block(TUPLE, fillers(fields.len()));
                TermKind::Construct(constructor, Some(self.term(span, tuple)))
            }
            TermKind::Construct(constructor, Some(_)) => {
                TermKind::Construct(constructor, Some(filler))
            }
            TermKind::Sealed(CHAR, _) => return None,
            TermKind::Block(tag, fields) | TermKind::Sealed(tag, fields) => {
                TermKind::Sealed(tag, fillers(fields.len()))
            }
            // A closure has its code and its environment.
            TermKind::Function(_) | TermKind::Partial(..) => {
                TermKind::Sealed(ENVIRONMENT, fillers(2))
            }
            _ => return None,
        };
        Some(self.term(span, kind))
    }
}
