//! What to do about a call that keeps a frame on every round of a recursion. `functions` are those
//! that make and receive the call.

use datalang_bytecode::internal::Obstacle;

const ACCUMULATOR: &str = "use an accumulator, or raise `--stack-limit`";
const OUT_OF_HANDLER: &str = "move the call out from under the handler";

fn listed(functions: &[&str]) -> String {
    let mut names: Vec<_> = functions.iter().take(6).map(|name| format!("`{name}`")).collect();
    if functions.len() > names.len() {
        names.push(format!("{} more", functions.len() - names.len()));
    }
    match names.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

pub fn for_datalang(obstacle: Obstacle, functions: &[&str]) -> String {
    let names = listed(functions);
    let neither = |advice| format!("neither attribute applies as it stands: {advice}");
    match obstacle {
        Obstacle::Constructor => format!("mark {names} with `[@tail_mod_cons]`"),
        Obstacle::Arithmetic => format!("mark {names} with `[@tail_mod_arith]`"),
        Obstacle::Disabled => "compile without `--no-tmc`".into(),
        Obstacle::OptedOut => {
            "remove `[@tailcall false]`, and mark the callee like the caller".into()
        }
        Obstacle::Unmarked => format!("give {names} the same attribute, and call by name"),
        Obstacle::Indirect => neither("only a call written with `@name` can be transformed"),
        Obstacle::Sibling => {
            "if this is the deep operand, put `[@tailcall]` on it, and on no other".into()
        }
        Obstacle::Bound => {
            neither("write the call where its result is used, or use an accumulator")
        }
        Obstacle::Handler => neither(OUT_OF_HANDLER),
        Obstacle::Mixed
        | Obstacle::Sequenced
        | Obstacle::Inspected
        | Obstacle::Argument
        | Obstacle::Operand
        | Obstacle::EntersVariant
        | Obstacle::Inlined
        | Obstacle::Order
        | Obstacle::NoVariant
        | Obstacle::OtherModule => neither(ACCUMULATOR),
    }
}

pub fn for_ocaml(obstacle: Obstacle, functions: &[&str]) -> String {
    let no_attribute = |advice| format!("`[@tail_mod_cons]` does not apply as it stands: {advice}");
    match obstacle {
        Obstacle::Constructor => {
            format!(
                "mark {} with `[@tail_mod_cons]`, right after `let` or `and`",
                listed(functions)
            )
        }
        Obstacle::Disabled | Obstacle::OptedOut | Obstacle::Unmarked => {
            for_datalang(obstacle, functions)
        }
        Obstacle::Sibling => {
            "if this is the deep argument, write it `(f [@tailcall]) x`, and no other that way"
                .into()
        }
        Obstacle::Indirect | Obstacle::OtherModule => no_attribute(
            "call a function of the same module by its own name, with all its arguments",
        ),
        Obstacle::Bound => {
            no_attribute("write the call where its result is used, or use an accumulator")
        }
        Obstacle::Handler => {
            format!("{OUT_OF_HANDLER}: in `match … with exception`, the cases are outside it")
        }
        Obstacle::Arithmetic
        | Obstacle::Mixed
        | Obstacle::Sequenced
        | Obstacle::Inspected
        | Obstacle::Argument
        | Obstacle::Operand
        | Obstacle::EntersVariant
        | Obstacle::Inlined
        | Obstacle::Order
        | Obstacle::NoVariant => no_attribute(ACCUMULATOR),
    }
}

pub fn for_library(functions: &[&str]) -> String {
    let names = listed(functions);
    format!(
        "this is in {names}, and OCaml's own library keeps these frames too: if the input can be long, use another function"
    )
}
