//! Code for `match`: a backtracking automaton, whose size is linear in the patterns'.
//!
//! Each case is a row of tests. Neighbouring rows that test the same slot share that test, and are
//! then split by its outcome. A row goes down one branch only, so no body is ever copied; the price
//! is that a later group of rows may test a slot again.

use std::collections::{BTreeMap, HashMap};

use datalang_bytecode::internal::{Instruction, Shape, Slot};

use super::emitter::Label;
use super::row::{Action, Alternatives, Branch, Row, Subject, Test, gather};
use super::{Generator, Next};
use crate::core::*;
use crate::limits::with_stack;
use crate::source::Span;

/// With fewer shapes than this, testing each in turn is faster than a table.
const SWITCH_THRESHOLD: usize = 4;
/// The most nodes of a guard that are searched for a store.
const SMALL_GUARD: usize = 32;

/// What to do with the first of some rows, and with those that can go along with it.
enum Step<'s, 'a> {
    Branch(Slot, Vec<Branch<'s, 'a>>),
    Or(Alternatives<'s, 'a>, Row<'s, 'a>),
    Act(Row<'s, 'a>),
    Fail,
}

impl<'a> Generator<'_, 'a> {
    pub(super) fn match_expr(
        &mut self,
        subject: &'a Expr<'a>,
        cases: &[Case<'a>],
        span: Span,
        next: Next,
    ) {
        match subject.kind {
            Kind::Block(Tag::PAIR, fields) if !cases.iter().any(needs_identity) => {
                let slots: Vec<_> = fields.iter().map(|field| self.slot_of(field)).collect();
                self.match_subject(Subject::Spread(&slots), cases, span, next);
            }
            _ => {
                let slot = self.slot_of(subject);
                self.match_subject(Subject::Slot(slot), cases, span, next);
            }
        }
    }

    pub(super) fn match_subject(
        &mut self,
        subject: Subject,
        cases: &[Case<'a>],
        span: Span,
        next: Next,
    ) {
        // A guard may store, so the cases after one start again from the subject.
        for run in cases.split_inclusive(|case| case.guard.is_some_and(may_store)) {
            let otherwise = self.code.label(0);
            self.cases(subject, run, span, next, otherwise);
            self.code.place(otherwise);
        }
        self.push_subject(subject, span);
        self.code.emit_at(Instruction::NoMatch, span);
    }

    /// Each side of an unguarded `a | b -> e` is a row like any other, so that it can share tests
    /// with the cases around it. The sides meet again at `e`, which comes after all the rows.
    fn cases(
        &mut self,
        subject: Subject,
        cases: &[Case<'a>],
        span: Span,
        next: Next,
        failure: Label,
    ) {
        let split = |case: &Case<'a>| match (*case.pattern, case.guard) {
            (Pattern::Or(sides, variables), None) => Some((sides, variables)),
            _ => None,
        };
        // Only one case will run, so they can all use the same slots.
        let most = cases.iter().filter_map(split).map(|(_, variables)| variables.len()).max();
        let reserved = self.reserve(most.unwrap_or(0));
        let mut meeting = |(sides, variables): (_, &[Variable])| {
            let agreed: HashMap<_, _> =
                variables.iter().copied().zip(reserved.iter().copied()).collect();
            (sides, agreed, self.code.label(0))
        };
        let meetings: Vec<_> = cases.iter().map(|case| split(case).map(&mut meeting)).collect();

        let mut rows = Vec::new();
        for (case, meeting) in cases.iter().zip(&meetings) {
            let (patterns, action) = match meeting {
                Some((sides, agreed, label)) => (*sides, Action::Rejoin(agreed, *label)),
                None => (std::slice::from_ref(case.pattern), Action::Run(*case, next)),
            };
            rows.extend(patterns.iter().map(|pattern| Row::new(subject, pattern, action)));
        }
        self.rows(rows, span, failure);

        for (case, meeting) in cases.iter().zip(meetings) {
            let Some((_, agreed, label)) = meeting else { continue };
            self.code.place(label);
            agreed.into_iter().for_each(|(variable, slot)| self.slots[variable.index()] = slot);
            self.finish(case.body, next);
        }
    }

    /// Slots for `set` to fill.
    fn reserve(&mut self, count: usize) -> Vec<Slot> {
        let push = |_| {
            self.code.emit(Instruction::Const(Constant::Unit));
            self.code.top()
        };
        (0..count).map(push).collect()
    }

    fn push_subject(&mut self, subject: Subject, span: Span) {
        match subject {
            Subject::Slot(slot) => self.code.emit(Instruction::Get(slot)),
            Subject::Spread(slots) => {
                slots.iter().for_each(|slot| self.code.emit(Instruction::Get(*slot)));
                self.code.emit_at(Instruction::Block(Tag::PAIR, slots.len() as u32), span);
            }
        }
    }

    /// Tries the rows in order, and jumps to `failure` if none matches. It never falls through.
    fn rows(&mut self, rows: Vec<Row<'_, 'a>>, span: Span, failure: Label) {
        let mut rows = rows.into_iter().peekable();
        while self.code.is_reachable()
            && let Some(mut row) = rows.next()
        {
            let step = match row.tests.pop() {
                Some(Test::Shape(slot, shape, fields)) => {
                    Step::Branch(slot, gather(slot, (shape, vec![(row, fields)]), &mut rows))
                }
                Some(Test::Or(alternatives)) => Step::Or(alternatives, row),
                Some(Test::Impossible) => Step::Fail,
                None => Step::Act(row),
            };
            let later = rows.peek().map(|_| self.code.label(0));
            let otherwise = later.unwrap_or(failure);
            with_stack(|| match step {
                Step::Branch(slot, branches) => self.branch_on(slot, branches, span, otherwise),
                Step::Or(alternatives, row) => {
                    self.alternatives(alternatives, row, span, otherwise)
                }
                Step::Act(row) => self.act(row, span, otherwise),
                Step::Fail => self.code.jump(otherwise),
            });
            later.into_iter().for_each(|label| self.code.place(label));
        }
    }

    fn branch_on(
        &mut self,
        slot: Slot,
        mut branches: Vec<Branch<'_, 'a>>,
        span: Span,
        failure: Label,
    ) {
        if branches.len() >= SWITCH_THRESHOLD && !matches!(branches[0].0, Shape::Tuple(_)) {
            let labels: Vec<_> = branches.iter().map(|_| self.code.label(0)).collect();
            let cases =
                branches.iter().zip(&labels).map(|(branch, label)| (branch.0, label.target()));
            self.code.emit(Instruction::Switch(slot, cases.collect()));
            self.code.jump(failure);
            for (branch, label) in branches.into_iter().zip(labels) {
                self.code.place(label);
                self.unpack(slot, branch, span, failure);
            }
            return;
        }
        // The shapes exclude each other, so any order is right. A loop meets more blocks than ends.
        branches.sort_by_key(|branch| matches!(branch.0, Shape::Constant(_)));
        let last = branches.len() - 1;
        for (index, branch) in branches.into_iter().enumerate() {
            let later = (index < last).then(|| self.code.label(0));
            self.code.emit(Instruction::Test(slot, branch.0, later.unwrap_or(failure).target()));
            self.unpack(slot, branch, span, failure);
            later.into_iter().for_each(|label| self.code.place(label));
        }
    }

    /// Loads the fields that any row of a branch looks at, and goes on with them.
    fn unpack(&mut self, slot: Slot, (_, members): Branch<'_, 'a>, span: Span, failure: Label) {
        let wanted = |fields: &'a [Pattern<'a>]| {
            fields.iter().enumerate().filter(|(_, field)| !matches!(field, Pattern::Any))
        };
        let indices = members.iter().flat_map(|(_, fields)| wanted(fields));
        let mut loaded: BTreeMap<_, _> = indices.map(|(index, _)| (index, slot)).collect();
        for (index, field) in &mut loaded {
            self.code.emit(Instruction::Field(slot, *index as u32 + 1));
            *field = self.code.top();
        }
        let rows = members.into_iter().map(|(mut row, fields)| {
            for (index, field) in wanted(fields).rev() {
                row.add(Subject::Slot(loaded[&index]), field);
            }
            row
        });
        self.rows(rows.collect(), span, failure);
    }

    /// Matches any other `|` on its own, then the rest of its row once.
    fn alternatives<'s>(
        &mut self,
        Alternatives { subject, sides, variables }: Alternatives<'s, 'a>,
        mut row: Row<'s, 'a>,
        span: Span,
        failure: Label,
    ) {
        let agreed: HashMap<_, _> =
            variables.iter().copied().zip(self.reserve(variables.len())).collect();
        row.bindings
            .extend(variables.iter().map(|variable| (*variable, Subject::Slot(agreed[variable]))));
        let matched = self.code.label(0);
        let sides =
            sides.iter().map(|side| Row::new(subject, side, Action::Rejoin(&agreed, matched)));
        self.rows(sides.collect(), span, failure);
        self.code.place(matched);
        self.rows(vec![row], span, failure);
    }

    fn act(&mut self, row: Row<'_, 'a>, span: Span, failure: Label) {
        match row.action {
            Action::Rejoin(agreed, matched) => {
                for (variable, subject) in row.bindings {
                    self.push_subject(subject, span);
                    self.code.emit(Instruction::Set(agreed[&variable]));
                }
                self.code.jump(matched);
            }
            Action::Run(case, next) => {
                for (variable, subject) in row.bindings {
                    self.slots[variable.index()] = match subject {
                        Subject::Slot(slot) => slot,
                        Subject::Spread(_) => {
                            self.push_subject(subject, span);
                            self.code.top()
                        }
                    };
                }
                if let Some(guard) = case.guard {
                    self.jump_when(guard, false, failure);
                }
                self.finish(case.body, next);
            }
        }
    }
}

/// Whether a case could tell a tuple that is built for it alone from the one that all cases share.
fn needs_identity(case: &Case) -> bool {
    if let (Pattern::Variable(_), None) = (case.pattern, case.guard) {
        return false;
    }
    let mut pending = vec![case.pattern];
    while let Some(pattern) = pending.pop() {
        match pattern {
            Pattern::Variable(_) | Pattern::Alias(..) => return true,
            Pattern::Or(sides, _) => pending.extend(*sides),
            Pattern::Any | Pattern::Const(..) | Pattern::Block(..) | Pattern::Tuple(_) => {}
        }
    }
    false
}

/// A large guard is assumed to store, so that nested guards are not walked again and again.
fn may_store(guard: &Expr) -> bool {
    let stores = |expr: &Expr| matches!(expr.kind, Kind::Store { .. } | Kind::Call(_));
    guard.descendants().enumerate().any(|(count, expr)| count == SMALL_GUARD || stores(expr))
}
