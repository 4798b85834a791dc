//! Spellings that the command line takes in one place and not in another. They are looked for only
//! in a word that has been refused.

use crate::exit::Failure;
use crate::numbers::parse_count;

/// The runs of letters, digits and `others` in a word, but for those in its strings.
fn tokens<'t>(word: &'t str, others: &'t str) -> impl Iterator<Item = &'t str> {
    let is_gap = |character: char| !character.is_alphanumeric() && !others.contains(character);
    word.split('"').step_by(2).flat_map(move |code| code.split(is_gap))
}

/// A count such as `1M` is an ARG, but no part of one. The compiler would take it for something else.
pub fn of_counts(word: &str, failure: Failure) -> Failure {
    let has_unit = |token: &&str| token.contains(char::is_alphabetic);
    let mut counts = tokens(word, "_.'").filter(has_unit);
    let Some((token, count)) = counts.find_map(|token| Some((token, parse_count(token).ok()?)))
    else {
        return failure;
    };
    let spelt_out = datalang_lab::units::count(count).replace(',', "_");
    let message =
        format!("error: cannot read `{word}`: `{token}` is a count only as a whole ARG\n");
    Failure { message, ..failure }.help(format!("write `{spelt_out}`"))
}

pub fn for_ocaml(word: &str, failure: Failure) -> Failure {
    let is_name = |name: &&str| name.starts_with(char::is_alphabetic);
    let pointer = tokens(word, "_.'@").find_map(|token| token.strip_prefix('@').filter(is_name));
    let failure = of_counts(word, failure);
    match pointer {
        Some(name) => failure.help(format!("OCaml names a function without `@`: write `{name}`")),
        None => failure,
    }
}
