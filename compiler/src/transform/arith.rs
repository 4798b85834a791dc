//! Tail modulo arithmetic: accumulator-passing style (paper, section 6).
//!
//! Any nesting of `e + □` and `e * □` is `sum + factor * □`, exactly, since wrapping integers form
//! a ring. The variant takes `sum`, `factor` or both, as its group of functions needs.
//!
//! The source adds *after* the call, so `true + @f x` runs `f` before it gets stuck. To do the
//! same, an operand that is no integer is not added: it takes the accumulator's place, rides along,
//! and gets the program stuck at the base case, where the accumulator is finally used.

use std::collections::HashMap;

use petgraph::unionfind::UnionFind;

use super::choice::{Choice, Form};
use super::plan::{Member, Plan};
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

struct Rewriter<'r, 'a> {
    program: &'r mut Program<'a>,
    plan: &'r Plan<'a>,
    deferred: Deferred,
    /// An operator of the source, for the message if the accumulator gets stuck.
    span: Span,
}

pub fn apply<'a>(program: &mut Program<'a>, plan: &Plan<'a>) {
    let groups = group(program, plan);
    let rewrite = |program: &mut Program<'a>, member: &Member<'a>, accumulator| match groups
        .get(&member.id)
    {
        Some(&(deferred, first)) => {
            let span = member.frames.first().map_or(first, |frame| frame.span);
            Rewriter { program, plan, deferred, span }.rewrite(&member.choice, accumulator)
        }
        None => member.choice.expr,
    };
    plan.install(
        program,
        "aps",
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
    );
}

/// Functions that pass accumulators to each other must agree on their form.
fn group(program: &Program, plan: &Plan) -> HashMap<FunctionId, (Deferred, Span)> {
    let mut groups = UnionFind::new(program.functions.len());
    for member in &plan.members {
        for callee in &member.callees {
            groups.union(member.id.0, callee.0);
        }
    }
    let mut by_group = HashMap::new();
    for member in &plan.members {
        for frame in &member.frames {
            let own = Deferred::Only(operator(frame));
            let (deferred, _) =
                by_group.entry(groups.find(member.id.0)).or_insert((own, frame.span));
            if *deferred != own {
                *deferred = Deferred::Both;
            }
        }
    }
    let of_member = |member: &Member| Some((member.id, *by_group.get(&groups.find(member.id.0))?));
    plan.members.iter().filter_map(of_member).collect()
}

fn operator(frame: &Expr) -> BinaryOp {
    if matches!(frame.kind, Kind::Binary(BinaryOp::Add, ..)) {
        BinaryOp::Add
    } else {
        BinaryOp::Mul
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
            (Form::Frame { hole, operands }, _) => {
                let mut prelude = Prelude::default();
                let other = expr.children()[1 - hole];
                let operand = Operand {
                    expr: prelude.atom(self.program, "tmp", other),
                    surely_int: is_surely_int(other),
                };
                let accumulator = self.absorb(accumulator, operator(expr), operand, &mut prelude);
                let body = self.rewrite(&operands[hole], accumulator);
                prelude.before(self.program, body)
            }
            (_, Accumulator::Absent) => expr,
            (Form::Call(call, callee), Accumulator::Single(_, acc)) => {
                self.plan.call_variant(self.program, choice, (call, callee), &[acc.expr])
            }
            (Form::Call(call, callee), Accumulator::Affine { sum, factor }) => {
                self.plan.call_variant(self.program, choice, (call, callee), &[sum.expr, factor])
            }
            (
                Form::Leaf | Form::Undecided(_) | Form::Handled { .. },
                Accumulator::Single(op, acc),
            ) => self.binary(op, acc.expr, expr),
            (
                Form::Leaf | Form::Undecided(_) | Form::Handled { .. },
                Accumulator::Affine { sum, factor },
            ) => self.binary(BinaryOp::Add, sum.expr, self.binary(BinaryOp::Mul, factor, expr)),
        })
    }

    /// The accumulator for `□` in `operand op □`.
    fn absorb(
        &mut self,
        accumulator: Accumulator<'a>,
        op: BinaryOp,
        operand: Operand<'a>,
        prelude: &mut Prelude<'a>,
    ) -> Accumulator<'a> {
        let int = |this: &Self, value| this.program.constant(this.span, Constant::Int(value));
        match (accumulator, op) {
            (Accumulator::Absent, _) if self.deferred != Deferred::Both => {
                Accumulator::Single(op, operand)
            }
            (Accumulator::Absent, BinaryOp::Add) => {
                Accumulator::Affine { sum: operand, factor: int(self, 1) }
            }
            (Accumulator::Absent, _) => {
                let sum = Operand { expr: int(self, 0), surely_int: true };
                self.absorb(Accumulator::Affine { sum, factor: int(self, 1) }, op, operand, prelude)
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
