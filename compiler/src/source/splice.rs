//! Edits a file by positions in its text, and keeps every other byte: the encoding, the mark and
//! the line ends.

use std::collections::BTreeMap;

use super::decode::decode;
use super::encoding::Form;
use super::map::{SourceFile, Span};

/// A part of an edited file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Piece {
    Text(String),
    /// What the file has there.
    Copy(Span),
}

impl SourceFile {
    /// Its bytes, with each span replaced. The spans are in order, and do not overlap.
    pub fn spliced(&self, edits: &[(Span, &[Piece])]) -> Vec<u8> {
        let (form, _) = Form::of(&self.bytes);
        let pieces = edits.iter().flat_map(|edit| edit.1);
        let copied = pieces
            .filter_map(|piece| if let Piece::Copy(span) = piece { Some(*span) } else { None });
        let spans = edits.iter().map(|edit| edit.0).chain(copied);
        let (saved, line_end) = self.saved_at(spans.flat_map(|span| [span.start, span.end]));

        let (mut bytes, mut done) = (Vec::new(), 0);
        for (span, pieces) in edits {
            bytes.extend(&self.bytes[done..saved[&span.start]]);
            for piece in *pieces {
                match piece {
                    Piece::Text(text) => bytes.extend(form.encode(&text.replace('\n', line_end))),
                    Piece::Copy(from) => {
                        bytes.extend(&self.bytes[saved[&from.start]..saved[&from.end]])
                    }
                }
            }
            done = saved[&span.end];
        }
        [&bytes, &self.bytes[done..]].concat()
    }

    /// Where some positions of the text are in the bytes, and how the first line ends there.
    fn saved_at(&self, wanted: impl Iterator<Item = u32>) -> (BTreeMap<u32, usize>, &'static str) {
        let mut saved: BTreeMap<_, _> = wanted.map(|position| (position, 0)).collect();
        let (form, mut at) = Form::of(&self.bytes);
        let single_bytes = decode(&self.bytes).map(|own| own.original_bytes).unwrap_or_default();
        let mut first_end = None;
        // The last character stands for the end of the text.
        for (offset, character) in self.text.char_indices().chain([(self.text.len(), ' ')]) {
            saved.entry(self.start + offset as u32).and_modify(|found| *found = at);
            at += if character == '\n' {
                let is_next = |end: &&str| self.bytes[at..].starts_with(&form.encode(end));
                let end = ["\r\n", "\r"].into_iter().find(is_next).unwrap_or("\n");
                first_end.get_or_insert(end);
                end.len() * form.width('\n')
            } else if single_bytes.contains_key(&offset) {
                1
            } else {
                form.width(character)
            };
            at = at.min(self.bytes.len());
        }
        (saved, first_end.unwrap_or("\n"))
    }
}
