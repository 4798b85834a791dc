//! What the transformations have to say of a program.

use super::choice::{Choice, Claim};
use super::frames::Frames;
use crate::core::*;
use crate::diagnostic::Diagnostic;

pub fn unused_attribute(frames: Frames, function: &Function) -> Diagnostic {
    let attribute = frames.attribute();
    let under = match frames {
        Frames::Constructors => "constructors",
        Frames::Arithmetic => "`+`, `-` and `*`",
    };
    let name = function.label.map_or(function.name, |label| label.name);
    let message = format!("`{name}` is marked `{attribute}` but has no call to transform");
    let has_call = |expr: &Expr| expr.descendants().any(|part| matches!(part.kind, Kind::Call(_)));
    let mut on_floats = function.body.descendants().filter(|expr| expr.kind.is_float_arithmetic());
    let help = if frames == Frames::Arithmetic && on_floats.any(has_call) {
        "arithmetic on floats is left alone: in another order, it would round differently".into()
    } else {
        format!(
            "a call is transformed if it is to a marked function, and its result goes under nothing but {under}"
        )
    };
    Diagnostic::warning("unused-tmc-attribute", message)
        .at(frames.mark(function).unwrap_or(function.span))
        .help(help)
}

pub fn undecided(notation: Notation, frames: Frames, choice: Choice) -> Diagnostic {
    let what = match frames {
        Frames::Constructors => "constructor",
        Frames::Arithmetic => "operator",
    };
    let error = if choice.claim == Some(Claim::Explicit) {
        let message = format!("several operands of this {what} ask for `[@tailcall]`");
        Diagnostic::error("conflicting-tailcalls", message)
            .help("only one operand can go last: keep `[@tailcall]` in that one alone")
    } else {
        let message = format!("this {what} can be transformed in several ways");
        let example = match notation {
            Notation::DataLang => "@f[@tailcall] x",
            Notation::Ocaml => "(f [@tailcall]) x",
        };
        Diagnostic::error("ambiguous-tmc", message).help(format!(
            "mark the call that should become a tail call, `{example}`, \
             or mark the others `[@tailcall false]`",
        ))
    };
    choice.candidates().iter().fold(error, |error, call| error.at(call.expr.span))
}

pub fn breaks_tailcall(frames: Frames, caller: &Function, callee: Option<&Function>) -> Diagnostic {
    let style = match frames {
        Frames::Constructors => "destination",
        Frames::Arithmetic => "accumulator",
    };
    let message =
        format!("this stops being a tail call in the {style}-passing variant of `{}`", caller.name);
    let accept = "`[@tailcall false]` after the callee accepts the frame";
    Diagnostic::warning("tmc-breaks-tailcall", message).help(match callee {
        Some(callee) => format!("`{}` has no `{}`; {accept}", callee.name, frames.attribute()),
        None => format!("a pointer is followed to a variant only under `[@tailcall]`; {accept}"),
    })
}

pub fn wrong_expectation(obstacle: Obstacle) -> Diagnostic {
    let message = "this call is marked `[@tailcall]` but keeps a frame";
    Diagnostic::warning("wrong-tailcall-expectation", message)
        .help(format!("it is no tail call because {}", obstacle.reason()))
}
