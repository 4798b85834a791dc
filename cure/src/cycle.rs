//! A recursion, in terms of the source.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use datalang_compiler::internal::*;

use crate::subject::{Subject, Written, source_function};

/// Functions go by these from one compilation to the next, where their numbers may differ.
pub type Names = BTreeSet<String>;

pub fn names(stages: &Stages, recursion: &Recursion) -> Names {
    let functions = recursion.functions.iter().filter_map(|id| source_function(stages, *id));
    functions.map(|id| stages.core.function(id).name.into()).collect()
}

pub struct Cycle<'a> {
    pub names: Names,
    pub functions: BTreeSet<FunctionId>,
    /// The calls among them, by where they are written.
    pub calls: BTreeMap<Span, Link<'a>>,
    /// The machinery in it that keeps a frame.
    pub waiting_machinery: Vec<FunctionId>,
    hindrances: HashMap<CallId, Hindrance>,
    /// Of the expressions in the functions that the calls are written in.
    parents: HashMap<*const Expr<'a>, &'a Expr<'a>>,
}

#[derive(Clone, Copy)]
pub struct Link<'a> {
    pub written: Written<'a>,
    /// Why it piles up. `None` if it does not, or only to enter a loop.
    pub obstacle: Option<Obstacle>,
}

impl<'a> Cycle<'a> {
    pub fn new(subject: &Subject<'a>, recursion: &Recursion) -> Self {
        let mut calls = BTreeMap::new();
        for (written, obstacle) in
            recursion.calls.keys().filter_map(|place| subject.call_at(*place))
        {
            let link = calls.entry(written.span).or_insert(Link { written, obstacle: None });
            link.obstacle =
                link.obstacle.or(obstacle.filter(|own| *own != Obstacle::EntersVariant));
        }
        let functions = recursion.functions.iter();
        let waiting = recursion
            .calls
            .iter()
            .filter(|(_, keeps_frame)| **keeps_frame)
            .map(|(place, _)| place.function);
        let mut cycle = Cycle {
            waiting_machinery: waiting
                .filter(|id| source_function(subject.stages, *id).is_none())
                .collect(),
            names: names(subject.stages, recursion),
            functions: functions.filter_map(|id| source_function(subject.stages, *id)).collect(),
            calls,
            hindrances: HashMap::new(),
            parents: HashMap::new(),
        };
        for home in cycle.homes() {
            cycle.hindrances.extend(hindrances(&subject.stages.core, home));
            for expr in subject.function(home).body.descendants() {
                cycle.parents.extend(
                    expr.children().into_iter().map(|child| (std::ptr::from_ref(child), expr)),
                );
            }
        }
        cycle
    }

    /// What comes after a call that `let` or `match` takes the result of, and has to wait for it.
    pub fn hindrance(&self, written: Written) -> Option<Hindrance> {
        self.hindrances.get(&written.call.id).copied()
    }

    pub fn parent(&self, expr: &Expr<'a>) -> Option<&'a Expr<'a>> {
        self.parents.get(&std::ptr::from_ref(expr)).copied()
    }

    /// The expressions that a call is an operand of, innermost first, up to the nearest `let`, `if`
    /// or `match`.
    pub fn operations_around(&self, written: Written<'a>) -> impl Iterator<Item = &'a Expr<'a>> {
        let around = std::iter::successors(self.parent(written.expr), |expr| self.parent(expr));
        around.take_while(|expr| expr.branches().is_empty())
    }

    pub fn piling(&self) -> impl Iterator<Item = (Written<'a>, Obstacle)> {
        self.calls.values().filter_map(|link| Some((link.written, link.obstacle?)))
    }

    /// The functions that its calls are written in, inlined ones too.
    pub fn homes(&self) -> BTreeSet<FunctionId> {
        self.calls.values().map(|link| link.written.home).collect()
    }

    pub fn has_call_within(&self, span: Span) -> bool {
        let from_its_start = self.calls.range(Span { end: span.start, ..span }..);
        from_its_start
            .take_while(|(own, _)| own.start < span.end)
            .any(|(own, _)| span.contains(*own))
    }

    /// Two of its calls that one call of a function makes, if there are any: the first and the last.
    pub fn fork(&self, subject: &Subject<'a>) -> Option<[Written<'a>; 2]> {
        // The user's own comes first, since only there can anything be done.
        let mut homes = Vec::from_iter(self.homes());
        homes.sort_by_key(|home| !subject.can_edit(*home));
        let in_function = |home| match self.on_one_path(subject.function(home).body)[..] {
            [first, .., last] => Some([first, last].map(|span| self.calls[&span].written)),
            _ => None,
        };
        homes.into_iter().find_map(in_function)
    }

    /// The most calls that one evaluation makes, in the order written; of many, the ends.
    fn on_one_path(&self, expr: &Expr) -> Vec<Span> {
        let branches = expr.branches();
        let is_branch = |child: &&Expr| branches.iter().any(|branch| std::ptr::eq(*branch, *child));
        let within = |child: &Expr| with_stack(|| self.on_one_path(child));
        let always = match expr.kind {
            Kind::Match(subject, _) => vec![subject],
            _ => expr.children().into_iter().filter(|child| !is_branch(child)).collect(),
        };
        let mut spans: Vec<_> = always.into_iter().flat_map(within).collect();
        spans.extend(
            branches.iter().map(|branch| within(branch)).max_by_key(Vec::len).unwrap_or_default(),
        );
        if matches!(expr.kind, Kind::Call(_)) && self.calls.contains_key(&expr.span) {
            spans.push(expr.span);
        }
        spans.sort();
        // A call and the application of its result are written as one.
        spans.dedup();
        if spans.len() > 2 {
            spans.drain(1..spans.len() - 1);
        }
        spans
    }
}
