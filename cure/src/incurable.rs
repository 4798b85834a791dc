//! Why no edit bounds a cycle, what its depth grows with, and what is left to do.

use datalang_compiler::internal::*;

use crate::advice::Advice;
use crate::budget::OutOfBudget;
use crate::cycle::Cycle;
use crate::growth::growth;
use crate::propose::Proposer;
use crate::subject::{Subject, Written};
use crate::trial::Trial;
use crate::words::{change_of_order, instructions, listed};

const ROUNDS: &str = "the number of calls in a row";
const ACCUMULATOR: &str = "pass what is left to do in an accumulator, or raise `--stack-limit`";
const WORK_LIST: &str = "keep the waiting calls in a list of your own, or raise `--stack-limit`";

pub fn advice(proposer: Proposer, trial: &Trial) -> Result<Advice, OutOfBudget> {
    let Proposer { subject, cycle, .. } = proposer;
    let (own, foreign): (Vec<_>, Vec<_>) =
        cycle.functions.iter().partition(|id| subject.can_edit(**id));
    let library = listed(foreign.iter().map(|id| format!("`{}`", subject.name(*id))).collect());
    if own.is_empty() {
        let cause = format!("this is in {library}, and OCaml's own library keeps these frames too");
        let help = "if the input can be long, use another function, or raise `--stack-limit`";
        let growth = cycle.piling().find_map(|(written, _)| growth(subject, written));
        let remarks = Vec::from_iter(growth.map(|growth| format!("its depth grows with {growth}")));
        return Ok(Advice { cause: Some(cause), help: help.into(), remarks, cured: None });
    }
    if !foreign.is_empty() {
        let waits = cycle.piling().any(|(written, _)| !subject.can_edit(written.home));
        let which = if waits {
            "has to wait for the function that it is given"
        } else {
            "cannot be marked"
        };
        let why = format!("it passes through the library's {library}, which {which}");
        return Ok(no_edit(&why, "how deeply the calls of that function nest", WORK_LIST));
    }
    if let Some(calls) = cycle.fork(subject) {
        return forked(proposer, trial, calls);
    }
    let through_closure = cycle.piling().find(|(_, obstacle)| *obstacle == Obstacle::Indirect);
    if let Some((written, _)) = through_closure.filter(|_| !proposer.is_extended) {
        let why = format!(
            "{} calls a closure, and OCaml transforms only a call of a function by its name, with all its parameters",
            subject.quote(written.span)
        );
        return Ok(no_edit(&why, &growth_in_words(subject, written), ACCUMULATOR));
    }

    let causes = cycle
        .piling()
        .map(|(written, obstacle)| (written, obstacle, cause(subject, cycle, written, obstacle)));
    let Some((written, obstacle, cause)) = causes.min_by_key(|(.., cause)| cause.is_none()) else {
        return Ok(unwritten(subject, cycle));
    };
    let why = cause
        .or_else(|| late_operand(subject, cycle))
        .unwrap_or_else(|| unexplained(subject, cycle));
    let help = match obstacle {
        Obstacle::Handler => {
            "only a call from outside the handler can give up its frame; or raise `--stack-limit`"
        }
        _ => ACCUMULATOR,
    };
    let mut advice = no_edit(&why, &growth_in_words(subject, written), help);
    advice.remarks.extend(out_of_turn(proposer, trial)?);
    Ok(advice)
}

fn growth_in_words(subject: &Subject, call: Written) -> String {
    growth(subject, call).map_or(ROUNDS.into(), |growth| growth.to_string())
}

fn out_of_turn(proposer: Proposer, trial: &Trial) -> Result<Option<String>, OutOfBudget> {
    let mut tried = trial.first(proposer.out_of_turn(), |tried| tried.is_bounded)?;
    let mut option = "";
    if tried.is_none() && !proposer.is_extended {
        let proposals = Proposer { is_extended: true, ..proposer }.out_of_turn();
        tried =
            Trial { extended_tmc: true, ..*trial }.first(proposals, |tried| tried.is_bounded)?;
        option = ", and pass `--extended-tmc`";
    }
    Ok(tried.map(|tried| {
        let edits = instructions(proposer.subject, &tried.edits.changes);
        format!("it is bounded if you {edits}{option}; but that changes the program, since what came after the call then comes before it")
    }))
}

/// For a cycle in which none of the calls that are written keeps a frame.
fn unwritten(subject: &Subject, cycle: &Cycle) -> Advice {
    let printing = |id: &FunctionId| {
        let text = subject.text(subject.stages.transformed.function(*id).span);
        let directive = ["%a", "%t"].into_iter().find(|directive| text.contains(directive))?;
        let mut words = text.split(|character: char| !character.is_alphanumeric());
        let function = words.find(|word| word.ends_with("printf")).unwrap_or("fprintf");
        Some(format!(
            "the printer for `{directive}` is called by `{function}`, which has to wait for it"
        ))
    };
    match cycle.waiting_machinery.iter().find_map(printing) {
        Some(why) => no_edit(&why, "how deeply the printers nest", WORK_LIST),
        None if cycle.waiting_machinery.is_empty() => {
            no_edit("it goes from one kind of transformed loop into another", ROUNDS, ACCUMULATOR)
        }
        None => no_edit(
            "it recurs while a `lazy` value is forced, or while a function's result is awaited to take more arguments",
            ROUNDS,
            ACCUMULATOR,
        ),
    }
}

fn no_edit(why: &str, growth: &str, help: &str) -> Advice {
    Advice {
        cause: Some(format!("no attribute bounds this recursion: {why}")),
        help: help.into(),
        remarks: vec![format!("its depth grows with {growth}")],
        cured: None,
    }
}

fn forked(
    proposer: Proposer,
    trial: &Trial,
    [first, last]: [Written; 2],
) -> Result<Advice, OutOfBudget> {
    let Proposer { subject, cycle, .. } = proposer;
    let [one, other] = [first, last].map(|call| subject.quote(call.span));
    let why = format!("it calls both {one} and {other}, and only one call can come last");
    let growth = match [first, last].map(|call| growth(subject, call)) {
        [Some(one), Some(other)] if one == other => one.to_string(),
        [Some(one), Some(other)] => format!("{one} and {other}"),
        _ => "how deeply the calls nest".into(),
    };
    let mut advice = no_edit(&why, &growth, WORK_LIST);

    let is_free = |call: &Written| cycle.calls[&call.span].obstacle.is_none();
    if let Some(free) = [last, first].into_iter().find(is_free) {
        let waiting = if free.span == last.span { &one } else { &other };
        let free = subject.quote(free.span);
        advice.remarks.push(format!(
            "{free} takes no stack already, so only the nesting through {waiting} counts"
        ));
        return Ok(advice);
    }
    let proposals = proposer.favouring(last);
    if let Some(tried) =
        trial.first(proposals, |tried| tried.findings.transformed.contains(&last.span))?
    {
        let edits = instructions(subject, &tried.edits.changes);
        advice.remarks.push(format!(
            "to favour {other}, {edits}; only the nesting through {one} then counts, which is no gain on input that leans that way or zigzags"
        ));
        advice.remarks.extend(change_of_order(subject, &tried));
    }
    Ok(advice)
}

/// `None` if an attribute would deal with this call.
fn cause(subject: &Subject, cycle: &Cycle, written: Written, obstacle: Obstacle) -> Option<String> {
    use Obstacle::*;
    let (call, quote) = (subject.quote(written.span), |span| subject.quote(span));
    let hindrance = match obstacle {
        Bound | Inspected => cycle.hindrance(written),
        _ => None,
    };
    Some(match (hindrance, obstacle) {
        (_, Handler) => {
            "it recurs under an exception handler, which has to wait for the call".into()
        }
        // OCaml's call of a closure starts by reading it.
        (Some(Hindrance::Reads(span)), _) if subject.written_at(span).is_none() => {
            format!("{} comes after {call}, and may read the heap", quote(span))
        }
        (Some(Hindrance::Acts(span) | Hindrance::Reads(span)), _) => {
            format!("{} comes after {call}, and may have an effect", quote(span))
        }
        (Some(Hindrance::MayGetStuck(span)), _) => {
            format!("{} comes after {call}, and must not get stuck before it", quote(span))
        }
        (Some(Hindrance::Inspects(span)), _) => {
            format!("{} needs the result of {call}", quote(span))
        }
        (Some(Hindrance::UsedTwice(span)), _) => {
            format!("{} uses the result of {call} twice", quote(span))
        }
        (Some(Hindrance::Discards(span)), _) => {
            format!(
                "{} does not pass on the result of {call} in the form that it came in",
                quote(span)
            )
        }
        (Some(Hindrance::Cases), _) => format!("what happens next depends on the result of {call}"),
        (Some(Hindrance::TooLarge), _) => format!("too much code comes after {call}"),
        (
            None,
            Constructor | Arithmetic | Sibling | OptedOut | Unmarked | Disabled | Indirect
            | NoVariant,
        ) => return None,
        (None, Bound) if !subject.is_ocaml() => return None,
        (None, _) => format!("{call} keeps a frame because {}", obstacle.reason()),
    })
}

/// Under `-`, and through a pointer, a call never overtakes an operand.
fn late_operand<'a>(subject: &Subject<'a>, cycle: &Cycle<'a>) -> Option<String> {
    cycle.piling().find_map(|(written, _)| {
        let is_pointer = written.call.known_callee().is_none();
        let is_strict = |expr: &&Expr| match expr.kind {
            Kind::Binary(BinaryOp::Sub, ..) => true,
            _ => is_pointer && Frames::of(expr).is_some(),
        };
        let later = |frame: &Expr<'_>| {
            let mut operands = frame.children();
            if subject.stages.core.properties.order == Order::RightToLeft {
                operands.reverse();
            }
            let from_call = operands.into_iter().skip_while(|own| !own.span.contains(written.span));
            from_call.skip(1).find(|operand| !operand.is_atom()).map(|operand| operand.span)
        };
        let operand = cycle.operations_around(written).filter(is_strict).find_map(later)?;
        Some(format!(
            "{} comes after {}, and has to keep its turn",
            subject.quote(operand),
            subject.quote(written.span)
        ))
    })
}

/// Each call could be dealt with, but not all of them together.
fn unexplained(subject: &Subject, cycle: &Cycle) -> String {
    let find = |wanted| {
        cycle
            .piling()
            .find(|(_, obstacle)| *obstacle == wanted)
            .map(|(call, _)| subject.quote(call.span))
    };
    match (find(Obstacle::Constructor), find(Obstacle::Arithmetic)) {
        (Some(one), Some(other)) => format!(
            "{one} is under a constructor and {other} under arithmetic, and one loop cannot serve both"
        ),
        _ => "with any of the edits that were tried, it still keeps frames, or the program has a new warning".into(),
    }
}
