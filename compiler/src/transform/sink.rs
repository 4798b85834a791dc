//! Moves a let-bound call to where its result is used.
//!
//! ```text
//! let r = @f xs in x :: r                  x :: @f xs
//! let r = @f (n - 1) in 2 * n :: r         let arg = n - 1 in 2 * n :: @f arg
//! ```

use super::facts::{Facts, Hindrance};
use super::frames::Frames;
use super::prelude::Prelude;
use super::rest::Rest;
use crate::core::*;
use crate::limits::{MAX_UNPACKED_FIELDS, with_stack};

/// `let name = value in body`, with the value in the place of its name.
pub fn sink<'a>(
    program: &mut Program<'a>,
    frames: Frames,
    (name, value): (Variable, &'a Expr<'a>),
    body: &'a Expr<'a>,
    facts: &Facts,
) -> Result<&'a Expr<'a>, Hindrance> {
    let rest = rest_after(program, frames, (name, value), body, facts)?;
    let mut prelude = Prelude::default();
    let value = match value.kind {
        _ if Rest::is_plain(program, frames, &[name], body) => value,
        // The rest may rely on what the argument has shown, and each branch gets a copy.
        Kind::Call(call) if call.argument.children().len() <= MAX_UNPACKED_FIELDS => {
            let call = prelude.operands_of(program, call);
            program.expr(value.span, Kind::Call(call))
        }
        _ => return Err(Hindrance::TooLarge),
    };
    let sunk = plug_results(program, &rest, name, value);
    Ok(prelude.before(program, sunk))
}

/// The body, if the value can move into it.
pub fn rest_after<'a>(
    program: &Program<'a>,
    frames: Frames,
    (name, value): (Variable, &'a Expr<'a>),
    body: &'a Expr<'a>,
    facts: &Facts,
) -> Result<Rest<'a>, Hindrance> {
    let rest = Rest::read(program, frames, &[name], body, &facts.after(value, None))?;
    if let Some(need) = rest.parts().find_map(|part| part.needs.first()) {
        return Err(Hindrance::MayGetStuck(need.span));
    }
    if let Some(result) = rest.results().find(|result| result.used.is_empty()) {
        return Err(Hindrance::Discards(result.expr.span));
    }
    Ok(rest)
}

fn plug_results<'a>(
    program: &Program<'a>,
    rest: &Rest<'a>,
    name: Variable,
    value: &'a Expr<'a>,
) -> &'a Expr<'a> {
    if rest.branches.is_empty() {
        return plug(program, rest.expr, name, value);
    }
    let plugged = |branch| with_stack(|| plug_results(program, branch, name, value));
    let branches: Vec<_> = rest.branches.iter().map(plugged).collect();
    rest.expr.with_branches(program.arena, &branches)
}

fn plug<'a>(
    program: &Program<'a>,
    expr: &'a Expr<'a>,
    name: Variable,
    value: &'a Expr<'a>,
) -> &'a Expr<'a> {
    if matches!(expr.kind, Kind::Variable(variable) if variable == name) {
        return value;
    }
    let plugged = |child| with_stack(|| plug(program, child, name, value));
    program.expr(expr.span, expr.kind.map_children(program.arena, plugged))
}
