//! Recognises OCaml in a definition that did not parse, and gives its DataLang spelling.
//!
//! The grammar knows nothing of this. It runs only after a syntax error, on the tokens around it,
//! so it cannot refuse a program that is right.

mod definitions;
mod keywords;
mod operators;
mod tokens;
mod values;

use std::ops::Range;

use tokens::Cursor;

use super::parser::Parser;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// A better error, or else the same one. `definition` are its tokens, and `stuck_at` the one that
/// the parser could not take.
pub fn explain(
    error: Diagnostic,
    parser: &Parser,
    definition: Range<usize>,
    stuck_at: usize,
) -> Diagnostic {
    if !error.is_syntax() {
        return error;
    }
    let stuck = Cursor::new(parser, definition, stuck_at);
    // A keyword is read as a variable, so it comes before the error that it causes.
    keywords::recognise(stuck)
        .or_else(|| definitions::recognise(stuck))
        .or_else(|| values::recognise(stuck))
        .or_else(|| operators::recognise(stuck))
        .or_else(|| definitions::unfinished_let(stuck))
        .unwrap_or(error)
}

pub fn explain_in_constant(error: Diagnostic, parser: &Parser) -> Diagnostic {
    if !error.is_syntax() {
        return error;
    }
    let stuck = Cursor::new(parser, 0..parser.lexemes.len() - 1, parser.position);
    values::recognise(stuck).unwrap_or(error)
}

fn habit(span: Span, message: impl Into<String>, help: impl Into<String>) -> Option<Diagnostic> {
    Some(Diagnostic::error("syntax", message).at(span).help(help))
}

fn missing(span: Span, what: &str, help: impl Into<String>) -> Option<Diagnostic> {
    habit(span, format!("DataLang has no {what}"), help)
}
