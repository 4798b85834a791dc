//! The paper's three transformations and their extensions, from core to core.

mod arith;
mod choice;
mod choose;
mod destination;
mod facts;
mod frames;
mod graph;
mod hindrance;
mod inline;
mod order;
mod plan;
mod pointer;
mod prelude;
mod repack;
mod rest;
mod roles;
mod sink;
mod tmc;
mod variant;
mod warnings;

pub use choice::Extension;
use choose::Rules;
pub use facts::Hindrance;
pub use frames::Frames;
use graph::Graph;
pub use hindrance::hindrances;
use plan::Plan;
pub use pointer::Lookup;
use repack::Repacking;
use roles::Decisions;
pub use roles::{CallReport, Role};

use crate::core::{Attributes, Function, Notation, Order, Origin, Program, TmcRules};
use crate::diagnostic::Diagnostic;
use crate::options::Options;
use crate::source::Span;

pub struct Transformed<'a> {
    pub program: Program<'a>,
    /// What became of each call, indexed by its `CallId`.
    pub calls: Vec<CallReport>,
    pub lookups: Vec<Lookup>,
    /// The operands with effects that no longer run in their turn.
    pub displaced: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
    /// Those about `[@tail_mod_arith]` itself, for which OCaml has no rules of its own.
    pub of_arithmetic: Vec<Diagnostic>,
    pub advice: Vec<Diagnostic>,
}

pub fn transform<'a>(mut program: Program<'a>, options: &Options) -> Transformed<'a> {
    // Plain functions are inlined first, so that the calls in them can be transformed.
    let mut budget = inline::Budget::of(&program);
    inline::expand(&mut program, inline::Round::BeforeTransformation, &mut budget);
    let before = program.functions.clone();
    let properties = program.properties;

    let is_extended = match properties.tmc_rules {
        TmcRules::Paper => !options.paper_contexts_only,
        TmcRules::Ocamlc => options.extended_tmc,
    };
    let graph = &Graph::of(&program);
    let rules = |frames| Rules { frames, is_extended, graph };
    let cons = Plan::new(&mut program, rules(Frames::Constructors), options.tmc);
    let mut lookups = tmc::apply(&mut program, &cons, options.compression);
    let arith = Plan::new(&mut program, rules(Frames::Arithmetic), options.tmc);
    lookups.extend(arith::apply(&mut program, &arith));
    // Programs count on the library's `partition` to run in constant stack, even without TMC.
    let takes_part =
        |function: &Function| is_extended && (options.tmc || function.origin == Origin::Library);
    let repacking = Repacking::new(&program, graph, takes_part);
    repacking.apply(&mut program);

    let decided = Decisions {
        functions: &before,
        plans: [&cons, &arith],
        repacking: &repacking,
        inlining: &budget,
        is_extended,
    };
    let [mut diagnostics, of_arithmetic] =
        decided.plans.map(|plan| of_plan(properties.notation, decided, plan));
    let displaced = decided.plans.iter().flat_map(|plan| plan.displaced(properties)).collect();
    let calls = roles::classify(&program, decided, &mut diagnostics);
    inline::expand(&mut program, inline::Round::AfterTransformation, &mut budget);
    if properties.order == Order::RightToLeft {
        order::fix_right_to_left(&mut program);
    }

    for function in &mut program.functions {
        function.attributes = Attributes::default();
    }
    Transformed {
        program,
        calls,
        lookups,
        displaced,
        diagnostics,
        of_arithmetic,
        advice: Vec::from_iter(budget.advice),
    }
}

fn of_plan(notation: Notation, decided: Decisions, plan: &Plan) -> Vec<Diagnostic> {
    let repacks =
        |id| plan.frames == Frames::Constructors && decided.repacking.callers.contains(id);
    let idle = plan.members.iter().filter(|own| own.choice.claim.is_none() && !repacks(&own.id));
    let unused =
        idle.map(|own| warnings::unused_attribute(plan.frames, &decided.functions[own.id.index()]));
    unused
        .chain(plan.undecided.iter().map(|own| warnings::undecided(notation, plan.frames, *own)))
        .collect()
}
