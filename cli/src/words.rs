//! The words of the command line, on their way through clap.
//!
//! No option starts with a digit, so `-3`, `-1_000` and `-1.bc` are values. Clap would take them
//! for options, so they go in behind a shield, which each value's parser takes off.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;
use clap::builder::{PathBufValueParser, StringValueParser, TypedValueParser};

use crate::exit::{Code, Failure};
use crate::numbers::{self, BadNumber};
use crate::terminal;

/// No real word holds this.
const SHIELD: char = '\0';

const TAKE_UNITS: [&str; 7] =
    ["--stack-limit", "--heap-limit", "--nursery", "--fuel", "--budget", "--max-events", "--sizes"];

pub fn parse<Cli: Parser>() -> Result<Cli, Failure> {
    let words: Vec<_> = std::env::args_os().collect();
    warn_of_split_values(&words);
    Cli::try_parse_from(words.into_iter().map(shielded)).map_err(|error| {
        let message = error.render().to_string();
        if !message.contains(SHIELD) {
            error.exit();
        }
        Failure { code: Code::Usage.into(), message: message.replace(SHIELD, "") }
    })
}

fn shielded(word: OsString) -> OsString {
    match (word.to_str(), word.as_encoded_bytes()) {
        (Some(text), [b'-', b'0'..=b'9', ..]) => format!("{SHIELD}{text}").into(),
        _ => word,
    }
}

fn unshielded(word: &str) -> &str {
    word.trim_start_matches(SHIELD)
}

pub fn text() -> impl TypedValueParser<Value = String> {
    StringValueParser::new().map(|word| unshielded(&word).into())
}

pub fn path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new()
        .map(|word| word.to_str().map(unshielded).map_or(word.clone(), PathBuf::from))
}

pub fn size(word: &str) -> Result<u64, BadNumber> {
    numbers::parse_size(unshielded(word))
}

pub fn count(word: &str) -> Result<u64, BadNumber> {
    numbers::parse_count(unshielded(word))
}

pub fn seconds(word: &str) -> Result<Duration, BadNumber> {
    numbers::parse_seconds(unshielded(word))
}

#[derive(Clone)]
pub struct Counts(pub Vec<u64>);

pub fn counts(word: &str) -> Result<Counts, BadNumber> {
    numbers::parse_counts(unshielded(word)).map(Counts)
}

/// In `--stack-limit 8 MB`, the unit is read as a FILE or an ARG. It could be one, so this only
/// warns, ahead of whatever goes wrong next.
fn warn_of_split_values(words: &[OsString]) {
    let words =
        words.iter().map(|word| word.to_str().unwrap_or("?")).take_while(|word| *word != "--");
    let words: Vec<_> = words.collect();
    for pair in words.array_windows() {
        if let ["--stats", format @ ("json" | "text")] = pair {
            terminal::warning(format!(
                "after a space, `{format}` is an argument of its own: write `--stats={format}`"
            ));
        }
    }
    let parts: Vec<_> = words.iter().flat_map(|word| word.splitn(2, '=')).collect();
    for &[option, number, unit] in parts.array_windows() {
        if TAKE_UNITS.contains(&option) && is_unit_of(number, unit) {
            terminal::warning(format!(
                "after a space, `{unit}` is an argument of its own and no unit: write `{option} {number}{unit}`"
            ));
        }
    }
}

fn is_unit_of(number: &str, unit: &str) -> bool {
    let is_bare = number.ends_with(|last: char| last.is_ascii_digit());
    is_bare && !unit.is_empty() && numbers::size_unit(unit).is_some()
}
