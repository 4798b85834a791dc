//! Finds the function that the command line names, or says what there is.

use std::collections::HashSet;

use datalang_bytecode::internal::Function;
use datalang_compiler::Module;
use datalang_compiler::internal::{LIBRARY_FILE, closest, plain_spelling};

/// How many of a program's functions a message lists.
const MAX_OFFERED: usize = 8;

/// The name may be spelt in any way that source allows, with its `@` too.
pub fn find<'m>(module: &'m Module, typed: &str) -> Option<&'m str> {
    let named = |wanted: &str| module.function_names().find(|name| *name == wanted);
    named(typed).or_else(|| named(&as_in_source(typed)))
}

fn as_in_source(typed: &str) -> String {
    plain_spelling(typed.strip_prefix('@').unwrap_or(typed)).into()
}

/// What to try instead of a function that is not there, after this option.
pub fn hint(module: &Module, option: &str, typed: &str) -> String {
    let own = own_functions(module);
    let wanted = as_in_source(typed);
    // `main` is the default, and no misspelling of `fail` or `map`.
    let nearest = match wanted.as_str() {
        "main" => None,
        _ => closest(&wanted, own.iter().copied())
            .or_else(|| closest(&wanted, module.function_names())),
    };
    match (nearest, &own[..]) {
        (Some(name), _) => format!("did you mean `{option} {name}`?"),
        (None, []) => format!("define `{wanted} |-> fun () -> …`"),
        (None, [only]) => {
            format!("call its one function with `{option} {only}`, or define `{wanted}`")
        }
        (None, _) => {
            let mut offered: Vec<_> =
                own.iter().take(MAX_OFFERED).map(|name| format!("`{name}`")).collect();
            if own.len() > MAX_OFFERED {
                offered.push("…".into());
            }
            format!("name one of {} with `{option}`, or define `{wanted}`", offered.join(", "))
        }
    }
}

/// Those that the user wrote: not the library's, the predefined ones or the generated variants.
fn own_functions(module: &Module) -> Vec<&str> {
    let image = module.image();
    let names: HashSet<_> = module.function_names().collect();
    let is_variant = |name: &str| match name.trim_end_matches('\'').rsplit_once('_') {
        Some((original, "dps" | "aps")) => names.contains(original),
        _ => false,
    };
    let is_in_own_file = |function: &Function| {
        function.sites.first().is_some_and(|(_, site)| {
            image.files[image.lines[site.line.0 as usize].file as usize] != LIBRARY_FILE
        })
    };
    let own = image.functions.iter().filter(|function| is_in_own_file(function));
    own.map(|function| function.name.as_str()).filter(|name| !is_variant(name)).collect()
}
