//! Makes the [choice](super::choice) for a marked function.

use std::collections::HashMap;

use super::choice::{Choice, Claim, Form, Target};
use super::facts::Facts;
use super::frames::Frames;
use super::graph::Graph;
use super::rest::{bindings, let_all};
use super::sink::sink;
use crate::core::*;
use crate::limits::{MAX_UNPACKED_FIELDS, with_stack};

#[derive(Clone, Copy)]
pub struct Rules<'r> {
    pub frames: Frames,
    /// Whether the contexts that OCaml lacks apply.
    pub is_extended: bool,
    pub graph: &'r Graph,
}

struct Chooser<'r, 'a> {
    program: &'r mut Program<'a>,
    rules: Rules<'r>,
    caller: FunctionId,
    /// The choices for the values that were moved, which are not made a second time.
    moved: HashMap<*const Expr<'a>, Choice<'a>>,
}

pub fn choose<'a>(program: &mut Program<'a>, rules: Rules, caller: FunctionId) -> Choice<'a> {
    let (body, facts) = (program.function(caller).body, Facts::at_entry(program));
    Chooser { program, rules, caller, moved: HashMap::new() }.choose(body, &facts)
}

/// The operands whose turn changes if the one at `hole` goes last.
pub fn displaced<'a>(
    properties: Properties,
    operands: &[Choice<'a>],
    hole: usize,
    matters: impl Fn(&'a Expr<'a>) -> bool,
) -> Vec<&'a Expr<'a>> {
    let mattering = |operands: &[Choice<'a>]| -> Vec<_> {
        operands.iter().map(|operand| operand.expr).filter(|expr| matters(expr)).collect()
    };
    let right = mattering(&operands[hole + 1..]);
    let left = mattering(&operands[..hole]);
    match (properties.order, properties.tmc_rules) {
        (Order::LeftToRight, _) => right,
        // In a variant, those on the right come before the call as ever, but go left to right.
        (Order::RightToLeft, TmcRules::Ocamlc) if right.len() > 1 => [left, right].concat(),
        (Order::RightToLeft, _) => left,
    }
}

impl<'a> Chooser<'_, 'a> {
    fn choose(&mut self, expr: &'a Expr<'a>, facts: &Facts) -> Choice<'a> {
        if let Some(choice) = self.moved.get(&std::ptr::from_ref(expr)) {
            return *choice;
        }
        with_stack(|| match expr.kind {
            Kind::Call(call) if !call.catches => self.call(expr, call),
            Kind::Binary(BinaryOp::Sub, ..) | Kind::Unary(UnaryOp::Neg, _)
                if self.rules.frames == Frames::Arithmetic =>
            {
                self.frame(expr, facts, Claim::Extended)
            }
            _ if Frames::of(expr) == Some(self.rules.frames) => {
                self.frame(expr, facts, Claim::Explicit)
            }
            Kind::Let(..) | Kind::If(..) | Kind::Match(..) => match self.tail(expr, facts) {
                Choice { claim: None, .. } if self.rules.is_extended => {
                    self.sunk(expr, facts).unwrap_or(Choice::leaf(expr))
                }
                choice => choice,
            },
            _ => Choice::leaf(expr),
        })
    }

    fn all(&mut self, exprs: Vec<&'a Expr<'a>>, facts: &Facts) -> Vec<Choice<'a>> {
        exprs.into_iter().map(|expr| self.choose(expr, facts)).collect()
    }

    fn call(&self, expr: &'a Expr<'a>, call: Call<'a>) -> Choice<'a> {
        let (Rules { frames, is_extended, graph }, leaf) = (self.rules, Choice::leaf(expr));
        let (target, claim) = match (call.known_callee(), claim_of(&call)) {
            (Some(callee), Some(claim)) if frames.mark(self.program.function(callee)).is_some() => {
                (Target::Named(callee), claim)
            }
            (None, Some(_)) if is_extended && call.request == Some(Request::Tail) => {
                (Target::Pointer(argument_count(&call)), Claim::Extended)
            }
            _ => return leaf,
        };
        let mut choice = Choice { form: Form::Call(call, target), claim: Some(claim), ..leaf };
        if let Target::Named(callee) = target {
            choice.recurs = graph.are_one_recursion(self.caller, callee);
            choice.is_visible = !graph.variant_keeps_order(frames, callee);
        }
        if call.was_indirect { choice.extended() } else { choice }
    }

    fn tail(&mut self, expr: &'a Expr<'a>, facts: &Facts) -> Choice<'a> {
        let branches = self.all(expr.branches(), &facts.within(expr));
        let branches = &*self.program.arena.alloc_slice_copy(&branches);
        let form = match self.lifted_body(expr) {
            Some(body) => Form::Handled {
                body: self.program.arena.alloc(body),
                handlers: &branches[..branches.len() - 1],
            },
            None => Form::Tail(branches),
        };
        around(expr, form)
    }

    /// Only a front end makes parts, and it marks one under `@catch` only in the shape of
    /// [`Form::Handled`], where the body cannot return what a handler would take.
    fn lifted_body(&self, expr: &Expr<'a>) -> Option<Choice<'a>> {
        let Kind::Match(subject, _) = expr.kind else { return None };
        let Kind::Call(call @ Call { catches: true, .. }) = subject.kind else { return None };
        let callee = self.program.function(call.known_callee()?);
        let body = self.call(subject, call);
        (matches!(callee.origin, Origin::PartOf(_)) && body.claim.is_some()).then_some(body)
    }

    /// No operand's claim counts for more than `ceiling`.
    fn frame(&mut self, expr: &'a Expr<'a>, facts: &Facts, ceiling: Claim) -> Choice<'a> {
        let operands = self.all(expr.children(), facts);
        let Some(claim) = operands.iter().filter_map(|operand| operand.claim).max() else {
            return Choice::leaf(expr);
        };
        let (claim, properties) = (claim.min(ceiling), self.program.properties);
        let operands = &*self.program.arena.alloc_slice_copy(&operands);
        let through = |hole: usize| {
            let moves =
                !displaced(properties, operands, hole, |expr| !facts.can_move(expr)).is_empty();
            let is_visible = operands[hole].is_visible || moves;
            Choice { expr, form: Form::Frame { hole, operands }, is_visible, ..operands[hole] }
        };

        let indices = || properties.order.of_operands(operands.len());
        let strongest: Vec<_> =
            indices().filter(|index| operands[*index].claim >= Some(claim)).collect();
        let recurring: Vec<_> =
            strongest.iter().copied().filter(|index| operands[*index].recurs).collect();
        match (claim, &strongest[..], &recurring[..]) {
            (_, [only], _) if claim != Claim::Extended => through(*only),
            (Claim::Implicit, _, [only]) if self.rules.is_extended => through(*only),
            (Claim::Implicit | Claim::Explicit, ..) => {
                Choice { is_visible: true, ..around(expr, Form::Undecided(operands)) }
            }
            // Only the call that comes last anyway can go last unnoticed.
            _ => match indices().rfind(|index| operands[*index].claim.is_some()) {
                Some(last) => through(last).extended(),
                None => Choice::leaf(expr),
            },
        }
    }

    fn sunk(&mut self, expr: &'a Expr<'a>, facts: &Facts) -> Option<Choice<'a>> {
        let bindings = bindings(self.program, expr)?;
        let (index, chosen) = (0..bindings.len())
            .rev()
            .map(|index| (index, self.choose(bindings[index].1, facts)))
            .find(|(_, choice)| choice.claim.is_some())?;
        let (Pattern::Variable(name), value) = bindings[index] else { return None };
        let body = let_all(self.program, &bindings[index + 1..], expr.branches()[0]);
        let sunk = sink(self.program, self.rules.frames, (*name, value), body, facts).ok()?;

        self.moved.insert(value, chosen);
        let inner = self.choose(let_all(self.program, &bindings[..index], sunk), facts);
        Some(Choice { expr, form: Form::Sunk(self.program.arena.alloc(inner)), ..inner }.extended())
    }
}

/// The choice for a form whose parts may all be transformed.
fn around<'a>(expr: &'a Expr<'a>, form: Form<'a>) -> Choice<'a> {
    let whole = Choice { form, ..Choice::leaf(expr) };
    let whole = whole.parts().into_iter().fold(whole, |whole, part| Choice {
        claim: whole.claim.max(part.claim),
        recurs: whole.recurs || part.recurs,
        is_visible: whole.is_visible || part.is_visible,
        ..whole
    });
    if whole.claim.is_some() { whole } else { Choice::leaf(expr) }
}

pub fn claim_of(call: &Call) -> Option<Claim> {
    match (call.request, call.inlined) {
        _ if call.barrier.is_some() => None,
        (Some(Request::NotTail), _) => None,
        (Some(Request::Tail), false) => Some(Claim::Explicit),
        (Some(Request::Tail), true) => Some(Claim::InlinedExplicit),
        (None, false) => Some(Claim::Implicit),
        (None, true) => Some(Claim::Inlined),
    }
}

fn argument_count(call: &Call) -> usize {
    match call.argument.kind {
        Kind::Block(Tag::PAIR, fields) if fields.len() <= MAX_UNPACKED_FIELDS => fields.len(),
        _ => 1,
    }
}
