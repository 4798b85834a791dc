//! The kernel rejects what the search did not find: derivations that were changed, and right ones
//! that are offered for wrong programs.

use std::collections::BTreeSet;

use datalang_compiler::internal::{Bump, run_stages};
use datalang_compiler::{Options, Source};

use crate::code::{Constant, Side};
use crate::kernel::*;
use crate::search::Attempt;
use crate::{DEFAULT_BUDGET, Proof, prove};

/// A source, a target that refines it, and an edit that makes that target wrong.
struct Example {
    /// The rule that has to notice the edit.
    rule: &'static str,
    source: &'static str,
    target: &'static str,
    edit: (&'static str, &'static str),
}

const fn example(
    rule: &'static str,
    source: &'static str,
    target: &'static str,
    edit: (&'static str, &'static str),
) -> Example {
    Example { rule, source, target, edit }
}

/// One that is its own target.
const fn copy(
    rule: &'static str,
    text: &'static str,
    edit: (&'static str, &'static str),
) -> Example {
    example(rule, text, text, edit)
}

const DOWN: &str = "f |-> fun n -> n :: @f n";
const DOWN_BY_HAND: &str = "f |-> fun n -> let d = n :: ■ in @f_dps (d, 2, n); d
    f_dps |-> fun (d, i, n) -> let e = n :: ■ in d.(i) <- e; @f_dps (e, 2, n)";
const TWO: &str = "f |-> fun n -> let (a, b) = @f n in (n :: a, n :: b)";
const TWO_BY_HAND: &str =
    "f |-> fun n -> let a = n :: ■ in let b = n :: ■ in @f_dps ((a, b), a, 2, b, 2, n)
    f_dps |-> fun (r, d, i, e, j, n) ->
      let a = n :: ■ in d.(i) <- a; let b = n :: ■ in e.(j) <- b; @f_dps (r, a, 2, b, 2, n)";
const LONG: &str = "f |-> fun n -> 1 + (1 + (1 + (1 + (1 + (1 + (1 + (1 + (1 + (1 + @f n)))))))))";
const LONG_BY_HAND: &str = "f |-> fun n ->
      let acc = 1 in let acc = acc + 1 in let acc = acc + 1 in let acc = acc + 1 in
      let acc = acc + 1 in let acc = acc + 1 in let acc = acc + 1 in let acc = acc + 1 in
      let acc = acc + 1 in let acc = acc + 1 in @f_aps (acc, n)
    f_aps |-> fun (acc, n) -> @f_aps (if @is_int acc then acc + 10 else acc, n)";

const EXAMPLES: &[Example] = &[
    copy("RelPost", "f |-> fun (a, b) -> a", ("-> a", "-> b")),
    example("RelPost", "f |-> fun a -> a * 2 + 1", "f |-> fun a -> a + a + 1", ("a + 1", "a - 1")),
    example("RelPost", DOWN, DOWN_BY_HAND, ("d.(i) <- e", "d.(i) <- n")),
    copy("RelStuck", "f |-> fun a -> @fail a", ("@fail", "@is_int")),
    copy("RelBind", "f |-> fun a -> let b = {Box, a} in b", ("{Box, a}", "a")),
    copy("RelTgtPure", "f |-> fun a -> let b = 1 in a", ("let b", "let 2")),
    example(
        "RelTgtPure",
        "f |-> fun a -> a",
        "f |-> fun a -> @g a  g |-> fun a -> a",
        ("@g a", "a a"),
    ),
    copy("RelTgtBlockDet", "f |-> fun a -> {Box, a}", ("{Box, a}", "@print a")),
    example(
        "RelTgtLoad",
        "f |-> fun a -> a",
        "f |-> fun a -> let b = {Box, a} in b.(1)",
        ("b.(1)", "b.(2)"),
    ),
    example("RelTgtStore", DOWN, DOWN_BY_HAND, ("d.(i) <- e", "d.(2) <- e")),
    example("RelTgtStore", DOWN, DOWN_BY_HAND, ("d.(i) <- e", "n.(i) <- e")),
    copy("BijInsert", "f |-> fun a -> {Box, a}", ("Box", "Other")),
    copy("BijInsert", "f |-> fun a -> {Box, a}", ("a}", "a, a}")),
    example("BijInsert", DOWN, DOWN_BY_HAND, ("let e = n", "let e = d")),
    example(
        "BijInsert",
        "f |-> fun a -> ({Box, a}, {Box, a})",
        "f |-> fun a -> let b = {Box, ■} in b.(1) <- a; let c = {Box, ■} in c.(1) <- a; (b, c)",
        ("(b, c)", "(b, b)"),
    ),
    example(
        "RelTgtPeek",
        "f |-> fun a -> let b = a.(1) in (b, b)",
        "f |-> fun a -> let b = a.(1) in (b, a.(1))",
        ("(b, a.(1))", "(b, a.(2))"),
    ),
    example(
        "RelLoad",
        "f |-> fun a -> let b = a.(1) in (b, a.(1))",
        "f |-> fun a -> let b = a.(1) in (b, b)",
        ("a.(1)", "a.(2)"),
    ),
    copy("RelLoad", "f |-> fun a -> a.(1)", ("(1)", "(2)")),
    copy("RelStore", "f |-> fun (a, b) -> a.(1) <- b", ("<- b", "<- a")),
    copy("RelEffect", "f |-> fun a -> @print a", ("@print", "@write")),
    copy("RelEffect", "f |-> fun (a, b) -> @raise a", ("@raise a", "@raise b")),
    copy("RelProtocol", "f |-> fun a -> @g a  g |-> fun a -> a", ("@g a", "@f a")),
    copy("RelProtocol", "f |-> fun (k, a) -> k a", ("k a", "@catch (k, a)")),
    example("RelProtocol", DOWN, DOWN_BY_HAND, ("(e, 2, n)", "(e, 1, n)")),
    example("RelProtocol", DOWN, DOWN_BY_HAND, ("(e, 2, n)", "(d, i, n)")),
    example("RelProtocol", DOWN, DOWN_BY_HAND, ("(e, 2, n)", "(e, 2, e)")),
    example("RelProtocol", TWO, TWO_BY_HAND, ("(r, a, 2, b, 2, n)", "(r, a, 2, a, 2, n)")),
    copy("Cases", "f |-> fun a -> if a then 1 else 2", ("if a", "if true")),
    example("RelTgtTotal", LONG, LONG_BY_HAND, ("acc + 10", "acc / 0")),
    copy("RelTgtQuiet", "f |-> fun a -> (a.(1), a.(2))", ("a.(2)", "@print a")),
    copy("RelOperands", "f |-> fun a -> (@print 1, @print 2)", ("2)", "2, @print 3)")),
    example(
        "RelTgtBlock",
        "f |-> fun a -> a",
        "f |-> fun a -> let b = (1, 2) in (b.(1) <- 3, b.(2) <- 4); a",
        ("(b.(1) <- 3, b.(2) <- 4); a", "((), ()); b"),
    ),
    // This is right from left to right, but not in every order.
    example(
        "RelPost",
        "f |-> fun a -> a",
        "f |-> fun a -> let b = {Box, 0} in (b.(1) <- a, b.(1) <- a); b.(1)",
        ("(b.(1) <- a,", "(b.(1) <- 0,"),
    ),
    copy("RelMatch", "f |-> fun a -> match a with A -> 1 | _ -> 2", ("A", "B")),
    copy("RelMatch", "f |-> fun ((a, b) | {Two, _, a, b}) -> a", ("_, a, b", "_, b, a")),
    copy("RelMatch", "f |-> fun a -> match a with A -> 1 | B -> 2", ("| B -> 2", "")),
    copy("RelMatch", "f |-> fun a -> match a with b when b -> 1 | _ -> 2", (" when b", "")),
    example(
        "RelPost",
        "f |-> fun a -> let b = {Box, a} in b.(1) <- 2; b.(1)",
        "f |-> fun a -> 2",
        ("2", "a"),
    ),
    example(
        "RelPost",
        "[@inline] g |-> fun a -> a  f |-> fun a -> @g a",
        "g |-> fun a -> a  f |-> fun a -> a",
        ("f |-> fun a -> a", "f |-> fun a -> 1"),
    ),
];

/// Each has a kind of its own, whatever it is called.
fn kind(rule: &Rule) -> (usize, Option<Side>) {
    match *rule {
        Rule::Post => (0, None),
        Rule::Stuck => (1, None),
        Rule::Bind(_) => (2, None),
        Rule::BindAs(..) => (3, None),
        Rule::Pure(side) => (4, Some(side)),
        Rule::Unfold(side) => (5, Some(side)),
        Rule::SrcBlock(_) => (6, None),
        Rule::TgtBlock => (7, None),
        Rule::BlockDet(side) => (8, Some(side)),
        Rule::PrivateLoad(side) => (9, Some(side)),
        Rule::PrivateStore(side) => (10, Some(side)),
        Rule::BijInsert { .. } => (11, None),
        Rule::Load => (12, None),
        Rule::Store => (13, None),
        Rule::Protocol(None) => (14, None),
        Rule::Protocol(Some(_)) => (15, None),
        Rule::Cases(_) => (16, None),
        Rule::Total(side, _) => (17, Some(side)),
        Rule::TgtQuiet => (18, None),
        Rule::Operands(_) => (19, None),
        Rule::Match => (20, None),
        Rule::Effect => (21, None),
        Rule::PublicLoad(side) => (22, Some(side)),
    }
}

/// Seven of the 23 come for each side.
const KINDS: usize = 30;

fn proof(source: &str, target: &str) -> Proof {
    let arena = Bump::new();
    let [source, target] = [source, target].map(|text| {
        run_stages(&arena, &Source::from_bytes("f.dl", text), &Options::default()).unwrap()
    });
    prove(&source, Some(&target), DEFAULT_BUDGET).unwrap()
}

fn kernel<'p>(proof: &'p Proof, attempt: &Attempt) -> Kernel<'p> {
    Kernel::new(&proof.code, &proof.protocols, attempt.derivation.values.clone(), DEFAULT_BUDGET)
}

/// The rule of a derivation that does not apply to another program.
fn rejected_rule(attempt: &Attempt, wrong: &Proof) -> Option<String> {
    let Err(_) = kernel(wrong, attempt).check(attempt.claim, &attempt.derivation.rules) else {
        return None;
    };
    let mut kernel = kernel(wrong, attempt);
    let mut open = vec![kernel.goal(attempt.claim).unwrap()];
    let is_rejected = |rule: &&Rule| match kernel.apply(open.pop().unwrap(), rule) {
        Ok(premises) => {
            open.extend(premises.into_iter().rev());
            false
        }
        Err(_) => true,
    };
    attempt.derivation.rules.iter().find(is_rejected).map(Rule::name)
}

#[test]
fn each_rule_notices_a_program_that_breaks_its_side_condition() {
    let mut unnoticed = Vec::new();
    for Example { rule, source, target, edit: (old, new) } in EXAMPLES {
        let edited = target.replacen(old, new, 1);
        let (right, wrong) = (proof(source, target), proof(source, &edited));
        assert!(right.holds(), "{target}\n{right}");
        assert!(!wrong.holds(), "{edited}");
        let rejected: Vec<_> =
            right.attempts.iter().filter_map(|own| rejected_rule(own, &wrong)).collect();
        if !rejected.iter().any(|own| own == rule) {
            unnoticed.push(format!("{rule} passes, and {rejected:?} fail, in {edited}"));
        }
    }
    assert_eq!(unnoticed, [""; 0]);
}

/// The same rule, with something else filled in.
fn forgeries(rule: &Rule) -> Vec<Rule> {
    let other = |side| if side == Side::Source { Side::Target } else { Side::Source };
    let boast = |own: &Promise| Promise { result: Some(Sort::Bool), ..own.clone() };
    match rule.clone() {
        Rule::Bind(promise) => vec![Rule::Bind(boast(&promise).into())],
        Rule::BindAs(id, atoms) => vec![
            Rule::BindAs(id, [Atom::Constant(Constant::Int(0))].into()),
            Rule::BindAs(id, [].into()),
            Rule::BindAs(ProtocolId(id.0 + 1), atoms),
        ],
        Rule::Operands(pairs) => vec![
            Rule::Operands(pairs.iter().rev().cloned().collect()),
            Rule::Operands(pairs.iter().map(|(_, promise)| (0, promise.clone())).collect()),
            Rule::Operands(pairs.iter().map(|(index, promise)| (*index, boast(promise))).collect()),
            Rule::Operands(pairs[1..].into()),
        ],
        Rule::SrcBlock(index) => vec![Rule::SrcBlock(index + 1)],
        Rule::BijInsert { source, target } => vec![
            Rule::BijInsert { source: target, target: source },
            Rule::BijInsert { source, target: source },
            Rule::BijInsert { source, target: Symbol(target.0 + 100) },
        ],
        Rule::Protocol(None) => vec![Rule::Protocol(Some(ProtocolId(0))), Rule::Effect],
        Rule::Protocol(Some(id)) => {
            vec![Rule::Protocol(None), Rule::Protocol(Some(ProtocolId(id.0 + 1)))]
        }
        Rule::Cases(blocked) => {
            vec![*blocked, Rule::Cases(rule.clone().into()), Rule::Cases(Rule::Match.into())]
        }
        Rule::Total(side, operand) => {
            vec![Rule::Total(side, Some(operand.map_or(0, |own| own + 5)))]
        }
        Rule::Unfold(side) => vec![Rule::Unfold(other(side)), Rule::Pure(side)],
        Rule::PrivateLoad(side) => vec![Rule::PrivateStore(side), Rule::Load],
        Rule::PublicLoad(side) => {
            vec![Rule::PublicLoad(other(side)), Rule::PrivateLoad(side), Rule::Load]
        }
        Rule::PrivateStore(side) => vec![Rule::PrivateLoad(side), Rule::Store],
        Rule::BlockDet(side) => vec![Rule::Pure(side), Rule::Effect],
        Rule::TgtBlock | Rule::TgtQuiet => vec![Rule::Pure(Side::Target)],
        Rule::Load | Rule::Store | Rule::Effect | Rule::Match => {
            vec![Rule::Protocol(None), Rule::Post]
        }
        Rule::Pure(_) | Rule::Post => vec![Rule::Stuck],
        Rule::Stuck => vec![Rule::Post],
    }
}

#[test]
fn a_derivation_is_rejected_once_any_rule_is_dropped_repeated_or_forged() {
    let mut tampered = BTreeSet::new();
    let mut accepted = Vec::new();
    for Example { source, target, .. } in EXAMPLES {
        let proof = proof(source, target);
        for attempt in &proof.attempts {
            let rules = &attempt.derivation.rules;
            for (index, rule) in rules.iter().enumerate() {
                let forged = forgeries(rule).into_iter().map(|own| vec![own]);
                for instead in forged.chain([vec![], vec![rule.clone(); 2]]) {
                    let changed = [&rules[..index], &instead, &rules[index + 1..]].concat();
                    if kernel(&proof, attempt).check(attempt.claim, &changed).is_ok() {
                        accepted.push(format!("{instead:?} for {rule:?} in {target}"));
                    }
                }
                tampered.insert(format!("{:?}", kind(rule)));
            }
        }
    }
    assert_eq!(accepted, [""; 0]);
    assert_eq!(tampered.len(), KINDS, "{tampered:?}");
}

#[test]
fn a_protocol_may_not_lean_on_a_call_or_keep_an_argument_private() {
    let proof = proof(DOWN, DOWN_BY_HAND);
    let (protocol, claim) = (&proof.protocols[0], Claim::Variant(ProtocolId(0)));
    let is_admitted = |protocol: Protocol| {
        Kernel::new(&proof.code, &[protocol], Values::default(), 1000).goal(claim).is_ok()
    };
    assert!(is_admitted(protocol.clone()));
    let calling = proof.code.function(protocol.function).source.unwrap();
    assert!(!is_admitted(Protocol { meaning: calling, ..protocol.clone() }));
    assert!(!is_admitted(Protocol { opaque: protocol.parameter.variables(), ..protocol.clone() }));
    assert!(!is_admitted(Protocol { opaque: Vec::new(), ..protocol.clone() }));
    assert!(!is_admitted(Protocol {
        argument: protocol.parameter.clone(),
        opaque: Vec::new(),
        ..protocol.clone()
    }));
}
