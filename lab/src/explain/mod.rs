//! `vm explain`: what each call does to the stack, and what each function can need.

mod text;

use std::collections::HashMap;
use std::path::Path;

use datalang_compiler::internal::{
    Expr, Extension, FunctionId, Kind, Location, Origin, Role, SourceMap, Span, Stages, Verdict,
};
use datalang_cure::{Advice, Adviser};
use serde::Serialize;

use crate::places::Places;

/// How many functions of a cycle are named.
const MAX_CYCLE: usize = 20;

#[derive(Serialize)]
pub struct Explanation<'a> {
    pub functions: Vec<FunctionReport<'a>>,
    #[serde(skip)]
    sources: &'a SourceMap,
    #[serde(skip)]
    is_ocaml: bool,
}

#[derive(Serialize)]
pub struct FunctionReport<'a> {
    pub name: &'a str,
    pub file: &'a str,
    pub line: u32,
    #[serde(flatten)]
    pub verdict: StackUse<'a>,
    pub calls: Vec<CallReport<'a>>,
    #[serde(skip)]
    span: Span,
}

#[derive(Serialize)]
#[serde(tag = "verdict", rename_all = "lowercase")]
pub enum StackUse<'a> {
    Constant {
        bound_bytes: u64,
    },
    /// The function and position of an indirect call.
    Depends {
        through: &'a str,
        at: Option<String>,
    },
    Unbounded {
        cycle: Vec<&'a str>,
        cycle_length: usize,
        /// The advice's help, and its other lines.
        cure: String,
        notes: Vec<String>,
        /// Whether `vm fix` bounds this cycle.
        fixable: bool,
        #[serde(skip)]
        advice: Advice,
    },
}

#[derive(Serialize)]
pub struct CallReport<'a> {
    /// `None` for a call through a pointer.
    pub callee: Option<&'a str>,
    pub line: u32,
    pub column: u32,
    pub kind: &'static str,
    pub reason: String,
    #[serde(skip)]
    label: String,
    #[serde(skip)]
    span: Span,
}

pub fn explain<'a>(stages: &'a Stages, adviser: &Adviser, folder: &'a Path) -> Explanation<'a> {
    let places = Places::new(&stages.module, folder);
    let functions = stages.core.function_ids().zip(&adviser.bounds.verdicts);
    let is_ocaml = places.ocaml().is_some();
    let mut calls = calls_by_function(stages, places);
    let report = |(id, verdict)| {
        let function = stages.core.function(id);
        let calls = calls.remove(&id).unwrap_or_default();
        let is_idle_top_level =
            function.label.is_some_and(|label| label.parameters == 0) && calls.is_empty();
        let is_listed =
            function.origin == Origin::Source || function.origin == Origin::Library && !is_ocaml;
        (is_listed && !is_idle_top_level).then(|| {
            let place = stages.sources.locate(function.span);
            FunctionReport {
                name: places.name(id),
                file: place.path,
                line: place.line,
                verdict: stack_use(verdict, adviser, places),
                calls,
                span: if is_ocaml { function.span } else { function.span.to(function.body.span) },
            }
        })
    };
    let mut functions: Vec<_> = functions.filter_map(report).collect();
    if is_ocaml {
        // The top level is the first function, but it reads better after the definitions.
        functions.sort_by_key(|function| function.name.starts_with('('));
    }
    Explanation { functions, sources: &stages.sources, is_ocaml }
}

impl Explanation<'_> {
    /// The names of the functions that can grow the stack without bound.
    pub fn unbounded(&self) -> impl Iterator<Item = &str> {
        let is_unbounded =
            |own: &&FunctionReport| matches!(own.verdict, StackUse::Unbounded { .. });
        self.functions.iter().filter(is_unbounded).map(|function| function.name)
    }

    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("the report is plain data") + "\n"
    }
}

fn stack_use<'a>(verdict: &Verdict, adviser: &Adviser, places: Places<'a>) -> StackUse<'a> {
    match verdict {
        Verdict::Constant(bytes) => StackUse::Constant { bound_bytes: *bytes },
        Verdict::Depends(place) => {
            StackUse::Depends { through: places.name(place.function), at: places.position(*place) }
        }
        Verdict::Unbounded(recursion) => {
            let own = recursion.cycle.iter().filter(|place| places.is_shown(place.function));
            let cycle: Vec<_> = if own.clone().count() > 0 {
                own.collect()
            } else {
                recursion.cycle.iter().collect()
            };
            let advice = adviser.on(recursion);
            let notes = advice.lines().filter(|(_, is_help)| !is_help).map(|(text, _)| text.into());
            StackUse::Unbounded {
                cycle: cycle
                    .iter()
                    .take(MAX_CYCLE)
                    .map(|place| places.name(place.function))
                    .collect(),
                cycle_length: cycle.len(),
                cure: advice.help.clone(),
                notes: notes.collect(),
                fixable: advice.cured.is_some(),
                advice,
            }
        }
    }
}

/// The calls in a nameless piece count as those of the function that it is written in.
fn calls_by_function<'a>(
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
            (
                call.known_callee().map(|id| places.name(id)),
                describe(
                    stages.calls[call.id.index()].role,
                    stages.calls[call.id.index()].extension,
                ),
            )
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
        Role::BrokenTail(obstacle) => {
            ("frame", "keeps a frame once transformed", obstacle.reason().into())
        }
        Role::Inlined => ("inlined", "inlined", "the callee's body stands in its place".into()),
    }
}
