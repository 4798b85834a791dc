//! The appendix's "choice": one bottom-up pass that finds, for each subterm, whether a
//! transformation has anything to gain in it and through which operand.
//!
//! Whether a subterm *may* be transformed is known top-down (it is under tail frames and
//! constructors), whether it *should* bottom-up (it ends in a call to a marked function). Asking
//! the second question afresh at each level would be quadratic. The paper's choice holds two
//! closures; ours holds the decisions as data, which `tmc` and `arith` read in either style.

use crate::core::*;
use crate::limits::with_stack;
use crate::source::Span;

/// The frames, besides tail frames, that a call may stand under.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Frames {
    /// `{T, …, □, …}`
    Constructors,
    /// `e + □`, `□ + e`, `e * □`, `□ * e`
    Arithmetic,
}

impl Frames {
    /// The kind of frame that an expression is for its operands.
    pub fn of(expr: &Expr) -> Option<Frames> {
        match expr.kind {
            Kind::Block(..) => Some(Frames::Constructors),
            Kind::Binary(BinaryOp::Add | BinaryOp::Mul, ..) => Some(Frames::Arithmetic),
            _ => None,
        }
    }

    /// Where a function asks for this transformation, if it does.
    pub fn mark(self, function: &Function) -> Option<Span> {
        match self {
            Frames::Constructors => function.attributes.tail_mod_cons,
            Frames::Arithmetic => function.attributes.tail_mod_arith,
        }
    }

    pub fn attribute(self) -> &'static str {
        match self {
            Frames::Constructors => "[@tail_mod_cons]",
            Frames::Arithmetic => "[@tail_mod_arith]",
        }
    }
}

/// How strongly a call asks to be the transformed one. The calls that the user wrote here outrank
/// those that inlining brought, so `[@inline]` never makes a program ambiguous.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    Inlined,
    InlinedExplicit,
    Implicit,
    Explicit,
}

#[derive(Clone, Copy)]
pub struct Choice<'a> {
    pub expr: &'a Expr<'a>,
    pub form: Form<'a>,
    /// The strongest claim of a call within; `None` for a leaf.
    pub claim: Option<Claim>,
}

#[derive(Clone, Copy)]
pub enum Form<'a> {
    /// Nothing to gain: the term is kept whole.
    Leaf,
    /// A call to a marked function.
    Call(Call<'a>, FunctionId),
    /// `let`, `if` or `match`, with a choice for each branch.
    Tail(&'a [Choice<'a>]),
    /// The body of a `try`, lifted to a marked function, and its handlers:
    /// `match @catch (@body, x) with handlers… | v -> v`.
    Handled { body: &'a Choice<'a>, handlers: &'a [Choice<'a>] },
    /// A constructor or operator, and which of its operands goes last.
    Frame { hole: usize, operands: &'a [Choice<'a>] },
    /// Several operands have an equal claim. That is an error only if this term is transformed,
    /// which is not known yet: `{T, {U, @f a, @f b}, @f[@tailcall] c}` is fine.
    Undecided(&'a [Choice<'a>]),
}

pub fn choose<'a>(program: &Program<'a>, frames: Frames, expr: &'a Expr<'a>) -> Choice<'a> {
    let leaf = Choice { expr, form: Form::Leaf, claim: None };
    if let Kind::Call(call) = expr.kind {
        return if call.catches { leaf } else { candidate(program, frames, expr).unwrap_or(leaf) };
    }

    let is_frame = Frames::of(expr) == Some(frames);
    let parts = if is_frame { expr.children() } else { expr.branches() };
    let parts: Vec<_> =
        parts.iter().map(|part| with_stack(|| choose(program, frames, part))).collect();
    let body = lifted_body(program, frames, expr);
    let claims = parts.iter().chain(&body).filter_map(|part| part.claim);
    let Some(claim) = claims.max() else { return leaf };
    let parts = &*program.arena.alloc_slice_copy(&parts);

    let mut strongest = (0..parts.len()).filter(|index| parts[*index].claim == Some(claim));
    let form = match (strongest.next(), strongest.next()) {
        _ if let Some(body) = body => {
            Form::Handled { body: program.arena.alloc(body), handlers: &parts[..parts.len() - 1] }
        }
        _ if !is_frame => Form::Tail(parts),
        (Some(hole), None) => Form::Frame { hole, operands: parts },
        _ if claim < Claim::Implicit => return leaf,
        _ => Form::Undecided(parts),
    };
    Choice { expr, form, claim: Some(claim) }
}

fn candidate<'a>(program: &Program<'a>, frames: Frames, expr: &'a Expr<'a>) -> Option<Choice<'a>> {
    let Kind::Call(call) = expr.kind else { return None };
    let callee = call.known_callee().filter(|id| frames.mark(program.function(*id)).is_some())?;
    Some(Choice { expr, form: Form::Call(call, callee), claim: Some(claim_of(&call)?) })
}

/// Only a front end makes parts, and it marks one under `@catch` only in the shape of
/// [`Form::Handled`], where the body cannot return what a handler would take.
fn lifted_body<'a>(program: &Program<'a>, frames: Frames, expr: &Expr<'a>) -> Option<Choice<'a>> {
    let Kind::Match(subject, _) = expr.kind else { return None };
    let body = candidate(program, frames, subject)?;
    let Form::Call(call, callee) = body.form else { return None };
    let is_part = matches!(program.function(callee).origin, Origin::PartOf(_));
    (call.catches && is_part).then_some(body)
}

fn claim_of(call: &Call) -> Option<Claim> {
    match (call.request, call.inlined) {
        _ if call.barrier.is_some() => None,
        (Some(Request::NotTail), _) => None,
        (Some(Request::Tail), false) => Some(Claim::Explicit),
        (Some(Request::Tail), true) => Some(Claim::InlinedExplicit),
        (None, false) => Some(Claim::Implicit),
        (None, true) => Some(Claim::Inlined),
    }
}

impl<'a> Choice<'a> {
    /// The calls within that could be transformed, in source order.
    pub fn candidates(self) -> Vec<Choice<'a>> {
        let (mut pending, mut calls) = (vec![self], Vec::new());
        while let Some(choice) = pending.pop() {
            match choice.form {
                Form::Leaf => {}
                Form::Call(..) => calls.push(choice),
                Form::Tail(parts) | Form::Undecided(parts) => pending.extend(parts.iter().rev()),
                Form::Handled { body, handlers } => {
                    pending.extend(handlers.iter().rev().chain([body]))
                }
                Form::Frame { hole, operands } => pending.push(operands[hole]),
            }
        }
        calls
    }

    /// Whether a destination turns more calls into tail calls than direct style would. It does not
    /// for a constructor, which can give its operand a destination of its own.
    pub fn gains_from_destination(self, program: &Program) -> bool {
        let mut pending = vec![self];
        while let Some(choice) = pending.pop() {
            match choice.form {
                Form::Call(_, callee)
                    if !program.function(callee).attributes.brings_own_destination =>
                {
                    return true;
                }
                Form::Leaf | Form::Call(..) | Form::Frame { .. } => {}
                Form::Tail(parts) | Form::Undecided(parts) => pending.extend(parts),
                Form::Handled { body, handlers } => pending.extend(handlers.iter().chain([body])),
            }
        }
        false
    }
}
