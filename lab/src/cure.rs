//! What to do about a call that keeps a frame on every round of a recursion.

use datalang_bytecode::internal::Obstacle;

/// `functions` are those that make and receive the call.
pub fn cure(obstacle: Obstacle, functions: &[&str]) -> String {
    let mut names: Vec<_> = functions.iter().take(6).map(|name| format!("`{name}`")).collect();
    if functions.len() > names.len() {
        names.push(format!("{} more", functions.len() - names.len()));
    }
    let names = match names.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    };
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
        Obstacle::Handler => neither("move the call out from under the handler"),
        Obstacle::Mixed
        | Obstacle::Sequenced
        | Obstacle::Inspected
        | Obstacle::Argument
        | Obstacle::Operand
        | Obstacle::EntersVariant
        | Obstacle::Inlined => neither("use an accumulator, or raise `--stack-limit`"),
    }
}
