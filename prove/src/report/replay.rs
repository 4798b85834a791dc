//! Walks through a derivation again, with the goal at each rule.

use datalang_compiler::internal::Span;

use super::naming::Naming;
use super::terms::Printer;
use super::text;
use crate::code::*;
use crate::kernel::*;
use crate::proof::Proof;
use crate::search::Attempt;

/// A goal, and what a reader has been told on the way to it.
#[derive(Clone)]
pub struct Open {
    pub goal: Goal,
    pub naming: Naming,
    pub depth: usize,
    /// What sets it apart from the other premises of its rule. It stays until a step is shown.
    pub heading: Option<String>,
    /// What the branches on the way have assumed, the latest first.
    pub assumed: rpds::List<String>,
    /// For each side, of the last expression that it was in. A value has no position of its own.
    pub spans: [Option<Span>; 2],
}

pub struct Replay<'p> {
    pub proof: &'p Proof,
    pub kernel: Kernel<'p>,
    /// The next one is last.
    pub open: Vec<Open>,
}

impl<'p> Replay<'p> {
    pub fn new(proof: &'p Proof, attempt: &Attempt) -> Self {
        let values = attempt.derivation.values.clone();
        let kernel = Kernel::new(&proof.code, &proof.protocols, values, u64::MAX);
        let mut replay = Replay { proof, kernel, open: Vec::new() };
        let Ok(goal) = replay.kernel.goal(attempt.claim) else { return replay };
        let mut naming = Naming::default();
        naming.tuples =
            goal.source.blocks.keys().chain(goal.target.blocks.keys()).copied().collect();
        let spans = spans(&proof.code, &goal, [None; 2]);
        let assumed = rpds::List::new();
        let mut first = Open { goal, naming, depth: 0, heading: None, assumed, spans };
        if let Some(Frame::Cases(context)) = first.goal.source.frames.iter().nth(1).cloned() {
            let mut printer = replay.printer(&mut first);
            for (variable, value) in &context.bindings {
                printer.suggest(*value, *variable);
            }
        }
        if let (Focus::Value(argument), Some(Frame::Cases(function))) =
            (first.goal.source.focus.clone(), first.goal.source.frames.first())
            && let Some(parameter) = proof.code.bound_by(proof.code.cases(function.expr)[0].pattern)
        {
            replay.printer(&mut first).suggest(argument, parameter);
        }
        replay.open.push(first);
        replay
    }

    pub fn printer<'r>(&'r self, open: &'r mut Open) -> Printer<'r> {
        let (code, values) = (&self.proof.code, &self.kernel.solver.values);
        Printer { code, values, goal: &open.goal, naming: &mut open.naming }
    }

    pub fn is_context(&self, expr: Expr) -> bool {
        self.proof.protocols.iter().any(|own| own.meaning == expr)
    }

    pub fn terms(&self, open: &mut Open) -> [String; 2] {
        [Side::Source, Side::Target]
            .map(|side| self.printer(open).term(side, &|own| self.is_context(own)))
    }

    pub fn ownership(&self, open: &mut Open) -> [String; 2] {
        [Side::Source, Side::Target].map(|side| self.printer(open).ownership(side).join(" ∗ "))
    }

    /// Puts the premises in the place of a goal that was taken from [`Self::open`].
    pub fn apply(&mut self, mut open: Open, rule: &Rule) {
        let premises = self.kernel.apply(open.goal.clone(), rule).unwrap_or_default();
        self.note(&mut open, rule);
        let headings = self.headings(&mut open, rule, premises.len());
        let count = premises.len();
        for (index, goal) in premises.into_iter().enumerate().rev() {
            let spans = spans(&self.proof.code, &goal, open.spans);
            let mut premise = Open { goal, spans, ..open.clone() };
            if let (Rule::Match, Focus::Expression(inside)) =
                (rule, premise.goal.source.focus.clone())
            {
                // The variables of its pattern are the latest.
                for (variable, value) in inside.bindings.iter().rev().take(text::MAX_ITEMS) {
                    self.printer(&mut premise).suggest(*value, *variable);
                }
            }
            if let Some(heading) = headings.get(index).filter(|_| count > 1) {
                let goes_on =
                    matches!(rule, Rule::Bind(_) | Rule::Operands(_)) && index + 1 == count;
                premise.depth += usize::from(!goes_on);
                premise.heading = Some(heading.clone());
                if matches!(rule, Rule::Cases(_) | Rule::Match) {
                    premise.assumed.push_front_mut(heading.clone());
                }
            }
            self.open.push(premise);
        }
    }

    /// Keeps what only a reader needs to know of a step.
    fn note(&mut self, open: &mut Open, rule: &Rule) {
        let (solver, naming) = (&mut self.kernel.solver, &mut open.naming);
        match *rule {
            Rule::BlockDet(side) if builds_argument(open.goal.on(side)) => {
                naming.tuples.insert_mut(solver.values.of(Term::Location(open.goal.unused)));
            }
            Rule::PrivateStore(side) => {
                naming.note_step(side, true);
                if let Ok((_, operands)) = solver.ready(open.goal.on(side)) {
                    naming.filled.insert_mut(Cell { block: operands[0], index: operands[1] });
                }
            }
            Rule::Pure(side) | Rule::BlockDet(side) => naming.note_step(side, false),
            Rule::BijInsert { .. } | Rule::Cases(_) => {}
            _ => {
                naming.note_step(Side::Source, false);
                naming.note_step(Side::Target, false);
            }
        }
    }

    fn headings(&mut self, open: &mut Open, rule: &Rule, count: usize) -> Vec<String> {
        let numbered =
            |what: &str, count| Vec::from_iter((1..=count).map(|own| format!("{what} {own}")));
        match (rule, open.goal.source.frames.first().cloned()) {
            (Rule::Cases(blocked), _) => {
                let Err(Rejection::Undecided(value, class)) =
                    self.kernel.apply(open.goal.clone(), blocked)
                else {
                    return Vec::new();
                };
                [false, true]
                    .map(|holds| format!("if {}", self.printer(open).fact(value, class, holds)))
                    .into()
            }
            (Rule::Match, Some(Frame::Cases(cases))) => {
                let mut headings = Vec::new();
                for case in self.proof.code.cases(cases.expr) {
                    let pattern = text::pattern(&self.proof.code, case.pattern, 4).0;
                    headings.extend(case.guard.map(|_| format!("the guard of {pattern}")));
                    headings.push(format!("in the case {pattern}"));
                }
                headings
            }
            (Rule::Bind(_) | Rule::BindAs(..), _) => {
                vec!["the bound pair".into(), "after it".into()]
            }
            (Rule::Operands(_), _) => {
                [numbered("pair of operands", count.saturating_sub(1)), vec!["after them".into()]]
                    .concat()
            }
            (Rule::TgtBlock, _) => numbered("order", count),
            _ => vec!["if it raises".into(), "if it returns".into()],
        }
    }
}

/// Where each side is, or else where it was `before`.
fn spans(code: &Code, goal: &Goal, before: [Option<Span>; 2]) -> [Option<Span>; 2] {
    let span = |side| {
        let thread = goal.on(side);
        let expr = match (&thread.focus, thread.frames.first()) {
            (Focus::Expression(own) | Focus::Operation(Operation { closure: own, .. }), _) => {
                own.expr
            }
            (_, Some(Frame::Cases(own) | Frame::Guard { cases: own, .. })) => own.expr,
            _ => return None,
        };
        code.position(expr).filter(|(own, _)| *own == side).map(|(_, span)| span)
    };
    [Side::Source, Side::Target].map(|side| span(side).or(before[side as usize]))
}

/// Whether the side is about to allocate the tuple of a call.
pub fn builds_argument(thread: &Thread) -> bool {
    let is_tuple = matches!(&thread.focus, Focus::Operation(own) if own.operator == Operator::Block(Tag::PAIR));
    let is_call = |own: &Operation| matches!(own.operator, Operator::Call | Operator::Catch);
    is_tuple && matches!(thread.frames.first(), Some(Frame::Operand(own, 1)) if is_call(own))
}
