//! Tries the likeliest protocols, and where a proof fails, the others that it depends on.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::code::*;
use crate::kernel::*;
use crate::protocols::Group;
use crate::search::{Attempt, Setting, search};

/// The protocols, and an attempt at every claim that they and the source's functions make.
pub fn settle(setting: &Setting, groups: &[Group]) -> (Vec<Protocol>, Vec<Attempt>) {
    let code = setting.code;
    let mut protocols: Vec<_> = groups.iter().flat_map(|own| own.candidates[0].clone()).collect();
    protocols.sort_by_key(|own| own.variant);
    let attempt = |protocols: &[Protocol], claim| search(&Setting { protocols, ..*setting }, claim);
    let claims = Claim::all(code, &protocols);
    let mut attempts: Vec<_> = claims.map(|claim| attempt(&protocols, claim)).collect();
    if failures(&attempts) == 0 {
        return (protocols, attempts);
    }

    let users = users(code, &protocols, &attempts);
    // One group's protocol may only be seen to be right once another's is.
    let rounds = groups.iter().chain(groups).map(|group| (group, false));
    // If a proof fails either way, the failure that got further is the one to report.
    let for_the_report =
        groups.iter().filter(|group| group.candidates.len() == 2).map(|group| (group, true));
    for (group, prefers_longer) in rounds.chain(for_the_report) {
        let members = group.candidates[0].iter().filter_map(|own| users.get(&own.variant));
        let affected: BTreeSet<usize> = members.flatten().copied().collect();
        for candidate in &group.candidates[1..] {
            let before = failures(affected.iter().map(|own| &attempts[*own]));
            if before == 0 {
                break;
            }
            let former = exchange(&mut protocols, candidate);
            let again = |index: &usize| attempt(&protocols, attempts[*index].claim);
            let retried: Vec<_> = affected.iter().map(again).collect();
            let is_longer = length(&retried) > length(affected.iter().map(|own| &attempts[*own]));
            let is_better = failures(&retried) < before
                || failures(&retried) == before && prefers_longer && is_longer;
            if !is_better {
                exchange(&mut protocols, &former);
                continue;
            }
            for (index, new) in affected.iter().zip(retried) {
                attempts[*index] = new;
            }
        }
    }
    (protocols, attempts)
}

fn failures<'r>(attempts: impl IntoIterator<Item = &'r Attempt>) -> usize {
    attempts.into_iter().filter(|own| own.stopped_by.is_some()).count()
}

fn length<'r>(attempts: impl IntoIterator<Item = &'r Attempt>) -> usize {
    attempts.into_iter().map(|own| own.derivation.rules.len()).sum()
}

/// Puts each protocol in the place of its variant's, and gives those back.
fn exchange(protocols: &mut [Protocol], new: &[Protocol]) -> Vec<Protocol> {
    let exchanged = |own: &Protocol| {
        let index = protocols.partition_point(|other| other.variant < own.variant);
        std::mem::replace(&mut protocols[index], own.clone())
    };
    new.iter().map(exchanged).collect()
}

/// For each of the target's own functions, the attempts that are about it or may call it.
fn users(
    code: &Code,
    protocols: &[Protocol],
    attempts: &[Attempt],
) -> HashMap<FunctionId, Vec<usize>> {
    let mut users: HashMap<_, Vec<_>> = HashMap::new();
    for (index, attempt) in attempts.iter().enumerate() {
        let first = attempt.claim.function(protocols, Side::Target);
        let (mut seen, mut pending) = (HashSet::from([first]), vec![first]);
        while let Some(definition) = pending.pop().and_then(|own| code.function(own).target) {
            for expr in code.descendants(definition) {
                let Form::Constant(Constant::Function(named), _) = *code.form(expr) else {
                    continue;
                };
                let is_helper = protocols.binary_search_by_key(&named, |own| own.variant).is_err();
                if !code.is_shared(named) && seen.insert(named) && is_helper {
                    pending.push(named);
                }
            }
        }
        for function in seen {
            users.entry(function).or_default().push(index);
        }
    }
    users
}
