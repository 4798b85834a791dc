//! What becomes of each call, and why.

use std::collections::HashMap;

use datalang_compiler::internal::{
    Expr, Extension, FunctionId, Kind, Location, Obstacle, Origin, Role, Span, Stages,
};
use serde::Serialize;

use crate::places::Places;

#[derive(Serialize)]
pub struct CallReport<'a> {
    /// `None` for a call through a pointer.
    pub callee: Option<&'a str>,
    pub line: u32,
    pub column: u32,
    pub kind: &'static str,
    pub reason: String,
    #[serde(skip)]
    pub(super) label: String,
    #[serde(skip)]
    pub(super) span: Span,
}

/// The calls in a nameless piece count as those of the function that it is written in.
pub fn calls_by_function<'a>(
    stages: &'a Stages,
    places: Places<'a>,
) -> HashMap<FunctionId, Vec<CallReport<'a>>> {
    let mut reports: HashMap<_, Vec<_>> = HashMap::new();
    for id in stages.core.function_ids() {
        let function = stages.core.function(id);
        let home = if let Origin::PartOf(home) = function.origin { home } else { id };
        let calls =
            function.body.descendants().filter_map(|expr| call_report(stages, places, expr));
        // OCaml's top level also runs those of the other files.
        let Span { start, end } = stages.core.function(home).span;
        let is_within = |call: &CallReport| {
            places.ocaml().is_none() || start <= call.span.start && call.span.end <= end
        };
        reports.entry(home).or_default().extend(calls.filter(is_within));
    }
    for calls in reports.values_mut() {
        calls.sort_by_key(|call| (call.span.start, call.span.end));
    }
    reports
}

/// `None` for what is no call, or none that the source has.
fn call_report<'a>(stages: &'a Stages, places: Places<'a>, expr: &Expr) -> Option<CallReport<'a>> {
    let (callee, (kind, title, reason)) = match expr.kind {
        Kind::Call(call) => {
            let origin = call.known_callee().map(|id| stages.core.function(id).origin);
            if let Some(Origin::PartOf(_) | Origin::Support) = origin {
                return None;
            }
            let report = stages.calls[call.id.index()];
            let is_at_top_level =
                places.ocaml().is_some_and(|ocaml| ocaml.top_level() == Some(report.caller));
            let description = match report.role {
                // What follows there is the next definition, or the store into a variable.
                Role::KeepsFrame(
                    Obstacle::Sequenced | Obstacle::Bound | Obstacle::Operand | Obstacle::Float,
                ) if is_at_top_level => {
                    ("frame", "keeps a frame", "the top level makes no tail calls".into())
                }
                role => describe(role, report.extension),
            };
            (call.known_callee().map(|id| places.name(id)), description)
        }
        _ if places.ocaml().is_some() => return None,
        other => (
            Some(other.predefined_name()?),
            ("predefined", "predefined", "it is one instruction, with no frame".into()),
        ),
    };
    let Location { line, column, .. } = stages.sources.locate(expr.span);
    let label = format!("{title}: {reason}");
    Some(CallReport { callee, line, column, kind, reason, label, span: expr.span })
}

/// The name for tools, the name for people, and the reason.
fn describe(role: Role, extension: Option<Extension>) -> (&'static str, &'static str, String) {
    match role {
        Role::Tail => ("tail", "tail", "its result is the function's".into()),
        Role::TailModCons => {
            let reason = match extension {
                Some(Extension::SeveralHoles) => "it fills a hole for each field of its result",
                Some(Extension::EarlyExit) => "it fills the holes of its result, or leaves early",
                Some(Extension::Pointer) => {
                    "it fills a hole, if the function that it reaches is marked"
                }
                Some(Extension::LetBound | Extension::Subtraction) | None => {
                    "it fills a hole in the block"
                }
            };
            ("tail_mod_cons", "tail modulo cons", reason.into())
        }
        Role::TailModArith => {
            let reason = match extension {
                Some(Extension::Pointer) => {
                    "it takes an accumulator, if the function that it reaches is marked"
                }
                _ => "it takes an accumulator",
            };
            ("tail_mod_arith", "tail modulo arithmetic", reason.into())
        }
        Role::KeepsFrame(obstacle) => ("frame", "keeps a frame", obstacle.reason().into()),
        Role::NoCandidate(_) => (
            "frame",
            "keeps a frame",
            "it was never a candidate, since its function is not marked".into(),
        ),
        Role::BrokenTail(obstacle) => {
            ("frame", "keeps a frame once transformed", obstacle.reason().into())
        }
        Role::Inlined => ("inlined", "inlined", "the callee's body stands in its place".into()),
    }
}
