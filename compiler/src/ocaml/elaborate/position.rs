//! The positions that a program can see.

use super::Elaborator;
use crate::ocaml::term::{TUPLE, Term, TermKind};
use crate::source::Span;

impl<'a> Elaborator<'_, 'a> {
    /// Raises an exception that holds a file, a line and a column.
    pub(super) fn raise_at(&mut self, span: Span, name: &'static str) -> &'a Term<'a> {
        let place = self.sources.locate(span);
        let file = self.sources.files()[place.file].portable_name.clone();
        let (line, column) = (place.line, span.start - self.sources.whole_lines(span).1);
        let fields = [
            self.string(span, file.as_bytes()),
            self.int(span, line.into()),
            self.int(span, column.into()),
        ];
        let position = self.term(span, TermKind::Block(TUPLE, self.slice(&fields)));
        self.raise(span, name, Some(position))
    }
}
