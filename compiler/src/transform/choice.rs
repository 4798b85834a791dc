//! The appendix's "choice": one bottom-up pass that finds, for each subterm, whether a
//! transformation has anything to gain in it and through which operand.
//!
//! Whether a subterm *may* be transformed is known top-down (it is under tail frames and
//! constructors), whether it *should* bottom-up (it ends in a call to a marked function). Asking
//! the second question afresh at each level would be quadratic. The paper's choice holds two
//! closures; ours holds the decisions as data, which `tmc` and `arith` read in either style.

use crate::core::*;

/// How strongly a call asks to be the transformed one. The calls that the user wrote here outrank
/// those that inlining brought, so `[@inline]` never makes a program ambiguous.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    /// In a context that the paper does not have. It never changes the order of effects.
    Extended,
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
    /// Whether a call within is part of the caller's own recursion.
    pub recurs: bool,
    /// Whether transforming this could change the order of effects, or be an error.
    pub is_visible: bool,
}

#[derive(Clone, Copy)]
pub enum Form<'a> {
    /// Nothing to gain: the term is kept whole.
    Leaf,
    Call(Call<'a>, Target),
    /// `let`, `if` or `match`, with a choice for each branch.
    Tail(&'a [Choice<'a>]),
    /// A `let` whose value has moved to where it is used, and the choice for what came of that.
    Sunk(&'a Choice<'a>),
    /// The body of a `try`, lifted to a marked function, and its handlers:
    /// `match @catch (@body, x) with handlers… | v -> v`.
    Handled {
        body: &'a Choice<'a>,
        handlers: &'a [Choice<'a>],
    },
    /// A constructor or operator, and which of its operands goes last.
    Frame {
        hole: usize,
        operands: &'a [Choice<'a>],
    },
    /// Several operands have an equal claim. That is an error only if this term is transformed,
    /// which is not known yet: `{T, {U, @f a, @f b}, @f[@tailcall] c}` is fine.
    Undecided(&'a [Choice<'a>]),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    /// A marked function.
    Named(FunctionId),
    /// Whatever a pointer holds, called with this many arguments.
    Pointer(usize),
}

/// The contexts that the paper does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extension {
    LetBound,
    SeveralHoles,
    EarlyExit,
    Pointer,
    Subtraction,
}

impl<'a> Choice<'a> {
    /// The one that this form itself is.
    pub fn extension(self) -> Option<Extension> {
        match (self.form, self.expr.kind) {
            (Form::Sunk(_), _) => Some(Extension::LetBound),
            (Form::Call(_, Target::Pointer(_)), _) => Some(Extension::Pointer),
            (Form::Frame { .. }, Kind::Binary(BinaryOp::Sub, ..) | Kind::Unary(..)) => {
                Some(Extension::Subtraction)
            }
            _ => None,
        }
    }

    pub fn leaf(expr: &'a Expr<'a>) -> Self {
        Choice { expr, form: Form::Leaf, claim: None, recurs: false, is_visible: false }
    }

    /// This as one of the extended contexts, which give way wherever they would be noticed.
    pub fn extended(self) -> Self {
        match self.claim {
            Some(_) if !self.is_visible => Choice { claim: Some(Claim::Extended), ..self },
            _ => Choice::leaf(self.expr),
        }
    }

    /// The choices directly within this one, in source order.
    pub fn parts(self) -> Vec<Choice<'a>> {
        match self.form {
            Form::Leaf | Form::Call(..) => vec![],
            Form::Sunk(inner) => vec![*inner],
            Form::Handled { body, handlers } => [&[*body], handlers].concat(),
            Form::Tail(parts) | Form::Undecided(parts) | Form::Frame { operands: parts, .. } => {
                parts.to_vec()
            }
        }
    }

    /// The calls within that could be transformed, in source order.
    pub fn candidates(self) -> Vec<Choice<'a>> {
        let (mut pending, mut calls) = (vec![self], Vec::new());
        while let Some(choice) = pending.pop() {
            match choice.form {
                Form::Call(..) => calls.push(choice),
                Form::Frame { hole, operands } => pending.push(operands[hole]),
                Form::Undecided(operands) => {
                    let contends = |operand: &&Choice| operand.claim != Some(Claim::Extended);
                    pending.extend(operands.iter().rev().filter(contends));
                }
                Form::Leaf | Form::Tail(_) | Form::Sunk(_) | Form::Handled { .. } => {
                    pending.extend(choice.parts().into_iter().rev())
                }
            }
        }
        calls
    }

    /// Where the calls within could go, whichever operands are chosen.
    pub fn all_targets(self) -> Vec<Target> {
        let (mut pending, mut targets) = (vec![self], Vec::new());
        while let Some(choice) = pending.pop() {
            if let Form::Call(_, target) = choice.form {
                targets.push(target);
            }
            pending.extend(choice.parts());
        }
        targets
    }

    /// Whether a destination turns more calls into tail calls than direct style would. It does not
    /// for a constructor, which can give its operand a destination of its own.
    pub fn gains_from_destination(self, program: &Program) -> bool {
        let mut pending = vec![self];
        while let Some(choice) = pending.pop() {
            match choice.form {
                Form::Call(_, Target::Named(callee))
                    if program.function(callee).attributes.brings_own_destination => {}
                Form::Call(..) => return true,
                Form::Leaf | Form::Frame { .. } => {}
                Form::Tail(_) | Form::Sunk(_) | Form::Undecided(_) | Form::Handled { .. } => {
                    pending.extend(choice.parts())
                }
            }
        }
        false
    }
}
