//! Why a call that `let` or `match` takes the result of is no candidate, whatever is marked.

use super::facts::{Facts, Hindrance};
use super::frames::Frames;
use super::repack::Site;
use super::sink::rest_after;
use crate::core::*;

/// `None` if nothing that follows the call is in the way, or if it is no such call.
pub fn hindrance(program: &Program, function: FunctionId, call: CallId) -> Option<Hindrance> {
    let mut pending = vec![(program.function(function).body, Facts::at_entry(program))];
    while let Some((expr, facts)) = pending.pop() {
        if let Kind::Let(_, subject, _) | Kind::Match(subject, _) = expr.kind
            && matches!(subject.kind, Kind::Call(own) if own.id == call)
        {
            return at(program, expr, &facts);
        }
        let (inside, is_frame) = (facts.within(expr), Frames::of(expr).is_some());
        let parts = if is_frame { expr.children() } else { expr.branches() };
        pending.extend(parts.into_iter().map(|part| (part, inside.clone())));
    }
    None
}

fn at<'a>(program: &Program<'a>, expr: &'a Expr<'a>, facts: &Facts) -> Option<Hindrance> {
    let (name, value, body) = match expr.kind {
        Kind::Let(Pattern::Any, ..) => return None,
        Kind::Let(Pattern::Variable(name), value, body) => (*name, value, body),
        _ => return Site::read(program, expr, facts).err(),
    };
    let under = |frames| rest_after(program, frames, (name, value), body, facts).err();
    // The kind of frames that gets further is the one that was meant.
    match (under(Frames::Constructors)?, under(Frames::Arithmetic)?) {
        (Hindrance::Inspects(outer), Hindrance::Inspects(inner)) if outer.contains(inner) => {
            Some(Hindrance::Inspects(inner))
        }
        (first, Hindrance::Inspects(_)) => Some(first),
        (_, second) => Some(second),
    }
}
