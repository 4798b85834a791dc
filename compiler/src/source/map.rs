//! All of a program's files, laid end to end so that a span is two numbers.

use std::collections::BTreeMap;
use std::path::PathBuf;

use datalang_bytecode::internal::{Image, Site};

use crate::library::LIBRARY_FILE;
use crate::limits::MAX_SOURCE_BYTES;

/// How much of a long line a message shows on each side of a position, in bytes.
const EXCERPT_REACH: usize = 300;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

#[derive(Debug, Default)]
pub struct SourceMap {
    files: Vec<SourceFile>,
    /// What to read in place of some files.
    pub(super) edited: Edited,
}

/// New contents for files, by their index in a [`SourceMap`].
pub type Edited = BTreeMap<usize, Vec<u8>>;

#[derive(Debug)]
pub struct SourceFile {
    /// As the user would type it.
    pub path: PathBuf,
    display_path: String,
    /// Relative to the first file's folder, so that bytecode does not depend on where that is.
    pub portable_name: String,
    pub text: String,
    /// The text as it was saved.
    pub bytes: Vec<u8>,
    pub start: u32,
    line_starts: Vec<u32>,
    /// Where the bytes are that do not start a character. With these, finding a column does not
    /// take a walk along its line, which a generated program can make megabytes long.
    continuations: Vec<u32>,
}

/// Where a span starts. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug)]
pub struct Location<'a> {
    pub file: usize,
    pub path: &'a str,
    pub line: u32,
    pub column: u32,
    /// The characters of this line that the span covers.
    pub width: u32,
    pub line_text: &'a str,
}

#[derive(Debug, thiserror::Error)]
#[error("the program's source is over the limit of {} MiB", MAX_SOURCE_BYTES >> 20)]
pub struct TooLarge;

impl SourceFile {
    /// Whether it is one of the libraries that are part of the compiler.
    pub fn is_built_in(&self) -> bool {
        self.portable_name == LIBRARY_FILE || self.portable_name.starts_with("<library>")
    }
}

impl SourceMap {
    pub(crate) fn reading(edited: Edited) -> Self {
        SourceMap { files: Vec::new(), edited }
    }

    pub(crate) fn add(
        &mut self,
        path: PathBuf,
        portable_name: String,
        text: String,
        bytes: Vec<u8>,
    ) -> Result<&SourceFile, TooLarge> {
        // A gap keeps the end of one file apart from the start of the next.
        let start = self.files.last().map_or(0, |file| file.start as usize + file.text.len() + 1);
        if start + text.len() > MAX_SOURCE_BYTES {
            return Err(TooLarge);
        }
        let positions = |wanted: fn(u8) -> bool| {
            (0..).zip(text.bytes()).filter(move |(_, byte)| wanted(*byte)).map(|(at, _)| at)
        };
        let line_starts = [0].into_iter().chain(positions(|byte| byte == b'\n').map(|at| at + 1));
        Ok(self.files.push_mut(SourceFile {
            display_path: path.display().to_string(),
            path,
            portable_name,
            start: start as u32,
            line_starts: line_starts.collect(),
            continuations: positions(|byte| byte & 0xc0 == 0x80).collect(),
            text,
            bytes,
        }))
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn locate(&self, span: Span) -> Location<'_> {
        let index = self.files.partition_point(|file| file.start <= span.start) - 1;
        let file = &self.files[index];
        let start = span.start - file.start;
        let line = file.line_starts.partition_point(|&line_start| line_start <= start);
        let line_start = file.line_starts[line - 1];
        let line_end = file.line_starts.get(line).map_or(file.text.len() as u32, |next| next - 1);
        let characters =
            |at: u32| at - file.continuations.partition_point(|&byte| byte < at) as u32;
        Location {
            file: index,
            path: &file.display_path,
            line: line as u32,
            column: characters(start) - characters(line_start) + 1,
            width: characters(line_end.min(span.end - file.start)) - characters(start),
            line_text: &file.text[line_start as usize..line_end as usize],
        }
    }

    /// What an instruction came from, as far as its first line holds it.
    pub fn span_of(&self, image: &Image, site: Site) -> Span {
        let line = &image.lines[site.line.0 as usize];
        let file = &self.files[line.file as usize];
        let line_start = file.line_starts[line.number as usize - 1];
        let line_text = &file.text[line_start as usize..];
        let byte = |column: u32| {
            let found = line_text.char_indices().nth(column as usize - 1);
            file.start + line_start + found.map_or(line_text.len(), |(at, _)| at) as u32
        };
        Span { start: byte(site.column), end: byte(site.column + site.width) }
    }

    /// The line where a span starts, or the part of it near the span, and where that text starts.
    pub fn excerpt(&self, span: Span) -> (&str, u32) {
        let Location { file, line, line_text, .. } = self.locate(span);
        let line_start = self.files[file].start + self.files[file].line_starts[line as usize - 1];
        let at = (span.start - line_start) as usize;
        let from = line_text.floor_char_boundary(at.saturating_sub(EXCERPT_REACH));
        let to = line_text.floor_char_boundary(at + EXCERPT_REACH);
        (&line_text[from..to], line_start + from as u32)
    }

    pub fn text(&self, span: Span) -> &str {
        let file = &self.files[self.locate(span).file];
        &file.text[(span.start - file.start) as usize..(span.end - file.start) as usize]
    }

    /// The lines that a span touches, and where they start.
    pub fn whole_lines(&self, span: Span) -> (&str, u32) {
        let (first, last) = (self.locate(span), self.locate(Span { start: span.end, ..span }));
        let file = &self.files[first.file];
        let [from, last_start] =
            [first, last].map(|place| file.line_starts[place.line as usize - 1]);
        (&file.text[from as usize..last_start as usize + last.line_text.len()], file.start + from)
    }
}
