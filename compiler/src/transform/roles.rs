//! What becomes of each call and why. The warnings about calls, `vm explain` and the cure in an
//! overflow's message all come from here, so they cannot disagree.

use std::collections::HashSet;

use datalang_bytecode::internal::Obstacle;

use super::choice::Frames;
use super::plan::Plan;
use crate::core::*;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Tail,
    TailModCons,
    TailModArith,
    /// A tail call in the direct variant, which keeps a frame in the transformed one.
    BrokenTail(Obstacle),
    KeepsFrame(Obstacle),
    /// Replaced by the callee's body, or by the instruction for a predefined function.
    Inlined,
}

#[derive(Clone, Copy, Debug)]
pub struct CallReport {
    pub role: Role,
    pub caller: FunctionId,
    pub span: Span,
}

impl Role {
    /// What to say of a call with this role, where the generated code keeps a frame for it.
    pub fn obstacle(self) -> Obstacle {
        match self {
            Role::Tail | Role::Inlined => Obstacle::Inlined,
            Role::TailModCons => Obstacle::EntersVariant,
            Role::TailModArith => Obstacle::Mixed,
            Role::BrokenTail(obstacle) | Role::KeepsFrame(obstacle) => obstacle,
        }
    }
}

/// What stands between a term and its function's result.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Tail,
    Under(Frames),
    Blocked(Obstacle),
}

struct Classifier<'r, 'a> {
    functions: &'r [Function<'a>],
    variables: &'r [VariableName<'a>],
    plans: [&'r Plan<'a>; 2],
    not_inlined: &'r HashSet<CallId>,
    diagnostics: &'r mut Vec<Diagnostic>,
}

/// `functions` are the program's as they were before the plans were applied. The calls that were
/// `not_inlined` for lack of budget are no fault of the program's, and get no warning.
pub fn classify<'a>(
    functions: &[Function<'a>],
    program: &Program<'a>,
    plans: [&Plan<'a>; 2],
    not_inlined: &HashSet<CallId>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<CallReport> {
    let gone = CallReport { role: Role::Inlined, caller: FunctionId(0), span: Span::default() };
    let mut reports = vec![gone; program.call_count as usize];
    let mut classifier =
        Classifier { functions, variables: &program.variables, plans, not_inlined, diagnostics };
    let handled = lifted_bodies(functions);
    for (caller, function) in (0..).map(FunctionId).zip(functions) {
        let start = match function.origin {
            Origin::PartOf(_) if handled.contains(&caller) => Position::Blocked(Obstacle::Handler),
            _ => Position::Tail,
        };
        let mut pending = vec![(function.body, start)];
        while let Some((expr, position)) = pending.pop() {
            if let Kind::Call(call) = expr.kind {
                let position =
                    if call.catches { Position::Blocked(Obstacle::Handler) } else { position };
                let report = CallReport {
                    role: classifier.role(caller, &call, position),
                    caller,
                    span: expr.span,
                };
                classifier.warn(&call, position, report);
                reports[call.id.index()] = report;
            }
            pending.extend(classifier.children(expr, position));
        }
    }
    reports
}

/// The parts that stand for the body of a `try`. To the user, their calls are under its handler.
fn lifted_bodies(functions: &[Function]) -> HashSet<FunctionId> {
    if !functions.iter().any(|function| matches!(function.origin, Origin::PartOf(_))) {
        return HashSet::new();
    }
    let exprs = functions.iter().flat_map(|function| function.body.descendants());
    let caught = |expr: &Expr| match expr.kind {
        Kind::Call(call) if call.catches => call.known_callee(),
        _ => None,
    };
    exprs.filter_map(caught).collect()
}

impl<'a> Classifier<'_, 'a> {
    fn children(&self, expr: &'a Expr<'a>, position: Position) -> Vec<(&'a Expr<'a>, Position)> {
        use Position::Blocked;
        let all = |position| expr.children().into_iter().map(|child| (child, position)).collect();
        if let Some(frames) = Frames::of(expr) {
            let inside = match position {
                Position::Under(outer) if outer != frames => Blocked(Obstacle::Mixed),
                Position::Tail | Position::Under(_) => Position::Under(frames),
                Blocked(_) => position,
            };
            let Some(hole) = self.plans.iter().find_map(|plan| plan.hole_of(expr)) else {
                return all(inside);
            };
            let mut children: Vec<_> = all(Blocked(Obstacle::Sibling));
            children[hole].1 = inside;
            return children;
        }
        let inspected = Blocked(Obstacle::Inspected);
        match expr.kind {
            Kind::Let(Pattern::Any, value, body) => {
                vec![(value, Blocked(Obstacle::Sequenced)), (body, position)]
            }
            // A front end names an operand that it has to look at twice.
            Kind::Let(Pattern::Variable(name), value, body)
                if self.variables[name.index()].generated =>
            {
                vec![(value, Blocked(Obstacle::Argument)), (body, position)]
            }
            Kind::Let(_, value, body) => vec![(value, Blocked(Obstacle::Bound)), (body, position)],
            Kind::If(condition, yes, no) => {
                vec![(condition, inspected), (yes, position), (no, position)]
            }
            Kind::Match(subject, cases) => {
                let tests = cases.iter().filter_map(|case| case.guard).chain([subject]);
                let bodies = cases.iter().map(|case| (case.body, position));
                tests.map(|test| (test, inspected)).chain(bodies).collect()
            }
            Kind::Call(_) => all(Blocked(Obstacle::Argument)),
            kind if kind.predefined_name().is_some() => all(Blocked(Obstacle::Argument)),
            Kind::Const(..)
            | Kind::Variable(_)
            | Kind::Block(..)
            | Kind::Load { .. }
            | Kind::Store { .. }
            | Kind::Unary(..)
            | Kind::Binary(..) => all(Blocked(Obstacle::Operand)),
        }
    }

    fn role(&self, caller: FunctionId, call: &Call, position: Position) -> Role {
        if position == Position::Blocked(Obstacle::Handler) {
            return Role::KeepsFrame(Obstacle::Handler);
        }
        if let Some(plan) = self.plans.iter().find(|plan| plan.calls.get(&call.id) == Some(&true)) {
            return match plan.frames {
                Frames::Constructors => Role::TailModCons,
                Frames::Arithmetic => Role::TailModArith,
            };
        }
        let opted_out = call.request == Some(Request::NotTail);
        let frames = match position {
            Position::Blocked(Obstacle::Sibling) if call.known_callee().is_none() => {
                return Role::KeepsFrame(Obstacle::Indirect);
            }
            Position::Blocked(obstacle) => return Role::KeepsFrame(obstacle),
            Position::Under(frames) => frames,
            Position::Tail => {
                let breaks = |plan: &&Plan| {
                    plan.variants.contains_key(&caller) && !plan.calls.contains_key(&call.id)
                };
                return match (self.plans.iter().any(breaks), opted_out) {
                    (false, _) => Role::Tail,
                    (true, true) => Role::BrokenTail(Obstacle::OptedOut),
                    (true, false) => Role::BrokenTail(call.barrier.unwrap_or(Obstacle::Unmarked)),
                };
            }
        };
        let marked = |id: FunctionId| frames.mark(&self.functions[id.index()]).is_some();
        Role::KeepsFrame(match (call.known_callee(), frames) {
            _ if opted_out => Obstacle::OptedOut,
            (_, Frames::Constructors) if let Some(barrier) = call.barrier => barrier,
            (None, _) => Obstacle::Indirect,
            (Some(callee), _) if marked(caller) && marked(callee) => {
                if self.plans[0].enabled {
                    Obstacle::Sibling
                } else {
                    Obstacle::Disabled
                }
            }
            (Some(_), Frames::Constructors) => Obstacle::Constructor,
            (Some(_), Frames::Arithmetic) => Obstacle::Arithmetic,
        })
    }

    fn warn(&mut self, call: &Call, position: Position, report: CallReport) {
        let caller = &self.functions[report.caller.index()];
        let callee = call.known_callee().map(|id| &self.functions[id.index()]);
        let predefined = callee.is_some_and(|callee| callee.origin == Origin::Predefined);

        let leaves = |plan: &&Plan| {
            plan.enabled && plan.frames.mark(caller).is_some() && !plan.calls.contains_key(&call.id)
        };
        if position == Position::Tail
            && call.request != Some(Request::NotTail)
            && !predefined
            && !is_applied_tag(call)
            && !self.not_inlined.contains(&call.id)
            && let Some(plan) = self.plans.into_iter().find(leaves)
        {
            self.diagnostics.push(breaks_tailcall(plan.frames, caller, callee).at(report.span));
        }

        if let (Some(Request::Tail), false) = (call.request, call.inlined)
            && let Role::KeepsFrame(obstacle) | Role::BrokenTail(obstacle) = report.role
        {
            self.diagnostics.push(
                Diagnostic::warning(
                    "wrong-tailcall-expectation",
                    "this call is marked `[@tailcall]` but keeps a frame",
                )
                .at(report.span)
                .help(format!("it is no tail call because {}", obstacle.reason())),
            );
        }
    }
}

/// `Some x` is a mistake with advice of its own, and no call through a pointer.
fn is_applied_tag(call: &Call) -> bool {
    matches!(call.callee.spine().0.kind, Kind::Const(Constant::Tag(_), _))
}

fn breaks_tailcall(frames: Frames, caller: &Function, callee: Option<&Function>) -> Diagnostic {
    let style = match frames {
        Frames::Constructors => "destination",
        Frames::Arithmetic => "accumulator",
    };
    let message =
        format!("this stops being a tail call in the {style}-passing variant of `{}`", caller.name);
    let accept = "accept the frame by writing `[@tailcall false]` after the callee";
    Diagnostic::warning("tmc-breaks-tailcall", message).help(match callee {
        Some(callee) => {
            format!("mark `{}` with `{}` too, or {accept}", callee.name, frames.attribute())
        }
        None => format!("a function pointer has no such variant: call by name, or {accept}"),
    })
}
