//! A constant on its own, as given on the command line.

use bumpalo::Bump;
use datalang_bytecode::Literal;
use datalang_bytecode::internal::LiteralItem;

use super::habits;
use super::parser::{Parsed, Parser};
use super::token::Token;
use super::tree::{Atom, Expr, ExprKind};
use crate::diagnostic::Diagnostic;

pub fn parse_literal(arena: &Bump, text: &str, start: u32) -> Result<Literal, Diagnostic> {
    let mut parser = Parser::new(arena, arena.alloc_str(text), start);
    let expr =
        parser.whole_expression().map_err(|error| habits::explain_in_constant(*error, &parser))?;

    // Blocks first and fields right to left, which is the literal's own order backwards.
    let mut items = Vec::new();
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        match expr.kind {
            ExprKind::Atom(Atom::Unit(_)) => items.push(LiteralItem::Unit),
            ExprKind::Atom(Atom::Bool(value)) => items.push(LiteralItem::Bool(value)),
            ExprKind::Atom(Atom::Int(value)) => items.push(LiteralItem::Int(value)),
            ExprKind::Atom(Atom::Tag(name)) => items.push(LiteralItem::Tag(name.into())),
            ExprKind::Function(name) => items.push(LiteralItem::Function(name.into())),
            ExprKind::Block(tag, fields) => {
                items.push(LiteralItem::Block(tag.into(), fields.len()));
                pending.extend(fields);
            }
            ExprKind::List(elements) => {
                items.extend(elements.iter().map(|_| LiteralItem::Block("CONS".into(), 2)));
                items.push(LiteralItem::Unit);
                pending.extend(elements);
            }
            _ => return Err(not_constant(expr)),
        }
    }
    items.reverse();
    Literal::from_items(items).ok_or_else(|| not_constant(expr))
}

impl<'a> Parser<'a> {
    fn whole_expression(&mut self) -> Parsed<&'a Expr<'a>> {
        let expr = self.expression()?;
        self.expect(Token::End, "the end of the constant")?;
        Ok(expr)
    }
}

fn not_constant(expr: &Expr) -> Diagnostic {
    let help = match expr.kind {
        ExprKind::Variable(name) => {
            format!("a function is written `@{name}`, and a tag starts with a capital")
        }
        ExprKind::Call(Expr { kind: ExprKind::Atom(Atom::Tag(tag)), .. }, _) => {
            format!("a block is written `{{{tag}, …}}`")
        }
        _ => "write a constant such as `1000`, `-3`, `[1; 2]`, `{Leaf, true}` or `@succ`".into(),
    };
    Diagnostic::error("not-a-constant", "this is not a constant").at(expr.span).help(help)
}
