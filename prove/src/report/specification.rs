//! A claim in words.

use super::replay::Replay;
use super::text::shortened;
use crate::code::*;
use crate::kernel::*;
use crate::proof::Proof;
use crate::search::Attempt;

pub fn specification(proof: &Proof, attempt: &Attempt) -> String {
    let name = proof.name_on(Side::Target, attempt);
    let Claim::Variant(id) = attempt.claim else {
        return format!("@{name} v behaves as the source's @{name} v");
    };
    let (protocol, mut replay) = (&proof.protocols[id.0], Replay::new(proof, attempt));
    let (Some(mut open), Form::Match(_, call, _)) =
        (replay.open.pop(), proof.code.form(protocol.meaning))
    else {
        return format!("@{name} has a protocol that does not fit it");
    };
    let mut printer = replay.printer(&mut open);
    let call = printer.closure(&Closure::closed(*call));
    let meaning = printer.in_context(&Closure::closed(protocol.meaning), &call);

    let mut given = Vec::new();
    for cell in &protocol.destinations {
        let [block, index] = cell.map(|own| printer.closure(&Closure::closed(own)).0);
        given.push(format!("{block}.({index}) ↦ {}", if protocol.wants_holes { "■" } else { "_" }));
    }
    let integers = protocol.integers.iter().map(|own| proof.code.variable_name(*own));
    given.extend(integers.map(|own| format!("{own} is an integer")));
    let given =
        if given.is_empty() { String::new() } else { format!(", given {}", given.join(" ∗ ")) };
    let parameter = shortened(&written(&proof.code, &protocol.parameter), 80);
    format!("@{name} {parameter} behaves as {}{given}", meaning.0)
}

fn written(code: &Code, signature: &Signature) -> String {
    match signature {
        Signature::Variable(only) => code.variable_name(*only).into(),
        Signature::Tuple(parts) => {
            let parts: Vec<_> = parts.iter().map(|part| written(code, part)).collect();
            format!("({})", parts.join(", "))
        }
    }
}
