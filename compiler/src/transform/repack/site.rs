//! A call whose result is unpacked and packed again.

use super::packing::{Packing, Unpacked};
use crate::core::*;
use crate::source::Span;
use crate::transform::facts::{Facts, Hindrance};
use crate::transform::frames::Frames;
use crate::transform::rest::Rest;

pub struct Site<'a> {
    pub packing: Packing,
    pub call: Call<'a>,
    pub call_span: Span,
    /// The variable, if any, of each field of the skeleton.
    pub fields: Vec<Option<Variable>>,
    /// Each of its results has the skeleton.
    pub rest: Rest<'a>,
    /// Whether the call's argument can wait until the result is built.
    pub is_plain: bool,
}

impl<'a> Site<'a> {
    /// `expr` is a `let` or a `match` on a call.
    pub fn read(
        program: &Program<'a>,
        expr: &'a Expr<'a>,
        facts: &Facts,
    ) -> Result<Site<'a>, Hindrance> {
        let unfit = Hindrance::Cases;
        let (Kind::Let(_, subject, _) | Kind::Match(subject, _)) = expr.kind else {
            return Err(unfit);
        };
        let Kind::Call(call) = subject.kind else { return Err(unfit) };
        let (packing, Unpacked { fields, body }) = Packing::of(expr).ok_or(unfit)?;
        let (holes, frames) =
            (Vec::from_iter(fields.iter().flatten().copied()), Frames::Constructors);
        let rest = Rest::read(program, frames, &holes, body, &facts.after(subject, None))?;
        let lacks_skeleton = |result: &&Rest| packing.skeleton.fields_of(result.expr).is_none();
        if let Some(result) = rest.results().find(lacks_skeleton) {
            return Err(Hindrance::Discards(result.expr.span));
        }
        let is_plain = Rest::is_plain(program, frames, &holes, body);
        Ok(Site { packing, call, call_span: subject.span, fields, rest, is_plain })
    }
}
