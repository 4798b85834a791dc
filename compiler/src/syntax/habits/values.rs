//! Data that is written in OCaml's way.

use super::tokens::Cursor;
use super::{habit, missing};
use crate::diagnostic::Diagnostic;
use crate::hints::ocaml;
use crate::syntax::token::Token;

pub fn recognise(stuck: Cursor) -> Option<Diagnostic> {
    use Token::*;
    let [earlier, before] = [stuck.at(-2), stuck.at(-1)];
    let both = before.span().to(stuck.span());
    match (earlier.token(), before.token(), stuck.token()) {
        (OpenBrace, Tag, CloseBrace) => {
            let help = format!("without fields, write the tag alone: `{:.40}`", before.text());
            habit(both, "a block has at least one field", help)
        }
        (opening, Tag, _) if opening != OpenBrace && stuck.starts_atom() => constructor(before),
        (Tag, Dot, Name) => qualified(earlier, stuck),
        (Int, Dot, _) => missing(before.span(), "floats", "compute with integers"),
        (_, Plus | Minus | Star | Slash, Dot) => missing(both, "floats", "compute with integers"),
        (_, OpenBrace, Name) | (_, Dot, Name) => {
            let help = "write a block, `{Point, x, y}`, and read its fields by number, `p.(1)`, or by a pattern";
            missing(stuck.span(), "records", help)
        }
        (_, OpenBracket, Bar | Or) => missing(
            both,
            "arrays",
            "write a block, `{Array, a, b}`, whose fields count from 1: `a.(1)`",
        ),
        (_, Semicolon, CloseBracket | CloseParen | End) => {
            habit(before.span(), "`;` stands only between two things", "remove it")
        }
        (_, Include, Tag | Name) => {
            habit(stuck.span(), "expected a path in double quotes", ocaml::keyword("open")?)
        }
        (_, Include, _) => None,
        (_, _, String) => missing(stuck.span(), "strings", instead_of_string(before, stuck)),
        (_, _, Invalid) if stuck.text() == "'" => missing(
            stuck.span(),
            "characters or type variables",
            "write a tag, such as `A`, or an integer",
        ),
        (_, _, Comma) if before.token() != Comma && before.depth_change() <= 0 => comma(stuck),
        _ => None,
    }
}

fn constructor(tag: Cursor) -> Option<Diagnostic> {
    let (block, after) = match tag.constructor_argument_end() {
        Some(after) => (tag.as_block(after), after),
        None => (format!("{{{:.40}, …}}", tag.text()), tag.at(2)),
    };
    let each =
        if tag.at(1).token() == Token::Underscore { ", with one `_` for each field" } else { "" };
    let span = tag.span().to(after.at(-1).span());
    habit(span, "a constructor and its fields stand in braces", format!("write `{block}`{each}"))
}

/// `List.map`
fn qualified(module: Cursor, name: Cursor) -> Option<Diagnostic> {
    let known = matches!(module.text(), "List" | "Stdlib" | "Printf" | "Format" | "Int");
    let help = ocaml::value(name.text()).filter(|_| known).unwrap_or_else(|| {
        format!("define `{0:.40} |-> fun …` yourself, and call it as `@{0:.40}`", name.text())
    });
    missing(module.span().to(name.span()), "modules", help)
}

fn instead_of_string(before: Cursor, string: Cursor) -> String {
    let function = match before.text() {
        "failwith" | "invalid_arg" | "@failwith" | "@fail" => "@fail",
        name if name.trim_start_matches('@').starts_with("print") => "@print",
        _ => return ocaml::NO_STRINGS.into(),
    };
    let words = string.text().split(|own: char| !own.is_ascii_alphabetic());
    let mut tag = Vec::from_iter(words.filter(|word| !word.is_empty()).take(4)).join("_");
    match tag.get_mut(..1) {
        Some(first) => first.make_ascii_uppercase(),
        None => tag = "Message".into(),
    }
    format!("use a tag: `{function} {tag:.40}`")
}

fn comma(stuck: Cursor) -> Option<Diagnostic> {
    let mut depth = 0;
    let opening = stuck.so_far().rev().find(|token| {
        depth += token.depth_change();
        depth > 0
    });
    if opening.is_some_and(|opening| opening.token() == Token::OpenBracket) {
        let help = "write `[a; b]` for two elements, and `[(a, b)]` for one pair";
        return habit(stuck.span(), "expected `;` or `]`, found `,`", help);
    }
    habit(stuck.span(), "a tuple needs its parentheses here", "write `(a, b)`")
}
