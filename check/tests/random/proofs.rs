//! `vm prove` on random programs: it proves nearly all of them, and none of their wrong mutants.

use std::cell::RefCell;
use std::collections::BTreeMap;

use datalang_check::{Claim, Verdict};
use datalang_compiler::Literal;
use datalang_compiler::internal::{Bump, Stages, print_program};
use datalang_prove::{DEFAULT_BUDGET, Proof, prove};
use datalang_vm::Engine;
use datalang_vm::internal::Launch;
use proptest::prelude::*;

use crate::mutation::{MUTATIONS, Mutation, mutant};
use crate::{BUDGET, compile, for_programs, setting, stressed};

fn proof(source: &Stages, against: Option<&Stages>) -> Proof {
    prove(source, against, DEFAULT_BUDGET).unwrap()
}

#[test]
fn nearly_all_programs_are_proved() {
    let (proved, unproved) = (RefCell::new(0), RefCell::new(Vec::new()));
    for_programs(setting("DATALANG_PROGRAMS", 1500), |text, compression| {
        let arena = Bump::new();
        let Some(stages) = compile(&arena, text, compression) else { return Ok(()) };
        let printed = compile(&arena, &print_program(&stages.transformed, false), true).unwrap();
        // The printed program has nothing of the compiler's but its names.
        match [None, Some(&printed)].map(|own| proof(&stages, own)).iter().find(|own| !own.holds())
        {
            None => *proved.borrow_mut() += 1,
            Some(failed) => unproved
                .borrow_mut()
                .push(format!("with compression {compression}, of\n{text}\n{failed}")),
        }
        Ok(())
    });
    let (proved, mut unproved) = (proved.into_inner(), unproved.into_inner());
    unproved.sort_by_key(String::len);
    for report in &unproved {
        println!("======== {report}");
    }
    println!("{proved} proved, {} not proved", unproved.len());
    assert!(proved >= 99 * unproved.len() && proved > 0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    /// By `vm check`.
    Refuted,
    /// It calls itself on its own argument, and outruns a budget that its source keeps to. No run
    /// can show more of a loop.
    Endless,
    Unrefuted,
}

fn fate(source: &Stages, mutant: &Stages, mutation: Mutation) -> Fate {
    let launch = Launch::new("main", Literal::unit());
    let mut config = stressed();
    (config.engine, config.verify_heap, config.nursery) = (Engine::Interpreter, false, 1 << 12);
    let verdict = |target: &Stages| {
        let Stages { transformed, module, .. } = target;
        let claim = Claim { source: &source.core, transformed, module, launch: &launch };
        claim.check(BUDGET / 4, &config).unwrap()
    };
    let source_ends = || matches!(verdict(source), Verdict::Holds { .. });
    match verdict(mutant) {
        Verdict::Mismatch { .. } => Fate::Refuted,
        Verdict::Inconclusive(_) if mutation == Mutation::Loop && source_ends() => Fate::Endless,
        Verdict::Inconclusive(_) | Verdict::Holds { .. } => Fate::Unrefuted,
    }
}

#[test]
fn no_refuted_mutant_is_proved() {
    let counts = RefCell::new(BTreeMap::<(Mutation, Fate), u64>::new());
    let harmless = RefCell::new(0);
    for_programs(setting("DATALANG_MUTATED", 300), |text, compression| {
        let arena = Bump::new();
        let Some(stages) = compile(&arena, text, compression) else { return Ok(()) };
        // A mutant of a program that is not proved would fail for nothing.
        if !proof(&stages, None).holds() {
            return Ok(());
        }
        let mut random = fastrand::Rng::with_seed(text.len() as u64);
        for mutation in MUTATIONS {
            let Some(changed) = mutant(&stages.transformed, mutation, &mut random) else {
                continue;
            };
            let target = compile(&arena, &changed, true).unwrap();
            let fate = fate(&stages, &target, mutation);
            let is_proved = || proof(&stages, Some(&target)).holds();
            if fate != Fate::Unrefuted {
                prop_assert!(!is_proved(), "{mutation:?} is proved:\n{changed}");
            } else if *harmless.borrow() < 20 {
                *harmless.borrow_mut() += u64::from(is_proved());
            }
            *counts.borrow_mut().entry((mutation, fate)).or_default() += 1;
        }
        Ok(())
    });
    let counts = counts.into_inner();
    let count = |mutation, fate| counts.get(&(mutation, fate)).copied().unwrap_or(0);
    for mutation in MUTATIONS {
        let [refuted, endless, others] =
            [Fate::Refuted, Fate::Endless, Fate::Unrefuted].map(|fate| count(mutation, fate));
        println!("{mutation:?}: {refuted} refuted, {endless} endless, {others} others");
        assert!(refuted + endless >= 5, "{mutation:?} has to be found out");
    }
    let refuted: u64 = MUTATIONS.iter().map(|own| count(*own, Fate::Refuted)).sum();
    println!("{refuted} mutants were refuted, and none of them proved");
    assert_eq!(harmless.into_inner(), 20, "a mutant must not fail just for being changed");
}
