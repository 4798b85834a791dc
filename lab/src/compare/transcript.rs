//! What a run shows of itself, and the first place where two runs differ in that.

use std::fmt::{self, Write};
use std::hash::{DefaultHasher, Hash, Hasher};

use datalang_vm::Value;
use datalang_vm::internal::Channel;

use super::SIDES;
use crate::table::aligned;
use crate::units::{bytes, count};

/// A text may be of any length, so only its start is kept, and a hash of all of it.
const KEPT_BYTES: usize = 16 << 20;
/// Of the fields that one value's text repeats, because their blocks are shared.
const MAX_REPEATS: u64 = 1_000_000;
/// What is quoted on each side of a difference.
const CONTEXT_BYTES: usize = 32;

#[derive(Default)]
pub struct Transcript {
    output: Text,
    errors: Text,
    /// The result, or the failure.
    ending: Text,
    /// Of the channel that each byte went to.
    interleaving: DefaultHasher,
    /// Whether only the start of some value's text is in it.
    pub is_partial: bool,
}

impl Transcript {
    pub fn write(&mut self, channel: Channel, bytes: &[u8]) {
        bytes.iter().for_each(|_| channel.hash(&mut self.interleaving));
        match channel {
            Channel::Output => self.output.add(bytes),
            Channel::Errors => self.errors.add(bytes),
        }
    }

    pub fn print(&mut self, value: Value) {
        self.is_partial |= value.write_within(&mut Printing(self), MAX_REPEATS).is_none();
        self.write(Channel::Output, b"\n");
    }

    /// `words` say how the run ended, and `value` with what.
    pub fn end(&mut self, words: &str, value: Option<Value>) {
        self.ending.add(words.as_bytes());
        if let Some(value) = value {
            self.is_partial |= value.write_within(&mut self.ending, MAX_REPEATS).is_none();
        }
    }

    /// `None` if the two agree. They are in the order of [`SIDES`].
    pub fn first_difference([a, b]: [&Transcript; 2]) -> Option<String> {
        let parts = [
            ("The output", [&a.output, &b.output], "\""),
            ("The error output", [&a.errors, &b.errors], "\""),
            ("The outcome", [&a.ending, &b.ending], ""),
        ];
        let differing =
            parts.into_iter().find(|(_, [a, b], _)| a.hasher.finish() != b.hasher.finish());
        match differing {
            Some((name, texts, quote)) => {
                Some(describe(name, texts.map(|text| &text.start[..]), quote))
            }
            None if a.interleaving.finish() == b.interleaving.finish() => None,
            None => {
                Some("The output and the error output differ only in how they take turns.".into())
            }
        }
    }
}

#[derive(Default)]
struct Text {
    start: Vec<u8>,
    hasher: DefaultHasher,
}

impl Text {
    fn add(&mut self, bytes: &[u8]) {
        // One at a time, so that it does not matter in which pieces they come.
        bytes.iter().for_each(|byte| self.hasher.write_u8(*byte));
        self.start.extend(bytes.iter().take(KEPT_BYTES - self.start.len()));
    }
}

impl Write for Text {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.add(text.as_bytes());
        Ok(())
    }
}

struct Printing<'t>(&'t mut Transcript);

impl Write for Printing<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.write(Channel::Output, text.as_bytes());
        Ok(())
    }
}

fn describe(name: &str, texts: [&[u8]; 2], quote: &str) -> String {
    let at = texts[0].iter().zip(texts[1]).take_while(|(a, b)| a == b).count();
    if at == KEPT_BYTES {
        return format!("{name} differs, but not in its first {}.", bytes(KEPT_BYTES as u64));
    }
    let shared = &texts[0][..at];
    let line_start =
        shared.iter().rposition(|byte| *byte == b'\n').map_or(0, |newline| newline + 1);
    let line = count(1 + shared.iter().filter(|byte| **byte == b'\n').count() as u64);
    let byte = count((1 + at - line_start) as u64);
    let place =
        if quote.is_empty() { format!("byte {byte}") } else { format!("line {line}, byte {byte}") };
    let row = |(side, text): (&str, &[u8])| {
        vec![format!("  {side}"), excerpt(&text[line_start..], at - line_start, quote)]
    };
    let rows: Vec<_> = SIDES.into_iter().zip(texts).map(row).collect();
    format!("{name} first differs at {place}:\n{}", aligned(&rows).trim_end())
}

/// Of the first line of a text, around a place in it.
fn excerpt(text: &[u8], at: usize, quote: &str) -> String {
    let Some(line) = text.split_inclusive(|byte| *byte == b'\n').next() else {
        return "nothing more".into();
    };
    let (start, end) = (at.saturating_sub(CONTEXT_BYTES), line.len().min(at + CONTEXT_BYTES));
    let shown = match quote {
        "" => String::from_utf8_lossy(&line[start..end]).into(),
        _ => line[start..end].escape_ascii().to_string(),
    };
    let dots = |is_cut| if is_cut { "…" } else { "" };
    format!("{}{quote}{shown}{quote}{}", dots(start > 0), dots(end < line.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn difference(runs: [&[(Channel, &[u8])]; 2]) -> Option<String> {
        let transcripts = runs.map(|writes| {
            let mut transcript = Transcript::default();
            writes.iter().for_each(|(channel, bytes)| transcript.write(*channel, bytes));
            transcript
        });
        Transcript::first_difference(transcripts.each_ref())
    }

    #[test]
    fn the_pieces_do_not_matter_and_the_turns_of_the_channels_do() {
        let [a, b] = [(Channel::Output, &b"a"[..]), (Channel::Errors, b"b")];
        assert_eq!(difference([&[a, a], &[(Channel::Output, b"aa")]]), None);
        assert!(difference([&[a, b], &[b, a]]).unwrap().contains("take turns"));
        assert!(difference([&[a, b], &[a]]).unwrap().ends_with("with TMC      nothing more"));
    }

    #[test]
    fn a_difference_beyond_what_is_kept_is_still_found() {
        let long = (Channel::Output, &vec![b'x'; KEPT_BYTES][..]);
        let found =
            difference([&[long, (Channel::Output, b"a")], &[long, (Channel::Output, b"b")]]);
        assert_eq!(found.unwrap(), "The output differs, but not in its first 16 MiB.");
    }
}
