//! A derivation as a table: each row is a goal, and the rule that is applied to it.

use super::replay::{Open, Replay, builds_argument};
use super::text::shortened;
use crate::kernel::*;
use crate::proof::Proof;
use crate::search::Attempt;

const SOURCE_WIDTH: usize = 32;
const TARGET_WIDTH: usize = 44;
/// Deeper premises are not indented further.
const MAX_INDENT: usize = 12;

/// A label, and what each side has beside it. A heading has only the label.
type Row = (String, Option<[String; 2]>);

pub fn table(proof: &Proof, attempt: &Attempt) -> String {
    let mut replay = Replay::new(proof, attempt);
    let mut rows = vec![("  rule".into(), Some(["source".into(), "target".into()]))];
    let mut previous = None;
    for rule in &attempt.derivation.rules {
        let Some(mut open) = replay.open.pop() else { break };
        let is_repeated = previous == Some(rule) && matches!(rule, Rule::Pure(_) | Rule::Total(..));
        if !is_bookkeeping(&mut replay, &open, rule) && !is_repeated {
            add_step(&mut rows, &replay, &mut open, &rule.name());
            previous = Some(rule);
        }
        replay.apply(open, rule);
    }
    if let Some(mut open) = replay.open.pop() {
        add_step(&mut rows, &replay, &mut open, "(no rule)");
    }
    laid_out(&rows)
}

fn add_step(rows: &mut Vec<Row>, replay: &Replay, open: &mut Open, rule: &str) {
    let indent = " ".repeat(2 + open.depth.min(MAX_INDENT));
    rows.extend(open.heading.take().map(|heading| (format!("{}{heading}:", &indent[1..]), None)));
    let [source, target] = replay.terms(open);
    let terms = [shortened(&source, SOURCE_WIDTH), shortened(&target, TARGET_WIDTH)];
    rows.push((format!("{indent}{rule}"), Some(terms)));
    let owned = replay.ownership(open);
    if owned.iter().any(|own| !own.is_empty()) {
        rows.push((format!("{indent}  owning"), Some(owned)));
    }
}

fn laid_out(rows: &[Row]) -> String {
    let labels = rows.iter().filter(|(_, sides)| sides.is_some()).map(|(label, _)| label.len());
    let width = labels.max().unwrap_or(0);
    let line = |(label, sides): &Row| match sides {
        Some([source, target]) => {
            format!("{label:width$}  {source:SOURCE_WIDTH$} │ {target}").trim_end().to_owned()
                + "\n"
        }
        None => format!("{label}\n"),
    };
    rows.iter().map(line).collect()
}

/// The paper has no step for finding the next redex, and a call's tuple would only distract.
fn is_bookkeeping(replay: &mut Replay, open: &Open, rule: &Rule) -> bool {
    let code = &replay.proof.code;
    let has_no_choice = |thread: &Thread| match &thread.focus {
        Focus::Operation(own) => own.pending.size() == 1 || !own.operator.has_open_order(),
        _ => true,
    };
    match *rule {
        Rule::Pure(side) => match &open.goal.on(side).focus {
            Focus::Expression(_) => true,
            Focus::Operation(operation) => !operation.pending.is_empty(),
            // A context such as `acc + □` is written with a `let` that is not shown.
            Focus::Value(_) => match open.goal.on(side).frames.first() {
                Some(Frame::Cases(own)) if replay.is_context(own.expr) => {
                    code.bound_by(code.cases(own.expr)[0].pattern).is_some()
                }
                _ => false,
            },
        },
        Rule::SrcBlock(_) => has_no_choice(&open.goal.source),
        Rule::BlockDet(side) => builds_argument(open.goal.on(side)),
        Rule::BijInsert { source, .. } => {
            open.naming.tuples.contains(&replay.kernel.solver.values.of(Term::Location(source)))
        }
        _ => false,
    }
}
