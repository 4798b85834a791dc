//! Functions that are defined in OCaml's way.

use super::tokens::Cursor;
use super::{habit, missing};
use crate::diagnostic::Diagnostic;
use crate::syntax::token::Token;

/// The most parameters that a message spells out.
const MAX_PARAMETERS: usize = 12;

pub fn recognise(stuck: Cursor) -> Option<Diagnostic> {
    let [earlier, before] = [stuck.at(-2), stuck.at(-1)];
    match (earlier.token(), before.token(), stuck.token()) {
        // The name and its `|->` that follow are the next definition.
        (_, _, Token::Let | Token::Rec) if stuck.onward().all(is_let_or_rec) => {
            let help = "leave out `let` and `rec`: every function may call itself and all others";
            habit(stuck.span(), "a definition starts with its name", help)
        }
        (_, _, Token::Let) if starts_definition(stuck) => top_level(stuck),
        (_, Token::Let, Token::Rec) => let_function(before),
        (_, Token::Let, _) if is_attribute(stuck) => let_function(before),
        (Token::Let, Token::Name, _) if stuck.starts_atom() => let_function(earlier),
        (_, Token::Name, _) if starts_definition(before) && is_followed_by_body(stuck) => habit(
            stuck.span(),
            "expected `|->` after the name",
            format!("write `{}`", spelling(before)?),
        ),
        (_, Token::MapsTo, _) if stuck.starts_atom() => {
            let name = earlier.text();
            let help =
                format!("write `{name:.40} |-> fun () -> …`, and use it as `@{name:.40} ()`");
            habit(stuck.span(), "expected `fun`: every definition is a function", help)
        }
        _ => curried_parameters(stuck),
    }
}

/// `f |-> fun x y ->`, with the parser stuck at `y`.
fn curried_parameters(stuck: Cursor) -> Option<Diagnostic> {
    let first = stuck.so_far().find(|token| token.token() == Token::Fun)?.at(1);
    let second = first.after_atom()?;
    if second.span() != stuck.span() || !stuck.starts_atom() || first.token() == Token::Tag {
        return None;
    }
    let tuple = parameters(first).0.join(", ");
    let help = format!("write `fun ({tuple}) -> …`, and pass a tuple");
    habit(stuck.span(), "a function takes one argument", help)
}

/// A `let` in the first column that no `in` closes.
pub fn unfinished_let(stuck: Cursor) -> Option<Diagnostic> {
    let start = stuck.so_far().rfind(|token| token.token() == Token::Let && token.starts_line())?;
    let count = |wanted| start.onward().filter(|token| token.token() == wanted).count();
    if stuck.token() == Token::End && count(Token::Let) > count(Token::In) {
        top_level(start)
    } else {
        None
    }
}

fn is_attribute(token: Cursor) -> bool {
    token.token().is_definition_attribute()
}

fn is_let_or_rec(token: Cursor) -> bool {
    matches!(token.token(), Token::Let | Token::Rec)
}

fn starts_definition(token: Cursor) -> bool {
    token.at(-1).so_far().all(is_attribute)
}

fn is_followed_by_body(first: Cursor) -> bool {
    matches!(parameters(first).1.token(), Token::Equal | Token::MapsTo | Token::Arrow)
}

fn let_function(start: Cursor) -> Option<Diagnostic> {
    if start.starts_line() && !start.onward().any(|token| token.token() == Token::In) {
        return top_level(start);
    }
    let help = format!(
        "define `{}` at the top level, with any variables that it uses as further parameters, \
         and call it with `@`",
        spelling(start.at(1))?
    );
    missing(start.span().to(start.at(1).span()), "local functions", help)
}

fn top_level(start: Cursor) -> Option<Diagnostic> {
    let spelling = spelling(start.at(1)).unwrap_or("name |-> fun (x, y) -> …".into());
    let help = format!(
        "write `{spelling}`: one argument, and `@` before a function's name where it is used"
    );
    habit(start.span(), "this looks like OCaml, not DataLang", help)
}

/// `rec map f = function` as `map |-> fun (f, x) -> match x with …`.
fn spelling(start: Cursor) -> Option<String> {
    let name = start.onward().find(|token| token.token() != Token::Rec && !is_attribute(*token))?;
    match name.token() {
        Token::Name => {}
        Token::Underscore => return Some("main |-> fun () -> …".into()),
        Token::OpenParen if name.at(1).token() == Token::CloseParen => {
            return Some("main |-> fun () -> …".into());
        }
        _ => return None,
    }
    let (mut names, end) = parameters(name.at(1));
    let mut body = "…";
    if end.at(1).token() == Token::Fun {
        names.extend(parameters(end.at(2)).0);
    } else if end.at(1).text() == "function" {
        names.push("arg".into());
        body = "match arg with …";
    }
    let parameter = match &names[..] {
        [only] => only.clone(),
        _ => format!("({})", names.join(", ")),
    };
    let attribute = if is_attribute(start) { format!("{} ", start.text()) } else { String::new() };
    Some(format!("{attribute}{:.40} |-> fun {parameter} -> {body}", name.text()))
}

/// The curried parameters from here on, without their types, and the token after them.
fn parameters<'p, 'a>(mut next: Cursor<'p, 'a>) -> (Vec<String>, Cursor<'p, 'a>) {
    let mut names = Vec::new();
    while next.starts_atom()
        && names.len() < MAX_PARAMETERS
        && let Some(after) = next.after_atom()
    {
        let has_type = next.token() == Token::OpenParen && next.at(2).text() == ":";
        names.push(if has_type { next.at(1).quoted(next.at(2)) } else { next.quoted(after) });
        next = after;
    }
    (names, next)
}
