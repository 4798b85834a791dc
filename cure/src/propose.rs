//! The edits that are worth trying on a cycle, the smallest first.

use datalang_compiler::internal::*;

use crate::cycle::Cycle;
use crate::edit::Edits;
use crate::subject::{Subject, Written};

#[derive(Clone, Copy)]
pub struct Proposer<'r, 'a> {
    pub subject: &'r Subject<'a>,
    pub cycle: &'r Cycle<'a>,
    /// Whether the contexts that OCaml lacks can be counted on.
    pub is_extended: bool,
}

impl<'a> Proposer<'_, 'a> {
    /// Those that may bound the cycle.
    pub fn cures(self) -> Vec<Edits> {
        if !self.cycle.functions.iter().any(|function| self.subject.can_edit(*function)) {
            return Vec::new();
        }
        let mut shared = Edits::default();
        let clears = |(written, obstacle)| self.clear(&mut shared, written, obstacle);
        if self.cycle.fork(self.subject).is_some() || !self.cycle.piling().all(clears) {
            return Vec::new();
        }
        for link in self.cycle.calls.values() {
            let is_pointer = link.written.call.known_callee().is_none() && self.is_extended;
            if is_pointer || link.written.call.request == Some(Request::NotTail) {
                shared.request(self.subject, link.written, is_pointer.then_some(Request::Tail));
            }
        }
        self.in_each_style(&shared)
    }

    /// Those that may bound it by moving a let-bound call past code that minds.
    pub fn out_of_turn(self) -> Vec<Edits> {
        let mut shared = Edits::default();
        let clears = |(written, obstacle): (Written<'a>, _)| match self.cycle.hindrance(written) {
            Some(Hindrance::Acts(_) | Hindrance::Reads(_) | Hindrance::MayGetStuck(_)) => {
                let moved = self.substitute(&mut shared, written);
                moved.or_else(|| self.test_first(&mut shared, written)).is_some()
            }
            _ => obstacle == Obstacle::Constructor,
        };
        if !self.cycle.piling().all(clears) || shared.changes.is_empty() {
            return Vec::new();
        }
        self.in_each_style(&shared)
    }

    /// Those that make one call of a fork a tail call.
    pub fn favouring(self, call: Written<'a>) -> Vec<Edits> {
        use Obstacle::{Arithmetic, Bound, Constructor, Indirect, Inspected};
        let mut shared = Edits::default();
        match self.cycle.calls[&call.span].obstacle {
            Some(Constructor) => shared.request(self.subject, call, Some(Request::Tail)),
            _ if !self.is_extended || self.cycle.hindrance(call).is_some() => return Vec::new(),
            Some(Arithmetic | Indirect) => shared.request(self.subject, call, Some(Request::Tail)),
            Some(Bound | Inspected) => {}
            _ => return Vec::new(),
        }
        // The other forks have to choose too, and take their last call as well.
        for frame in self.frames() {
            let forks: Vec<_> =
                frame.children().into_iter().filter(|own| self.leads_back(own)).collect();
            if let [_, .., last] = forks[..] {
                for link in
                    candidates(last).iter().filter_map(|own| self.cycle.calls.get(&own.span))
                {
                    shared.request(self.subject, link.written, Some(Request::Tail));
                }
            }
        }
        self.in_each_style(&shared)
    }

    fn in_each_style(self, shared: &Edits) -> Vec<Edits> {
        let mut all = Vec::new();
        for frames in self.styles() {
            let mut edits = shared.clone();
            for &function in &self.cycle.functions {
                if frames.mark(self.subject.function(function)).is_none() {
                    edits.mark_for(self.subject, function, frames);
                }
            }
            let mut without_rivals = edits.clone();
            self.silence_rivals(&mut without_rivals, frames);
            let has_rivals = without_rivals.changes.len() > edits.changes.len();
            all.push(edits);
            all.extend(has_rivals.then_some(without_rivals));
        }
        all
    }

    fn styles(self) -> Vec<Frames> {
        let has = |wanted| self.cycle.piling().any(|(_, obstacle)| obstacle == wanted);
        let cons = !has(Obstacle::Arithmetic);
        let arith = self.is_extended && !has(Obstacle::Constructor);
        let styles = [(Frames::Constructors, cons), (Frames::Arithmetic, arith)];
        styles
            .into_iter()
            .filter_map(|(frames, is_possible)| is_possible.then_some(frames))
            .collect()
    }

    /// Adds what it takes, besides attributes, to get an obstacle out of the way. False if nothing can.
    fn clear(self, edits: &mut Edits, written: Written<'a>, obstacle: Obstacle) -> bool {
        use Obstacle::*;
        let is_hindered = || self.cycle.hindrance(written).is_some();
        match obstacle {
            Constructor | Sibling | OptedOut | Unmarked | Disabled | EntersVariant | Inlined => {
                true
            }
            Arithmetic | Indirect | NoVariant => self.is_extended,
            Bound | Inspected if is_hindered() => false,
            Bound if !self.is_extended => self.substitute(edits, written).is_some(),
            Bound | Inspected => self.is_extended,
            Argument => self.inline_receiver(edits, written),
            Mixed | Sequenced | Operand | Float | Handler | OtherModule | Order => false,
        }
    }

    fn substitute(self, edits: &mut Edits, written: Written<'a>) -> Option<()> {
        let Kind::Let(&Pattern::Variable(name), _, body) = self.binding(written)?.kind else {
            return None;
        };
        let is_use = |expr: &&Expr| matches!(expr.kind, Kind::Variable(own) if own == name);
        let [used] = body.descendants().filter(is_use).collect::<Vec<_>>()[..] else { return None };
        // Without its `let`, a bare tuple could come apart, and a binder could capture the call.
        let encloses = |expr: &'a Expr<'a>| {
            !expr.branches().is_empty() && expr.descendants().any(|own| is_use(&own))
        };
        if matches!(body.kind, Kind::Block(Tag::PAIR, _)) || body.descendants().any(encloses) {
            return None;
        }
        edits.substitute(self.subject, written.span, used.span)
    }

    fn test_first(self, edits: &mut Edits, written: Written<'a>) -> Option<()> {
        match self.binding(written)?.branches()[0].kind {
            Kind::If(condition, ..) => edits.hoist(self.subject, written.span, condition.span),
            Kind::Match(_, cases) => edits.distribute(self.subject, written.span, cases),
            _ => None,
        }
    }

    /// The edit that joins a `fun` of the cycle to the function whose whole body it is.
    pub fn uncurried(self) -> Option<(Edits, FunctionId)> {
        let (subject, core) = (self.subject, &self.subject.stages.core);
        let own = self.cycle.functions.iter().filter(|id| subject.can_edit(**id));
        let mut anonymous = own.filter(|id| subject.stages.coverage.anonymous.contains(id));
        anonymous.find_map(|inner| {
            let span = subject.function(*inner).span;
            let returns_it = |id: &FunctionId| {
                let Function { label, body, span: own, .. } = core.function(*id);
                let has_parameters = label.is_some_and(|label| label.parameters > 0);
                has_parameters
                    && own.start < span.start
                    && own.contains(span)
                    && after_tuples(body).is_some_and(|result| result.span == span)
            };
            let (outer, mut edits) = (core.function_ids().find(returns_it)?, Edits::default());
            edits.uncurry(subject, outer, span)?;
            Some((edits, outer))
        })
    }

    /// The `let` whose value is just this call, in a function of the user's.
    fn binding(self, written: Written<'a>) -> Option<&'a Expr<'a>> {
        let parent =
            self.cycle.parent(written.expr).filter(|_| self.subject.can_edit(written.home))?;
        matches!(parent.kind, Kind::Let(_, value, _) if std::ptr::eq(value, written.expr))
            .then_some(parent)
    }

    /// In `@cons (x, @f xs)`, the constructor may be in `cons`.
    fn inline_receiver(self, edits: &mut Edits, written: Written<'a>) -> bool {
        let callee = |expr: &Expr| {
            if let Kind::Call(call) = expr.kind { Some(call.known_callee()) } else { None }
        };
        let receivers: Vec<_> = self.cycle.operations_around(written).filter_map(callee).collect();
        let can_inline = |id: FunctionId| {
            let Function { attributes, body, .. } = self.subject.function(id);
            let recurs = |expr: &Expr| callee(expr) == Some(Some(id));
            attributes.inline || self.subject.can_edit(id) && !body.descendants().any(recurs)
        };
        if self.subject.is_ocaml() || !receivers.iter().all(|id| id.is_some_and(can_inline)) {
            return false;
        }
        for id in
            receivers.iter().flatten().filter(|id| !self.subject.function(**id).attributes.inline)
        {
            edits.mark(self.subject, *id, "[@inline]");
        }
        !receivers.is_empty()
    }

    /// A call to a marked function from outside the cycle must not take the place of the cycle's own.
    fn silence_rivals(self, edits: &mut Edits, frames: Frames) {
        for home in self.cycle.homes() {
            for frame in frames_of(self.subject.function(home).body) {
                let (ours, others): (Vec<_>, Vec<_>) =
                    frame.children().into_iter().partition(|operand| self.leads_back(operand));
                for rival in others.into_iter().filter(|_| !ours.is_empty()).flat_map(candidates) {
                    let Kind::Call(call) = rival.kind else { continue };
                    if call
                        .known_callee()
                        .is_some_and(|id| frames.mark(self.subject.function(id)).is_some())
                    {
                        let written = Written { expr: rival, call, span: rival.span, home };
                        edits.request(self.subject, written, Some(Request::NotTail));
                    }
                }
            }
        }
    }

    fn leads_back(self, expr: &Expr) -> bool {
        self.cycle.has_call_within(expr.span)
    }

    fn frames(self) -> Vec<&'a Expr<'a>> {
        let homes = self.cycle.homes().into_iter();
        homes.flat_map(|home| frames_of(self.subject.function(home).body)).collect()
    }
}

/// A body, past the tuples that its parameters are taken out of. `None` if it matches them in a way
/// that may fail or read a field, since then it matters when.
fn after_tuples<'a>(mut body: &'a Expr<'a>) -> Option<&'a Expr<'a>> {
    while let Kind::Let(pattern, _, rest) = body.kind {
        let is_name = |part: &Pattern| matches!(part, Pattern::Any | Pattern::Variable(_));
        match pattern {
            Pattern::Block(Tag::PAIR, parts) if parts.iter().all(is_name) => body = rest,
            _ if body.span == rest.span && is_name(pattern) => body = rest,
            _ => return None,
        }
    }
    (!matches!(body.kind, Kind::Match(..))).then_some(body)
}

/// An expression and all that stands in it under nothing but frames and tail frames.
fn spine<'a>(expr: &'a Expr<'a>) -> impl Iterator<Item = &'a Expr<'a>> {
    let mut pending = vec![expr];
    std::iter::from_fn(move || {
        let expr = pending.pop()?;
        pending.extend(if Frames::of(expr).is_some() { expr.children() } else { expr.branches() });
        Some(expr)
    })
}

fn frames_of<'a>(body: &'a Expr<'a>) -> impl Iterator<Item = &'a Expr<'a>> {
    spine(body).filter(|expr| Frames::of(expr).is_some())
}

fn candidates<'a>(expr: &'a Expr<'a>) -> Vec<&'a Expr<'a>> {
    spine(expr).filter(|expr| matches!(expr.kind, Kind::Call(_))).collect()
}
