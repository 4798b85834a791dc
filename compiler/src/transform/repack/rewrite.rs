//! The two styles of a function that repacks a result.
//!
//! In `let (a, b) = @f xs in if keep then … else …`, the source tests `keep` after the call, so one
//! that is no Boolean must not get the program stuck earlier. As with an accumulator, it rides
//! along in a parameter of its own, and is tested when the last call has given its fields.

use std::collections::BTreeMap;

use super::builder::Builder;
use super::{GroupId, Repacking, Site};
use crate::core::*;
use crate::limits::with_stack;
use crate::source::Span;
use crate::transform::destination::Destination;
use crate::transform::facts::{Need, Sort};
use crate::transform::frames::Frames;
use crate::transform::prelude::Prelude;
use crate::transform::rest::Rest;
use crate::transform::variant::{Namer, arguments, redirected};

/// What a variant is given, besides its function's own arguments.
#[derive(Clone)]
struct Passed<'a> {
    group: GroupId,
    result: &'a Expr<'a>,
    destinations: Vec<Destination<'a>>,
    /// For each of the group's doubts, a value of that sort, or else one that should have been.
    suspects: BTreeMap<Sort, &'a Expr<'a>>,
}

/// A site that is being rewritten.
struct Round<'r, 'a> {
    site: &'r Site<'a>,
    group: GroupId,
    call: Call<'a>,
    /// `None` in direct style.
    passed: Option<&'r Passed<'a>>,
}

struct Rewriter<'r, 'a> {
    program: &'r mut Program<'a>,
    plan: &'r Repacking<'a>,
}

impl<'a> Repacking<'a> {
    pub fn apply(&self, program: &mut Program<'a>) {
        if self.variants.is_empty() {
            return;
        }
        let mut namer = Namer::new(program, Frames::Constructors);
        let mut rewriter = Rewriter { program, plan: self };
        for (&id, &(_, group)) in &self.variants {
            let function = *rewriter.program.function(id);
            let (passed, extra) = rewriter.parameters(group);
            let body = rewriter.rewrite(function.body, Some(&passed));
            let variant =
                namer.variant(rewriter.program, id, [&extra, function.parameters()], body);
            rewriter.program.functions.push(variant);
        }
        for id in rewriter.program.function_ids().filter(|id| self.callers.contains(id)) {
            let body = rewriter.rewrite(rewriter.program.function(id).body, None);
            rewriter.program.functions[id.index()].body = body;
        }
    }
}

impl<'a> Rewriter<'_, 'a> {
    fn parameters(&mut self, id: GroupId) -> (Passed<'a>, Vec<Pattern<'a>>) {
        let group = &self.plan.groups[&id];
        let (first, result) = self.program.fresh(group.span, "result");
        let mut patterns = vec![first];
        let mut passed =
            Passed { group: id, result, destinations: Vec::new(), suspects: BTreeMap::new() };
        for _ in 0..group.packing.skeleton.field_count() {
            let (destination, parameters) = Destination::parameter(self.program, group.span);
            patterns.extend(parameters);
            passed.destinations.push(destination);
        }
        for (sort, span) in &group.doubts {
            let hint = if *sort == Sort::Int { "number" } else { "truth" };
            let (pattern, suspect) = self.program.fresh(*span, hint);
            patterns.push(pattern);
            passed.suspects.insert(*sort, suspect);
        }
        (passed, patterns)
    }

    fn rewrite(&mut self, expr: &'a Expr<'a>, passed: Option<&Passed<'a>>) -> &'a Expr<'a> {
        if let Some((site, group)) = self.plan.sites.get(&std::ptr::from_ref(expr))
            && passed.is_none_or(|passed| passed.group == *group)
        {
            let mut prelude = Prelude::default();
            let call = if site.is_plain {
                site.call
            } else {
                prelude.operands_of(self.program, site.call)
            };
            let body = self.rest(&Round { site, group: *group, call, passed }, &site.rest);
            return prelude.before(self.program, body);
        }
        match (expr.kind, passed) {
            (Kind::Let(..) | Kind::If(..) | Kind::Match(..), _) => {
                let rewrite = |branch| with_stack(|| self.rewrite(branch, passed));
                let branches: Vec<_> = expr.branches().into_iter().map(rewrite).collect();
                expr.with_branches(self.program.arena, &branches)
            }
            (_, None) => expr,
            (Kind::Call(call), Some(passed)) if self.plan.calls.contains_key(&call.id) => {
                self.call_variant((call, expr.span), passed)
            }
            (_, Some(passed)) => self.unpack(expr, passed),
        }
    }

    /// The end of the loop: fills the destinations from a value, or takes an exit.
    fn unpack(&mut self, value: &'a Expr<'a>, passed: &Passed<'a>) -> &'a Expr<'a> {
        let group = &self.plan.groups[&passed.group];
        if group.packing.passes_on(value) {
            return value;
        }
        if let Some(fields) = group.packing.skeleton.fields_of(value) {
            return self.fill(&fields, passed);
        }
        let mut fields = Vec::new();
        let pattern = group.packing.skeleton.pattern(self.program, group.span, &mut fields);
        let mut cases = vec![(pattern, self.fill(&fields, passed))];
        cases.extend(group.packing.other_cases(self.program, group.span));
        self.program.matching(group.span, value, cases)
    }

    fn fill(&mut self, fields: &[&'a Expr<'a>], passed: &Passed<'a>) -> &'a Expr<'a> {
        let mut prelude = Prelude::default();
        for index in self.program.properties.order.of_operands(fields.len()) {
            prelude.run(passed.destinations[index].store(self.program, fields[index]));
        }
        for (sort, suspect) in &passed.suspects {
            let op = if *sort == Sort::Int { UnaryOp::Neg } else { UnaryOp::Not };
            prelude.run(self.program.expr(suspect.span, Kind::Unary(op, suspect)));
        }
        prelude.before(self.program, passed.result)
    }

    fn rest(&mut self, round: &Round<'_, 'a>, rest: &Rest<'a>) -> &'a Expr<'a> {
        let mut body = if rest.branches.is_empty() {
            self.go_on(round, rest.expr, None)
        } else {
            let rewrite = |branch| with_stack(|| self.rest(round, branch));
            let branches: Vec<_> = rest.branches.iter().map(rewrite).collect();
            rest.expr.with_branches(self.program.arena, &branches)
        };
        for (index, need) in rest.needs.iter().enumerate().rev() {
            let is_same = |own: &Need| (own.variable, own.sort) == (need.variable, need.sort);
            if !rest.needs[..index].iter().any(is_same) {
                body = self.guarded(round, *need, body);
            }
        }
        body
    }

    /// If the need is not met, the fields no longer matter, and are passed on as they are.
    fn guarded(&mut self, round: &Round<'_, 'a>, need: Need, body: &'a Expr<'a>) -> &'a Expr<'a> {
        let (program, span) = (&*self.program, need.span);
        let suspect = program.expr(span, Kind::Variable(need.variable));
        let truth = |value| program.constant(span, Constant::Bool(value));
        let is = |value| program.expr(span, Kind::Binary(BinaryOp::Eq, suspect, truth(value)));
        let test = program.expr(
            span,
            match need.sort {
                Sort::Int => Kind::Unary(UnaryOp::IsInt, suspect),
                Sort::Bool => Kind::If(is(true), truth(true), is(false)),
            },
        );
        let field = |field: &Option<Variable>| {
            field.map_or(program.hole(span), |name| program.expr(span, Kind::Variable(name)))
        };
        let mut fields = round.site.fields.iter().map(field);
        let unchanged = round.site.packing.skeleton.filled(program, span, &mut fields);
        let doomed = self.go_on(round, unchanged, Some((need.sort, suspect)));
        self.program.expr(span, Kind::If(test, body, doomed))
    }

    /// Builds a site's result with holes for its variables, and makes the call that fills them.
    fn go_on(
        &mut self,
        round: &Round<'_, 'a>,
        packed: &'a Expr<'a>,
        suspect: Option<(Sort, &'a Expr<'a>)>,
    ) -> &'a Expr<'a> {
        let (site, span) = (round.site, round.site.call_span);
        let mut builder = Builder::new(self.program, &site.fields);
        let (result, mut suspects) = match round.passed {
            None => {
                let result = builder.build(packed, "result");
                let result = builder.prelude.atom(builder.program, "result", result);
                let innocent = |sort: &Sort| {
                    let value =
                        if *sort == Sort::Int { Constant::Int(0) } else { Constant::Bool(true) };
                    (*sort, builder.program.constant(span, value))
                };
                (result, self.plan.groups[&round.group].doubts.keys().map(innocent).collect())
            }
            Some(passed) => {
                let fields = site.packing.skeleton.fields_of(packed).unwrap_or_default();
                for (field, destination) in fields.into_iter().zip(&passed.destinations) {
                    builder.build_into(field, *destination);
                }
                (passed.result, passed.suspects.clone())
            }
        };
        suspects.extend(suspect);
        let destinations =
            site.fields.iter().map(|field| builder.destination(*field, span)).collect();
        let prelude = builder.prelude;
        let passed = Passed { group: round.group, result, destinations, suspects };
        let call = self.call_variant((round.call, span), &passed);
        prelude.before(self.program, call)
    }

    fn call_variant(
        &mut self,
        (call, span): (Call<'a>, Span),
        passed: &Passed<'a>,
    ) -> &'a Expr<'a> {
        let callee = call.known_callee().expect("only a call by name is planned");
        let (parameters, mut prelude) =
            (self.program.function(callee).parameters(), Prelude::default());
        let mut all = vec![passed.result];
        all.extend(passed.destinations.iter().flat_map(|own| [own.block, own.index]));
        all.extend(passed.suspects.values());
        all.extend(arguments(self.program, &mut prelude, &call, parameters, span));
        let variant = self.plan.variants[&callee].0;
        prelude.before(self.program, redirected(self.program, (call, span), variant, &all))
    }
}
