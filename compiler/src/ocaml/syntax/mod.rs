//! From text to a syntax tree. `tree-sitter-ocaml` parses, and this reads its nodes.

mod constant;
mod expression;
mod function;
mod item;
mod object;
mod parse;
mod pattern;
mod reader;
mod tree;

use bumpalo::Bump;
use parse::{Grammar, parse};
use reader::Reader;
pub use tree::*;

use crate::diagnostic::Diagnostic;
use crate::source::{Registered, Span};

pub fn parse_implementation<'a>(
    arena: &'a Bump,
    file: &Registered<'a>,
) -> Result<&'a [Item<'a>], Diagnostic> {
    parse_items(arena, file, Grammar::Implementation)
}

pub fn parse_interface<'a>(
    arena: &'a Bump,
    file: &Registered<'a>,
) -> Result<&'a [Item<'a>], Diagnostic> {
    parse_items(arena, file, Grammar::Interface)
}

pub fn parse_expression<'a>(
    arena: &'a Bump,
    file: &Registered<'a>,
) -> Result<Expr<'a>, Diagnostic> {
    match parse_implementation(arena, file)? {
        [Item { kind: ItemKind::Expr(expr), .. }] => Ok(*expr),
        _ => {
            let whole = Span { start: file.start, end: file.start + file.text.len() as u32 };
            Err(Diagnostic::error("syntax", "expected one OCaml expression").at(whole))
        }
    }
}

fn parse_items<'a>(
    arena: &'a Bump,
    file: &Registered<'a>,
    grammar: Grammar,
) -> Result<&'a [Item<'a>], Diagnostic> {
    let tree = parse(file, grammar)?;
    Reader::new(arena, file).items(tree.root_node()).map_err(|error| *error)
}
