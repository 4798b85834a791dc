//! Operators and punctuation that DataLang lacks.

use super::tokens::Cursor;
use super::{habit, missing};
use crate::diagnostic::Diagnostic;
use crate::hints::ocaml;
use crate::syntax::token::Token;

pub fn recognise(stuck: Cursor) -> Option<Diagnostic> {
    // The parser may have taken the first half of a symbol.
    of_two_tokens(stuck.at(-1)).or_else(|| of_two_tokens(stuck)).or_else(|| of_one_token(stuck))
}

fn of_two_tokens(first: Cursor) -> Option<Diagnostic> {
    let symbols = [";;", "|>", "==", "!=", ":=", "@@", "//"];
    let symbol = symbols.into_iter().find(|symbol| first.starts_symbol(symbol))?;
    let (left, right) = (left_operand(first), right_operand(first.at(1)));
    let (a, b) = (left.unwrap_or("a"), right.unwrap_or("b"));
    let help = match symbol {
        ";;" => "remove it: a definition ends where the next one starts".into(),
        "|>" => {
            let (x, f) = (left.unwrap_or("x"), right.unwrap_or("f").trim_start_matches('@'));
            format!("write `@{f} {x}`, or name each step: `let y = @{f} {x} in …`")
        }
        "==" => format!("write `{a} = {b}`, which on blocks is already OCaml's `==`"),
        "!=" => format!("write `{a} <> {b}`, which on blocks is already OCaml's `!=`"),
        ":=" => {
            let (r, v) = (left.unwrap_or("r"), right.unwrap_or("…"));
            format!("write `{r}.(1) <- {v}`, where `{r}` is a block such as `{{Ref, 0}}`")
        }
        "@@" => "write `f @@ g x` as `@f (@g x)`".into(),
        _ => "write a comment as `(* … *)`".into(),
    };
    missing(first.span().to(first.at(1).span()), &format!("`{symbol}`"), help)
}

fn of_one_token(stuck: Cursor) -> Option<Diagnostic> {
    let (before, span) = (stuck.at(-1), stuck.span());
    let follows_operand = before.is_word() || before.depth_change() < 0;
    match stuck.text() {
        "@" if follows_operand => {
            let help = ocaml::append(
                left_operand(stuck).unwrap_or("…"),
                right_operand(stuck).unwrap_or("…"),
            );
            missing(span, "operator `@`", help)
        }
        "@" if before.token() == Token::OpenBracket => {
            let help = "write it with one `@`, before the name: `[@tail_mod_cons] map |-> …`";
            habit(span, "this is no attribute of DataLang's", help)
        }
        "@" => habit(
            span,
            "expected a function's name right after `@`",
            "write `@name`, with a small letter and no space",
        ),
        ":" => missing(span, "type annotations", "leave the type out; a list cell is `x :: xs`"),
        "!" => missing(span, "operator `!`", ocaml::REFERENCES),
        "^" => missing(span, "operator `^`", ocaml::NO_STRINGS),
        "%" => missing(span, "operator `%`", "write `a mod b`"),
        "~" => missing(span, "labelled arguments", "pass a tuple: `@f (a, b)`"),
        "`" => missing(
            span,
            "polymorphic variants",
            "leave the backquote out: tags need no declaration",
        ),
        symbol @ ("+" | "*" | "/" | "mod" | "=" | "<" | ">")
            if before.token() == Token::OpenParen && stuck.at(1).token() == Token::CloseParen =>
        {
            let help = format!("define `op |-> fun (a, b) -> a {symbol} b`, and pass `@op`");
            habit(span, "an operator is not a value", help)
        }
        _ => None,
    }
}

/// An operand's text, if it is one token: quoting a part of it would give a wrong spelling.
fn left_operand<'a>(operator: Cursor<'_, 'a>) -> Option<&'a str> {
    use Token::*;
    let is_whole = matches!(
        operator.at(-2).token(),
        Arrow | In | If | Then | Else | Match | When | OpenParen | Comma | Semicolon | And | Or
    );
    let is_bound = operator.at(-2).token() == Equal && operator.at(-4).token() == Let;
    word(operator.at(-1)).filter(|_| is_whole || is_bound)
}

fn right_operand<'a>(operator: Cursor<'_, 'a>) -> Option<&'a str> {
    use Token::*;
    let is_whole = matches!(
        operator.at(2).token(),
        End | In | Then | Else | With | Bar | Arrow | CloseParen | Comma | Semicolon | And | Or
    );
    word(operator.at(1)).filter(|_| is_whole)
}

fn word<'a>(token: Cursor<'_, 'a>) -> Option<&'a str> {
    (token.is_word() && token.text().len() <= 40).then(|| token.text())
}
