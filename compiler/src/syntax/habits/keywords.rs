//! OCaml's keywords, which are ordinary names here.

use std::collections::HashSet;

use super::missing;
use super::tokens::Cursor;
use crate::diagnostic::Diagnostic;
use crate::hints::ocaml;
use crate::syntax::token::Token;

/// The first such word that is used as OCaml uses it, and is no variable of this definition.
pub fn recognise(stuck: Cursor) -> Option<Diagnostic> {
    let words: HashSet<_> = stuck.so_far().next()?.onward().map(Cursor::text).collect();
    let mut variables = HashSet::new();
    let mut in_parameter = false;
    for word in stuck.so_far() {
        match word.token() {
            Token::Fun => in_parameter = true,
            Token::Arrow | Token::Equal | Token::Dot => in_parameter = false,
            Token::Name if in_parameter || word.at(-1).token() == Token::Let => {
                variables.insert(word.text());
            }
            Token::Name if !variables.contains(word.text()) && is_keyword(word, stuck, &words) => {
                let what = format!("`{}`", word.text());
                return missing(word.span(), &what, ocaml::keyword(word.text())?);
            }
            _ => {}
        }
    }
    None
}

fn is_keyword(word: Cursor, stuck: Cursor, words: &HashSet<&str>) -> bool {
    let (before, after) = (word.at(-1).token(), word.at(1).token());
    match word.text() {
        "function" => {
            matches!(before, Token::MapsTo | Token::Rec)
                || after == Token::Bar
                || matches!(stuck.token(), Token::Arrow | Token::When)
        }
        "try" => stuck.token() == Token::With,
        "begin" => words.contains("end"),
        "for" | "while" => words.contains("do") && words.contains("done"),
        "exception" if matches!(before, Token::Bar | Token::With) => after == Token::Tag,
        "type" | "val" | "exception" | "open" | "module" => {
            word.starts_line() && after != Token::MapsTo
        }
        "and" => after == Token::Name && (word.starts_line() || words.contains("let")),
        _ => false,
    }
}
