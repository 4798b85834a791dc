//! Why a call that `let` or `match` takes the result of is no candidate, whatever is marked.

use std::collections::HashMap;

use super::facts::{Facts, Hindrance};
use super::frames::Frames;
use super::repack::Site;
use super::sink::rest_after;
use crate::core::*;

/// For each such call of a function: what follows it and is in the way.
pub fn hindrances(program: &Program, function: FunctionId) -> HashMap<CallId, Hindrance> {
    let mut found = HashMap::new();
    let mut pending = vec![(program.function(function).body, Facts::at_entry(program))];
    while let Some((expr, facts)) = pending.pop() {
        if let Kind::Let(_, subject, _) | Kind::Match(subject, _) = expr.kind
            && let Kind::Call(call) = subject.kind
        {
            found.extend(at(program, expr, &facts).map(|hindrance| (call.id, hindrance)));
        }
        let (inside, is_frame) = (facts.within(expr), Frames::of(expr).is_some());
        let parts = if is_frame { expr.children() } else { expr.branches() };
        pending.extend(parts.into_iter().map(|part| (part, inside.clone())));
    }
    found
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
