//! Tail modulo arithmetic: accumulator-passing style (paper, section 6).
//!
//! Any nesting of `+`, `-` and `*` around `□` is `sum + factor * □`, exactly, since wrapping
//! integers form a ring. The variant takes `sum`, `factor` or both, as its group of functions
//! needs.
//!
//! The source adds *after* the call, so `true + @f x` runs `f` before it gets stuck. To do the
//! same, an operand that is no integer is not added: it takes the accumulator's place, rides along,
//! and gets the program stuck at the base case, where the accumulator is finally used.

use std::collections::HashMap;

use datalang_bytecode::internal::MIN_INT;
use petgraph::unionfind::UnionFind;

use super::choice::{Choice, Form, Target};
use super::plan::{Member, Plan};
use super::pointer::Lookup;
use super::prelude::Prelude;
use crate::core::*;
use crate::limits::with_stack;
use crate::source::Span;

/// The operators that a group of functions defers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Deferred {
    Only(BinaryOp),
    Both,
}

/// A variable or a constant.
#[derive(Clone, Copy)]
struct Operand<'a> {
    expr: &'a Expr<'a>,
    surely_int: bool,
}

/// The work that is left to do on the value of the term at hand.
#[derive(Clone, Copy)]
enum Accumulator<'a> {
    /// None: direct style, where the value need not even be an integer.
    Absent,
    /// `acc + □` or `acc * □`
    Single(BinaryOp, Operand<'a>),
    /// `sum + factor * □`, where `factor` is always an integer.
    Affine { sum: Operand<'a>, factor: &'a Expr<'a> },
}

impl<'a> Accumulator<'a> {
    fn arguments(self) -> Vec<&'a Expr<'a>> {
        match self {
            Accumulator::Absent => vec![],
            Accumulator::Single(_, acc) => vec![acc.expr],
            Accumulator::Affine { sum, factor } => vec![sum.expr, factor],
        }
    }

    /// Does the work that is left, on a value.
    fn finish(self, program: &Program<'a>, span: Span, value: &'a Expr<'a>) -> &'a Expr<'a> {
        let binary = |op, left, right| program.expr(span, Kind::Binary(op, left, right));
        match self {
            Accumulator::Absent => value,
            Accumulator::Single(op, acc) => binary(op, acc.expr, value),
            Accumulator::Affine { sum, factor } => {
                binary(BinaryOp::Add, sum.expr, binary(BinaryOp::Mul, factor, value))
            }
        }
    }
}

struct Rewriter<'r, 'a> {
    program: &'r mut Program<'a>,
    plan: &'r Plan<'a>,
    deferred: Deferred,
    /// An operator of the source, for the message if the accumulator gets stuck.
    span: Span,
}

pub fn apply<'a>(program: &mut Program<'a>, plan: &Plan<'a>) -> Vec<Lookup> {
    let groups = group(program, plan);
    let rewrite = |program: &mut Program<'a>, member: &Member<'a>, accumulator| match groups
        .get(&member.id)
    {
        Some(&(deferred, first)) => {
            let span = member.frames.first().map_or(first, |frame| frame.expr.span);
            Rewriter { program, plan, deferred, span }.rewrite(&member.choice, accumulator)
        }
        None => member.choice.expr,
    };
    plan.install(
        program,
        |program, member| rewrite(program, member, Accumulator::Absent),
        |program, member| {
            let (deferred, span) = groups[&member.id];
            let (acc, expr) = program.fresh(span, "acc");
            let sum = Operand { expr, surely_int: false };
            let (parameters, accumulator) = match deferred {
                Deferred::Only(op) => (vec![acc], Accumulator::Single(op, sum)),
                Deferred::Both => {
                    let (parameter, factor) = program.fresh(span, "factor");
                    (vec![acc, parameter], Accumulator::Affine { sum, factor })
                }
            };
            (parameters, rewrite(program, member, accumulator))
        },
    )
}

/// Functions that pass accumulators to each other must agree on their form.
fn group(program: &Program, plan: &Plan) -> HashMap<FunctionId, (Deferred, Span)> {
    // One more node stands for all the pointers.
    let pointers = program.functions.len() as u32;
    let mut groups = UnionFind::new(program.functions.len() + 1);
    let mut calls_pointers = false;
    for member in &plan.members {
        for target in &member.targets {
            calls_pointers |= matches!(target, Target::Pointer(_));
            let callee = if let Target::Named(callee) = target { callee.0 } else { pointers };
            groups.union(member.id.0, callee);
        }
    }
    for pointee in plan.pointees.iter().filter(|_| calls_pointers) {
        groups.union(pointee.function.0, pointers);
    }
    let mut by_group = HashMap::new();
    for member in &plan.members {
        for frame in &member.frames {
            let own = deferred_by(frame);
            let (deferred, _) =
                by_group.entry(groups.find(member.id.0)).or_insert((own, frame.expr.span));
            if *deferred != own {
                *deferred = Deferred::Both;
            }
        }
    }
    let of_member = |member: &Member| Some((member.id, *by_group.get(&groups.find(member.id.0))?));
    plan.members.iter().filter_map(of_member).collect()
}

fn deferred_by(frame: &Choice) -> Deferred {
    match (frame.expr.kind, frame.form) {
        (Kind::Binary(BinaryOp::Sub, ..), Form::Frame { hole: 0, .. }) => {
            Deferred::Only(BinaryOp::Add)
        }
        (Kind::Binary(op @ (BinaryOp::Add | BinaryOp::Mul), ..), _) => Deferred::Only(op),
        // `- □` is `-1 * □`.
        _ => Deferred::Both,
    }
}

fn is_surely_int(expr: &Expr) -> bool {
    match expr.kind {
        Kind::Const(Constant::Int(_), _) | Kind::Unary(UnaryOp::Neg, _) => true,
        Kind::Binary(op, ..) => op.levels().0 != Level::Comparison,
        _ => false,
    }
}

impl<'a> Rewriter<'_, 'a> {
    fn rewrite(&mut self, choice: &Choice<'a>, accumulator: Accumulator<'a>) -> &'a Expr<'a> {
        let expr = choice.expr;
        with_stack(|| match (choice.form, accumulator) {
            (Form::Tail(branches), _) => {
                let branches: Vec<_> =
                    branches.iter().map(|branch| self.rewrite(branch, accumulator)).collect();
                expr.with_branches(self.program.arena, &branches)
            }
            (Form::Sunk(inner), _) => self.rewrite(inner, accumulator),
            (Form::Frame { hole, operands }, _) => {
                let mut prelude = Prelude::default();
                let accumulator = self.enter(accumulator, expr, hole, &mut prelude);
                let body = self.rewrite(&operands[hole], accumulator);
                prelude.before(self.program, body)
            }
            (_, Accumulator::Absent) => expr,
            (Form::Call(call, target), _) => {
                let (extra, span) = (accumulator.arguments(), self.span);
                let finish =
                    |program: &Program<'a>, value| accumulator.finish(program, span, value);
                self.plan.call_variant(self.program, (call, expr.span), target, &extra, finish)
            }
            (Form::Leaf | Form::Undecided(_) | Form::Handled { .. }, _) => {
                accumulator.finish(self.program, self.span, expr)
            }
        })
    }

    /// The accumulator for the operand at `hole`.
    fn enter(
        &mut self,
        accumulator: Accumulator<'a>,
        frame: &Expr<'a>,
        hole: usize,
        prelude: &mut Prelude<'a>,
    ) -> Accumulator<'a> {
        let Kind::Binary(op, left, right) = frame.kind else {
            return self.negate(accumulator, prelude);
        };
        let other = if hole == 0 { right } else { left };
        let expr = prelude.atom(self.program, "tmp", other);
        let operand = Operand { expr, surely_int: is_surely_int(other) };
        match (op, hole) {
            (BinaryOp::Sub, 0) => {
                let opposite = self.if_int(operand, self.opposite(expr), expr);
                let expr = prelude.atom(self.program, "tmp", opposite);
                self.absorb(accumulator, BinaryOp::Add, Operand { expr, ..operand }, prelude)
            }
            (BinaryOp::Sub, _) => {
                let added = self.absorb(accumulator, BinaryOp::Add, operand, prelude);
                self.negate(added, prelude)
            }
            _ => self.absorb(accumulator, op, operand, prelude),
        }
    }

    /// The accumulator for `□` in `- □`.
    fn negate(
        &mut self,
        accumulator: Accumulator<'a>,
        prelude: &mut Prelude<'a>,
    ) -> Accumulator<'a> {
        let (sum, factor) = match accumulator {
            Accumulator::Absent => (Operand { expr: self.int(0), surely_int: true }, self.int(1)),
            Accumulator::Affine { sum, factor } => (sum, factor),
            Accumulator::Single(..) => unreachable!("a group that negates defers both operators"),
        };
        let factor = self.opposite(factor);
        Accumulator::Affine { sum, factor: prelude.atom(self.program, "factor", factor) }
    }

    fn opposite(&self, value: &'a Expr<'a>) -> &'a Expr<'a> {
        match value.kind {
            Kind::Const(Constant::Int(value), _) if value != MIN_INT => self.int(-value),
            _ => self.program.expr(self.span, Kind::Unary(UnaryOp::Neg, value)),
        }
    }

    fn int(&self, value: i64) -> &'a Expr<'a> {
        self.program.constant(self.span, Constant::Int(value))
    }

    /// The accumulator for `□` in `operand op □`.
    fn absorb(
        &mut self,
        accumulator: Accumulator<'a>,
        op: BinaryOp,
        operand: Operand<'a>,
        prelude: &mut Prelude<'a>,
    ) -> Accumulator<'a> {
        match (accumulator, op) {
            (Accumulator::Absent, _) if self.deferred != Deferred::Both => {
                Accumulator::Single(op, operand)
            }
            (Accumulator::Absent, BinaryOp::Add) => {
                Accumulator::Affine { sum: operand, factor: self.int(1) }
            }
            (Accumulator::Absent, _) => {
                let sum = Operand { expr: self.int(0), surely_int: true };
                self.absorb(Accumulator::Affine { sum, factor: self.int(1) }, op, operand, prelude)
            }
            (Accumulator::Single(_, acc), _) => {
                let combined = self.if_int(acc, self.binary(op, acc.expr, operand.expr), acc.expr);
                Accumulator::Single(op, self.unless_spoilt(acc, operand, combined, prelude))
            }
            (Accumulator::Affine { sum, factor }, BinaryOp::Add) => {
                let term = self.binary(BinaryOp::Mul, factor, operand.expr);
                let combined = self.if_int(sum, self.binary(op, sum.expr, term), sum.expr);
                Accumulator::Affine {
                    sum: self.unless_spoilt(sum, operand, combined, prelude),
                    factor,
                }
            }
            (Accumulator::Affine { sum, factor }, _) => {
                let sum = self.unless_spoilt(sum, operand, sum.expr, prelude);
                let factor = self.if_int(operand, self.binary(op, factor, operand.expr), factor);
                Accumulator::Affine { sum, factor: prelude.atom(self.program, "factor", factor) }
            }
        }
    }

    /// Binds the next accumulator: `combined`, or the operand itself if it is no integer.
    fn unless_spoilt(
        &mut self,
        acc: Operand<'a>,
        operand: Operand<'a>,
        combined: &'a Expr<'a>,
        prelude: &mut Prelude<'a>,
    ) -> Operand<'a> {
        let next = self.if_int(operand, combined, operand.expr);
        Operand {
            expr: prelude.atom(self.program, "acc", next),
            surely_int: acc.surely_int && operand.surely_int,
        }
    }

    fn if_int(&self, tested: Operand<'a>, yes: &'a Expr<'a>, no: &'a Expr<'a>) -> &'a Expr<'a> {
        if tested.surely_int {
            return yes;
        }
        let test = self.program.expr(self.span, Kind::Unary(UnaryOp::IsInt, tested.expr));
        self.program.expr(self.span, Kind::If(test, yes, no))
    }

    fn binary(&self, op: BinaryOp, left: &'a Expr<'a>, right: &'a Expr<'a>) -> &'a Expr<'a> {
        self.program.expr(self.span, Kind::Binary(op, left, right))
    }
}
