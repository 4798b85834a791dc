//! The positions that a program can see.

use super::Elaborator;
use crate::ocaml::term::{TUPLE, Term, TermKind};
use crate::source::Span;

impl<'a> Elaborator<'_, 'a> {
    /// Raises an exception that holds a file, a line and a column.
    pub(super) fn raise_at(&mut self, span: Span, name: &'static str) -> &'a Term<'a> {
        let place = self.sources.locate(span);
        let source = &self.sources.files()[place.file];
        let (file, line) = match self.line_directives.range(source.start..=span.start).next_back() {
            Some((&end, directive)) => {
                let own_line = self.sources.locate(Span { start: end, end }).line;
                (
                    directive.file.to_owned(),
                    i64::from(directive.next_line) + i64::from(place.line - own_line) - 1,
                )
            }
            None => (source.portable_name.clone(), place.line.into()),
        };
        let column = span.start - self.sources.whole_lines(span).1;
        let fields = [
            self.string(span, file.as_bytes()),
            self.int(span, line),
            self.int(span, column.into()),
        ];
        let position = self.term(span, TermKind::Block(TUPLE, self.slice(&fields)));
        self.raise(span, name, Some(position))
    }
}
