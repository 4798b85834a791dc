//! Edits, in words.

use datalang_compiler::internal::Span;

use crate::edit::Change;
use crate::subject::Subject;
use crate::trial::Tried;

/// A longer list ends in a count.
const MAX_LISTED: usize = 6;

/// `a, b and c`
pub fn listed(mut items: Vec<String>) -> String {
    if items.len() > MAX_LISTED + 1 {
        let others = items.split_off(MAX_LISTED).len();
        items.push(format!("{others} more"));
    }
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// What the user has to do, as one imperative.
pub fn instructions(subject: &Subject, changes: &[Change]) -> String {
    let mut steps: Vec<((&str, String), Vec<String>)> = Vec::new();
    let mut add = |verb, object: String, rest| match steps
        .iter_mut()
        .find(|step| step.0 == (verb, String::clone(&rest)))
    {
        Some(step) => match step.1.iter_mut().find(|own| own.ends_with(&object)) {
            Some(same) => *same = format!("each {object}"),
            None => step.1.push(object),
        },
        None => steps.push(((verb, rest), vec![object])),
    };
    let (marks, others): (Vec<&Change>, Vec<_>) =
        changes.iter().partition(|own| matches!(own, Change::Mark(..)));
    for change in marks.into_iter().chain(others) {
        match *change {
            Change::Mark(id, attribute) => {
                add("mark", format!("`{}`", subject.name(id)), format!(" with `{attribute}`"))
            }
            Change::Annotate(call, attribute) => add(
                "give the callee of",
                subject.quote(call),
                format!(" the attribute `{attribute}`"),
            ),
            Change::Unannotate(call) => {
                add("take the attribute off", subject.quote(call), String::new())
            }
            Change::Substitute(call) => {
                add("write", subject.quote(call), " where the result is used".into())
            }
        }
    }
    let steps = steps
        .into_iter()
        .map(|((verb, rest), objects)| format!("{verb} {}{rest}", listed(objects)));
    steps.collect::<Vec<_>>().join(", and ")
}

pub fn change_of_order(subject: &Subject, tried: &Tried) -> Option<String> {
    let quoted = |span: &Span| subject.quote(*span);
    let operands = listed(tried.displaced.iter().map(quoted).collect());
    (!tried.displaced.is_empty()).then(|| {
        format!("that changes the order of any effects of {operands}: the recursive call then comes last")
    })
}
