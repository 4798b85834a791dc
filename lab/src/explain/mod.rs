//! `vm explain`: what each call does to the stack, and what each function can need.

mod bounds;
mod known;
mod text;

use std::collections::HashMap;
use std::path::Path;

use bounds::Verdict;
use datalang_bytecode::internal::Obstacle;
use datalang_compiler::internal::{
    Expr, FunctionId, Kind, Location, Origin, Role, SourceMap, Span, Stages,
};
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
        cure: Option<String>,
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

pub fn explain<'a>(stages: &'a Stages, folder: &'a Path) -> Explanation<'a> {
    let places = Places::new(&stages.module, folder);
    let functions = stages.core.function_ids().zip(bounds::verdicts(&stages.module));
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
                verdict: stack_use(verdict, places),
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
    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("the report is plain data") + "\n"
    }
}

fn stack_use(verdict: Verdict, places: Places) -> StackUse {
    match verdict {
        Verdict::Constant(bound_bytes) => StackUse::Constant { bound_bytes },
        Verdict::Depends(place) => {
            StackUse::Depends { through: places.name(place.function), at: places.position(place) }
        }
        Verdict::Unbounded(cycle) => {
            let own = cycle.iter().copied().filter(|place| places.is_shown(place.function));
            let cycle: Vec<_> =
                if own.clone().count() > 0 { own.collect() } else { cycle.to_vec() };
            let shown = || cycle.iter().copied().take(MAX_CYCLE);
            let obstacle = shown()
                .filter_map(|place| places.obstacle(place))
                .find(|own| *own != Obstacle::EntersVariant);
            let alike = || shown().filter(|place| places.obstacle(*place) == obstacle);
            StackUse::Unbounded {
                cycle: shown().map(|place| places.name(place.function)).collect(),
                cycle_length: cycle.len(),
                cure: obstacle.map(|obstacle| places.cure(obstacle, alike())),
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
                describe(stages.calls[call.id.index()].role),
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
fn describe(role: Role) -> (&'static str, &'static str, String) {
    match role {
        Role::Tail => ("tail", "tail", "its result is the function's".into()),
        Role::TailModCons => {
            ("tail_mod_cons", "tail modulo cons", "it fills a hole in the block".into())
        }
        Role::TailModArith => {
            ("tail_mod_arith", "tail modulo arithmetic", "it takes an accumulator".into())
        }
        Role::KeepsFrame(obstacle) => ("frame", "keeps a frame", obstacle.reason().into()),
        Role::BrokenTail(obstacle) => {
            ("frame", "keeps a frame once transformed", obstacle.reason().into())
        }
        Role::Inlined => ("inlined", "inlined", "the callee's body stands in its place".into()),
    }
}
