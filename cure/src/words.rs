//! Edits, in words.

use datalang_compiler::internal::{FunctionId, Span};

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
    let name = |id: FunctionId| format!("`{}`", subject.name(id));
    let mut steps: Vec<Step> = Vec::new();
    let (marks, others): (Vec<&Change>, Vec<_>) =
        changes.iter().partition(|own| matches!(own, Change::Mark(..)));
    for change in marks.into_iter().chain(others) {
        let quote = |span| subject.quote(span);
        let (before, object, after): (String, _, String) = match *change {
            Change::Mark(id, attribute) => {
                ("mark ".into(), name(id), format!(" with `{attribute}`"))
            }
            Change::Unmark(id, attribute) => {
                (format!("take `{attribute}` off "), name(id), "".into())
            }
            Change::Annotate(call, attribute) => {
                (format!("put `{attribute}` on the callee of "), quote(call), "".into())
            }
            Change::Unannotate(call) => ("take the attribute off ".into(), quote(call), "".into()),
            Change::Substitute(call) => {
                ("write ".into(), quote(call), " where its result is used".into())
            }
            Change::Distribute(call) => (
                "put the `match` before ".into(),
                quote(call),
                ", with a copy of that in each case".into(),
            ),
            Change::Uncurry(inner, outer) => {
                ("move the parameters of ".into(), quote(inner), format!(" to {}", name(outer)))
            }
            Change::Hoist(test) => {
                ("bind ".into(), quote(test), " with `let` before the call".into())
            }
        };
        match steps.iter_mut().find(|step| step.before == before && step.after == after) {
            Some(step) => step.add(object),
            None => steps.push(Step { before, objects: vec![object], after }),
        }
    }
    let sentence = |Step { before, objects, after }| format!("{before}{}{after}", listed(objects));
    steps.into_iter().map(sentence).collect::<Vec<_>>().join(", and ")
}

/// One kind of change, and all that it is made to.
struct Step {
    before: String,
    objects: Vec<String>,
    after: String,
}

impl Step {
    fn add(&mut self, object: String) {
        match self.objects.iter_mut().take(MAX_LISTED).find(|own| own.ends_with(&object)) {
            Some(same) => *same = format!("each {object}"),
            None => self.objects.push(object),
        }
    }
}

pub fn change_of_order(subject: &Subject, tried: &Tried) -> Option<String> {
    let quoted = |span: &Span| subject.quote(*span);
    let operands = listed(tried.findings.displaced.iter().map(quoted).collect());
    (!tried.findings.displaced.is_empty()).then(|| {
        format!("that changes the order of any effects of {operands}: the recursive call then comes last")
    })
}
