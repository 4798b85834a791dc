//! Turns spans into the positions and lines that a module carries.

use std::collections::HashMap;

use datalang_bytecode::internal::{Line, LineId, Obstacle, Site};

use crate::source::{SourceMap, Span};

/// A longer line is generated code, and no help in a message.
const MAX_LINE_BYTES: usize = 240;

pub struct Lines<'a> {
    sources: &'a SourceMap,
    lines: Vec<Line>,
    ids: HashMap<(usize, u32), LineId>,
}

impl<'a> Lines<'a> {
    pub fn new(sources: &'a SourceMap) -> Self {
        Lines { sources, lines: Vec::new(), ids: HashMap::new() }
    }

    pub fn site(&mut self, span: Span, obstacle: Option<Obstacle>) -> Site {
        let place = self.sources.locate(span);
        let line = *self.ids.entry((place.file, place.line)).or_insert_with(|| {
            let text = if place.line_text.len() <= MAX_LINE_BYTES { place.line_text } else { "" };
            let text = printable(text.trim_end());
            self.lines.push(Line { file: place.file as u32, number: place.line, text });
            LineId(self.lines.len() as u32 - 1)
        });
        Site { line, column: place.column, width: place.width, obstacle }
    }

    pub fn finish(self) -> (Vec<String>, Vec<Line>) {
        let files = self.sources.files().iter().map(|file| printable(&file.portable_name));
        (files.collect(), self.lines)
    }
}

/// One space for each control character, tabs included, so that columns still hold.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
