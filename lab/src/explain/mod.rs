//! `vm explain`: what each call does to the stack, and what each function can need.

mod bounds;
mod text;

use std::path::Path;

use bounds::Verdict;
use datalang_bytecode::internal::Obstacle;
use datalang_compiler::internal::{FunctionId, Kind, Origin, Role, SourceMap, Span, Stages};
use serde::Serialize;

use crate::cure::cure;
use crate::failure::Places;

/// How many functions of a cycle are named.
const MAX_CYCLE: usize = 20;

#[derive(Serialize)]
pub struct Explanation<'a> {
    pub functions: Vec<FunctionReport<'a>>,
    #[serde(skip)]
    sources: &'a SourceMap,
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
    let report = |(id, verdict)| {
        let function = stages.core.function(id);
        matches!(function.origin, Origin::Source | Origin::Library).then(|| {
            let place = stages.sources.locate(function.span);
            FunctionReport {
                name: function.name,
                file: place.path,
                line: place.line,
                verdict: stack_use(verdict, places),
                calls: calls(stages, id),
                span: function.span.to(function.body.span),
            }
        })
    };
    Explanation { functions: functions.filter_map(report).collect(), sources: &stages.sources }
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
            let shown = || cycle.iter().copied().take(MAX_CYCLE);
            let obstacle = shown()
                .filter_map(|place| places.obstacle(place))
                .find(|own| *own != Obstacle::EntersVariant);
            let alike = || shown().filter(|place| places.obstacle(*place) == obstacle);
            StackUse::Unbounded {
                cycle: shown().map(|place| places.name(place.function)).collect(),
                cycle_length: cycle.len(),
                cure: obstacle.map(|obstacle| cure(obstacle, &places.involved(alike()))),
            }
        }
    }
}

fn calls<'a>(stages: &'a Stages, function: FunctionId) -> Vec<CallReport<'a>> {
    let mut reports = Vec::new();
    for expr in stages.core.function(function).body.descendants() {
        let (callee, (kind, title, reason)) = match expr.kind {
            Kind::Call(call) => {
                let callee = call.known_callee().map(|id| stages.core.function(id).name);
                (callee, describe(stages.calls[call.id.index()].role))
            }
            kind if kind.predefined_name().is_some() => (
                kind.predefined_name(),
                ("predefined", "predefined", "it is one instruction, with no frame".into()),
            ),
            _ => continue,
        };
        let place = stages.sources.locate(expr.span);
        let label = format!("{title}: {reason}");
        reports.push(CallReport {
            callee,
            line: place.line,
            column: place.column,
            kind,
            reason,
            label,
            span: expr.span,
        });
    }
    reports.sort_by_key(|call| (call.span.start, call.span.end));
    reports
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
