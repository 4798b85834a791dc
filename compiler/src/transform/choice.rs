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
    /// A constructor or operator, and the operand that goes last.
    Frame { hole: usize, inner: &'a Choice<'a> },
    /// Several operands have an equal claim. That is an error only if this term is transformed,
    /// which is not known yet: `{T, {U, @f a, @f b}, @f[@tailcall] c}` is fine.
    Undecided(&'a [Choice<'a>]),
}

pub fn choose<'a>(program: &Program<'a>, frames: Frames, expr: &'a Expr<'a>) -> Choice<'a> {
    let leaf = Choice { expr, form: Form::Leaf, claim: None };
    if let Kind::Call(call) = expr.kind {
        let marked = call.known_callee().filter(|id| frames.mark(program.function(*id)).is_some());
        return match (marked, claim_of(&call)) {
            (Some(callee), claim @ Some(_)) => {
                Choice { expr, form: Form::Call(call, callee), claim }
            }
            _ => leaf,
        };
    }

    let is_frame = Frames::of(expr) == Some(frames);
    let parts = if is_frame { expr.children() } else { expr.branches() };
    let parts: Vec<_> =
        parts.iter().map(|part| with_stack(|| choose(program, frames, part))).collect();
    let Some(claim) = parts.iter().filter_map(|part| part.claim).max() else { return leaf };
    let parts = &*program.arena.alloc_slice_copy(&parts);

    let mut strongest = (0..parts.len()).filter(|index| parts[*index].claim == Some(claim));
    let form = match (strongest.next(), strongest.next()) {
        _ if !is_frame => Form::Tail(parts),
        (Some(hole), None) => Form::Frame { hole, inner: &parts[hole] },
        _ if claim < Claim::Implicit => return leaf,
        _ => Form::Undecided(parts),
    };
    Choice { expr, form, claim: Some(claim) }
}

fn claim_of(call: &Call) -> Option<Claim> {
    match (call.request, call.inlined) {
        _ if call.catches => None,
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
                Form::Frame { inner, .. } => pending.push(*inner),
            }
        }
        calls
    }
}
