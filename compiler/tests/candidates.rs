//! OCaml's rules give the warnings, and the core's choice gives the code. They agree on the calls.

use std::collections::BTreeSet;

use datalang_compiler::internal::*;
use datalang_compiler::{Options, Source};
use fastrand::Rng;

/// Each `#` is another expression. Nothing is run, so types do not matter.
const FORMS: [&str; 22] = [
    "x :: #",
    "x :: #",
    "# :: #",
    "[#; x]",
    "Some #",
    "(#, x, #)",
    "Node (#, #)",
    "`Tag (x, #)",
    "{ left = #; right = # }",
    "{ x with right = # }",
    "[| # |]",
    "if x then # else #",
    "match # with [] -> # | y when # -> x | _ -> #",
    "let y = # in #",
    "let y = # in y",
    "#; #",
    "x && #",
    "1 + #",
    "try # with Exit -> #",
    "match # with y -> # | exception Exit -> #",
    "let local y = # in if x then local 1 else local 2",
    "fun y -> #",
];
const LEAVES: [&str; 10] = [
    "f x",
    "f x",
    "g x",
    "(f [@tailcall]) x",
    "(g [@tailcall false]) x",
    "plain x",
    "M.marked x",
    "x |> f",
    "x",
    "[]",
];

/// The calls of the program that are not random.
const ALWAYS_PICKED: usize = 3;

fn expression(rng: &mut Rng, depth: u32) -> String {
    let choices: &[&str] = if depth == 0 || rng.u8(..5) == 0 { &LEAVES } else { &FORMS };
    let mut pieces = rng.choice(choices).unwrap().split('#');
    let first = pieces.next().unwrap().to_owned();
    let text = pieces.fold(first, |text, piece| text + &expression(rng, depth - 1) + piece);
    format!("({text})")
}

/// A variant is made even if nothing calls it.
fn reached(program: &Program) -> BTreeSet<FunctionId> {
    let is_variant = |id: &FunctionId| matches!(program.function(*id).origin, Origin::VariantOf(_));
    let mut pending: Vec<_> = program.function_ids().filter(|id| !is_variant(id)).collect();
    let mut reached = BTreeSet::new();
    while let Some(id) = pending.pop() {
        for expr in program.function(id).body.descendants().filter(|_| !reached.contains(&id)) {
            if let Kind::Const(Constant::Function(callee), _) = expr.kind {
                pending.push(callee);
            }
        }
        reached.insert(id);
    }
    reached
}

#[test]
fn the_core_transforms_just_the_calls_that_ocaml_s_rules_pick() {
    let mut options = Options::default();
    options.entries = Entries::Unrun;
    let mut picked = 0;
    for seed in 0..1000 {
        let mut rng = Rng::with_seed(seed);
        let [f, g] = [3, 2].map(|depth| expression(&mut rng, depth));
        let text = format!(
            "type t = Node of t * t and r = {{ left : t; right : t }} let plain x = x
            module M = struct let[@tail_mod_cons] rec marked x = x :: marked x end
            let[@tail_mod_cons] rec f x = {f} and[@tail_mod_cons] g x = if x then {g} else x :: g x
            and[@tail_mod_cons] needs_variant x = x :: f x"
        );
        let arena = Bump::new();
        let stages = match run_stages(&arena, &Source::from_bytes("a.ml", &*text), &options) {
            Ok(stages) => stages,
            Err(errors)
                if errors.names().any(|name| {
                    name.starts_with("ambiguous") || name.starts_with("conflicting")
                }) =>
            {
                continue;
            }
            Err(errors) => panic!("{errors}"),
        };
        let program = &stages.transformed;
        let is_to_variant = |expr: &&Expr| match expr.kind {
            Kind::Call(call) => call.known_callee().is_some_and(|id| {
                let Origin::VariantOf(function) = program.function(id).origin else { return false };
                program.function(function).origin == Origin::Source
                    && !program.function(function).name.contains("local")
            }),
            _ => false,
        };
        let exprs =
            reached(program).into_iter().flat_map(|id| program.function(id).body.descendants());
        let by_core = BTreeSet::from_iter(exprs.filter(is_to_variant).map(|expr| expr.span));

        if let Some(span) = by_core.symmetric_difference(&stages.coverage.tmc_calls).next() {
            let who = if by_core.contains(span) { "the core" } else { "OCaml" };
            panic!("only {who} picks `{}` in\n{text}", stages.sources.text(*span));
        }
        picked += by_core.len() - ALWAYS_PICKED;
    }
    assert!(picked > 500, "only {picked} of the random calls were transformed");
}
