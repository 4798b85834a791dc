//! Lambda lifting: a function takes its free variables as further parameters, along with those of
//! the functions that it names. The top level's variables are not among them, but are global.

use std::collections::BTreeSet;

use super::reach::{Owner, Reach};
use crate::core::Variable;
use crate::diagnostic::Diagnostic;
use crate::limits::{MAX_FIELDS, MAX_PARAMETERS};
use crate::ocaml::program::Program;

/// A chain of local functions passes on a number of variables in the square of its length. The whole
/// program may pass this many, and so many more for each variable that it has.
const FREE_PASSED: usize = 1_000_000;
const PASSED_PER_VARIABLE: usize = 16;

/// For each function, in the order that they are passed.
pub fn captures(program: &Program, reach: &Reach) -> Result<Vec<Vec<Variable>>, Diagnostic> {
    let count = program.functions.len();
    let (mut users, mut pending) = (vec![Vec::new(); count], Vec::new());
    for user in reach.owners().filter(|owner| owner.0 < count) {
        let mentions = &reach.mentions[user.0];
        mentions
            .calls
            .iter()
            .chain(&mentions.closures)
            .for_each(|(used, _)| users[used.index()].push(user));
        pending.extend(mentions.variables.iter().map(|(variable, _)| (user, *variable)));
    }

    let mut captured = vec![BTreeSet::new(); count];
    let mut budget = FREE_PASSED + PASSED_PER_VARIABLE * program.variables.len();
    while let Some((Owner(function), variable)) = pending.pop() {
        let is_free = reach.binders[variable.index()] != Some(Owner(function))
            && reach.top_level_binder(variable).is_none();
        if !is_free || !captured[function].insert(variable.0) {
            continue;
        }
        let left = budget.checked_sub(users[function].len() + 1);
        budget = left
            .filter(|_| captured[function].len() <= MAX_FIELDS - MAX_PARAMETERS)
            .ok_or_else(|| {
                Diagnostic::error("limit", "the local functions here have too many free variables")
                    .at(program.functions[function].span)
                    .help("move some of them to the top level, or keep the variables in a record")
            })?;
        pending.extend(users[function].iter().map(|user| (*user, variable)));
    }
    Ok(captured
        .into_iter()
        .map(|variables| variables.into_iter().map(Variable).collect())
        .collect())
}
