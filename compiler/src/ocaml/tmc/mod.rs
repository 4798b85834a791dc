//! OCaml's rules for `[@tail_mod_cons]`: its errors and its warnings, for every function, whether or
//! not the program reaches it. The core does the transformation itself, on the functions that are
//! reached and by rules that serve both languages. `compiler/tests/candidates.rs` holds the two together.
//!
//! To OCaml, the body of a `try` is code within its function. So is a local function that is only
//! ever called last in one stretch of code. Here both are functions, so where they hold a call to
//! transform they are *joined* to the marked one: marked in turn, without warnings of their own.

mod extended;
mod offer;
mod warnings;

use std::collections::{HashMap, HashSet};

pub use extended::under_extensions;
use offer::{Candidate, Offer, choose};
use warnings::{breaks_tail_call, under_handler, unused_attribute, wrong_expectation};

use super::program::{Function, FunctionKind, Program, Provenance, Tmc};
use super::term::*;
use crate::core::Request;
use crate::diagnostic::Diagnostic;
use crate::limits::with_stack;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// In a marked function, under nothing but constructors, if any.
    Transformable {
        is_tail: bool,
    },
    /// After `&&` or `||` in a marked function: the variant with a destination has to come back.
    TailInDirectStyle,
    Plain {
        is_tail: bool,
    },
}

const INSIDE: Position = Position::Plain { is_tail: false };

struct Checker<'r, 'a> {
    program: &'r mut Program<'a>,
    /// The local functions that OCaml dissolves, with their offers once those are known.
    dissolved: HashMap<FunctionRef, Option<Offer>>,
    diagnostics: Vec<Diagnostic>,
}

/// As if the user had left the attribute out, which would change nothing in the library.
pub fn disable(program: &mut Program) {
    for function in &mut program.functions {
        if function.tmc == Tmc::Marked
            && matches!(function.provenance, Provenance::FirstFile | Provenance::OtherFile)
        {
            function.tmc = Tmc::Disabled;
        }
    }
}

/// OCaml transforms only a function that a `let` names, and says nothing of the others.
pub fn unmark_anonymous(program: &mut Program) -> Vec<Diagnostic> {
    let anonymous = program
        .functions
        .iter_mut()
        .filter(|function| function.kind.is_anonymous() && function.tmc == Tmc::Marked);
    let unmark = |function: &mut Function| {
        function.tmc = Tmc::Unmarked;
        Diagnostic::advice(
            "misplaced-attribute",
            "`[@tail_mod_cons]` does nothing on a function without a name",
        )
        .at(function.span)
        .help("name it: `let[@tail_mod_cons] rec f x = …`")
    };
    anonymous.map(unmark).collect()
}

pub fn check(program: &mut Program) -> Vec<Diagnostic> {
    for function in &mut program.functions {
        if !function.is_recursive && function.uses == 1 && !function.is_used_elsewhere {
            function.tmc = Tmc::Unmarked;
        }
    }
    let mut checker = Checker { program, dissolved: HashMap::new(), diagnostics: Vec::new() };
    for index in 0..checker.program.statements.len() {
        checker.visit(checker.program.statements[index].term, INSIDE);
    }
    // A function comes before those that are written in it.
    for function in checker.program.function_refs() {
        checker.function(function);
    }
    checker.diagnostics
}

impl<'a> Checker<'_, 'a> {
    fn function(&mut self, id: FunctionRef) {
        let function = self.program.function(id);
        let (body, span) = (function.body(), function.span);
        if self.dissolved.contains_key(&id)
            || matches!(function.kind, FunctionKind::Try | FunctionKind::Scrutinee)
        {
            return;
        }
        if function.tmc != Tmc::Marked {
            self.visit(body, Position::Plain { is_tail: true });
            return;
        }
        for local in self.locals_to_dissolve(id) {
            self.program.functions[local.index()].tmc = Tmc::Unmarked;
            self.dissolved.insert(local, None);
        }
        let offer = self.visit(body, Position::Transformable { is_tail: true });
        if offer.calls.is_empty() {
            self.diagnostics.push(unused_attribute(self.program.function(id).kind, span));
        }
        self.program.tmc_calls.extend(offer.calls.iter().map(|call| call.span));
        let handled = offer.calls.iter().filter(|call| call.is_under_handler);
        self.diagnostics.extend(handled.map(|call| under_handler(call.span)));
        self.diagnostics.extend(offer.error_with_destination.map(|error| *error));
    }

    /// The functions within `root` whose every use is a call that ends one and the same stretch.
    fn locals_to_dissolve(&self, root: FunctionRef) -> HashSet<FunctionRef> {
        let (mut found, mut calls_seen) = (HashSet::new(), HashMap::new());
        let mut stretches = 1..;
        let mut pending = vec![(self.program.function(root).body(), 0)];
        while let Some((term, stretch)) = pending.pop() {
            match term.kind {
                TermKind::Let(_, _, body) | TermKind::Refused(_, body) => {
                    pending.push((body, stretch))
                }
                TermKind::If(_, yes, no) => pending.extend([(yes, stretch), (no, stretch)]),
                TermKind::Match(subject, arms) => {
                    pending.extend(arms.iter().map(|arm| (arm.body, stretch)));
                    let body =
                        self.try_body(subject).map(|body| self.program.function(body).body());
                    pending.extend(body.zip(stretches.next()));
                }
                TermKind::Construct(..) | TermKind::Block(..) => {
                    term.kind
                        .for_each_child(|field| pending.extend(Some(field).zip(stretches.next())));
                }
                TermKind::Call(Call { callee: Callee::Known(id), .. }) => {
                    let callee = self.program.function(*id);
                    let count = calls_seen.entry((*id, stretch)).or_insert(0);
                    *count += 1;
                    let is_local = *id > root && callee.parent.is_some() && !callee.is_recursive;
                    let is_written =
                        matches!(callee.kind, FunctionKind::Named(_) | FunctionKind::Anonymous);
                    if is_local && is_written && *count == callee.uses && found.insert(*id) {
                        pending.push((callee.body(), stretch));
                    }
                }
                _ => {}
            }
        }
        found
    }

    fn try_body(&self, subject: &Term) -> Option<FunctionRef> {
        let TermKind::Call(Call { callee: Callee::Caught(body), .. }) = subject.kind else {
            return None;
        };
        (self.program.function(*body).kind == FunctionKind::Try).then_some(*body)
    }

    fn visit(&mut self, term: &'a Term<'a>, position: Position) -> Offer {
        let is_transformable = matches!(position, Position::Transformable { .. });
        let not_last =
            if is_transformable { Position::Transformable { is_tail: false } } else { INSIDE };
        with_stack(|| match term.kind {
            TermKind::Refused(_, seen) => self.visit(seen, position),
            TermKind::Let(_, value, body) => {
                self.visit(value, INSIDE).and(self.visit(body, position))
            }
            TermKind::If(condition, yes, no) => {
                self.visit(condition, INSIDE);
                self.visit(yes, position).and(self.visit(no, position))
            }
            TermKind::Match(subject, arms) => {
                let mut offer = match self.try_body(subject) {
                    Some(body) => {
                        let mut offer = self.join(body, not_last);
                        offer.calls.iter_mut().for_each(|call| call.is_under_handler = true);
                        offer
                    }
                    None => self.visit(subject, INSIDE),
                };
                for arm in arms {
                    arm.guard.map(|guard| self.visit(guard, INSIDE));
                    offer = offer.and(self.visit(arm.body, position));
                }
                offer
            }
            TermKind::Undecided(operand) => {
                let position = match position {
                    Position::Transformable { is_tail: true } => Position::TailInDirectStyle,
                    Position::Transformable { is_tail: false } => INSIDE,
                    other => other,
                };
                self.visit(operand, position)
            }
            // Its own tuple and the constructor are one block, and one place for an error.
            TermKind::Construct(_, Some(&Term { kind: TermKind::Block(TUPLE, fields), .. }))
            | TermKind::Block(_, fields) => {
                let offers = fields.iter().map(|field| self.visit(field, not_last)).collect();
                self.constructor(term.span, offers)
            }
            TermKind::Construct(_, Some(argument)) => {
                let offer = self.visit(argument, not_last);
                self.constructor(term.span, vec![offer])
            }
            TermKind::Partial(_, access) => {
                if position == (Position::Transformable { is_tail: true })
                    && access != Access::Other
                {
                    self.diagnostics.push(breaks_tail_call(term.span, false));
                }
                Offer::default()
            }
            other => {
                other.for_each_child(|child| _ = self.visit(child, INSIDE));
                if let TermKind::Call(call) = other {
                    self.call(term.span, call, position)
                } else {
                    Offer::default()
                }
            }
        })
    }

    /// The call that it picks is transformed even if an outer constructor prefers another argument.
    fn constructor(&mut self, span: Span, arguments: Vec<Offer>) -> Offer {
        let offer = choose(span, arguments);
        if offer.error_with_destination.is_none() {
            self.program.tmc_calls.extend(offer.calls.iter().map(|call| call.span));
        }
        offer
    }

    /// Visits a function's body as part of its caller.
    fn join(&mut self, id: FunctionRef, position: Position) -> Offer {
        let offer = self.visit(self.program.function(id).body(), position);
        if !offer.calls.is_empty() {
            let Offer { is_explicit, gains_from_destination, .. } = offer;
            self.program.functions[id.index()].tmc =
                Tmc::Joined { is_explicit, gains_from_destination };
        }
        offer
    }

    fn call(&mut self, span: Span, call: &Call<'a>, position: Position) -> Offer {
        let mut is_marked = false;
        match call.callee {
            Callee::Caught(id) => return self.join(id, INSIDE),
            Callee::Known(id) if let Some(known) = self.dissolved.get(&id).cloned() => {
                let offer = known.unwrap_or_else(|| self.join(id, position));
                self.dissolved.insert(id, Some(offer.clone()));
                return offer;
            }
            Callee::Known(id) => {
                is_marked = self.program.function(id).tmc == Tmc::Marked
                    && call.access == Access::Definition
            }
            Callee::Closure(_) => {}
        }
        let is_explicit = call.request == Some(Request::Tail);
        let is_wrong = match (position, call.request) {
            (Position::Transformable { .. }, Some(Request::NotTail)) => false,
            (Position::Transformable { .. }, _) if is_marked => {
                self.diagnostics
                    .extend(self.differs_in_native_code(call).map(|advice| advice.at(span)));
                return Offer {
                    calls: vec![Candidate { span, is_explicit, is_under_handler: false }],
                    is_explicit,
                    gains_from_destination: true,
                    ..Offer::default()
                };
            }
            (Position::Transformable { is_tail }, _) => {
                if is_tail && self.is_through_variable(call) {
                    self.diagnostics
                        .push(breaks_tail_call(span, call.access == Access::Definition));
                }
                is_explicit
            }
            (_, None) => false,
            (Position::TailInDirectStyle, Some(_)) => true,
            (Position::Plain { is_tail }, Some(_)) => is_tail != is_explicit,
        };
        if is_wrong {
            self.diagnostics.push(wrong_expectation(span, is_explicit));
        }
        Offer::default()
    }

    /// The one case in which `ocamlopt` keeps frames that `ocamlc` does not.
    fn differs_in_native_code(&self, call: &Call) -> Option<Diagnostic> {
        let (Callee::Known(callee), [argument]) = (call.callee, call.arguments) else {
            return None;
        };
        let is_written_out = matches!(argument.kind, TermKind::Block(TUPLE, _));
        (self.program.function(callee).is_tupled && !is_written_out).then(|| {
            Diagnostic::advice(
                "not-in-ocamlopt",
                "`ocamlc` transforms this call, but `ocamlopt` does not",
            )
            .help("write the tuple out in the call: `f (a, b)`")
        })
    }

    /// OCaml warns of no other call. A field that is used once is no variable by the time it looks.
    fn is_through_variable(&self, call: &Call) -> bool {
        let is_substituted = match call.callee {
            Callee::Closure(Term { kind: TermKind::Variable(variable), .. }) => {
                let info = &self.program.variables[variable.index()];
                info.is_field && info.uses == 1
            }
            _ => false,
        };
        call.access != Access::Other && !is_substituted
    }
}
