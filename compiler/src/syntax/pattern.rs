//! Patterns. From loosest to tightest: `as`, `|`, a bare `,`, `::`.

use super::parser::{Parsed, Parser};
use super::token::Token;
use super::tree::{Pattern, PatternKind};
use crate::source::Span;

impl<'a> Parser<'a> {
    /// At the top of a case, where a tuple needs no parentheses.
    pub fn case_pattern(&mut self) -> Parsed<Pattern<'a>> {
        self.pattern_with(true)
    }

    fn pattern(&mut self) -> Parsed<Pattern<'a>> {
        self.pattern_with(false)
    }

    fn pattern_node(&self, start: Span, kind: PatternKind<'a>) -> Pattern<'a> {
        Pattern { kind, span: self.since(start) }
    }

    fn pattern_with(&mut self, bare_tuple: bool) -> Parsed<Pattern<'a>> {
        let mut pattern = self.cons_pattern()?;
        loop {
            pattern = self.alternatives(pattern, bare_tuple)?;
            if !self.eat(Token::As) {
                return Ok(pattern);
            }
            let alias = PatternKind::Alias(self.arena.alloc(pattern), self.name("a variable")?);
            // As in OCaml, `p as x` can go on as the left operand of anything.
            pattern = self.cons_after(self.pattern_node(pattern.span, alias))?;
        }
    }

    fn alternatives(&mut self, first: Pattern<'a>, bare_tuple: bool) -> Parsed<Pattern<'a>> {
        let mut sides = vec![self.tuple_after(first, bare_tuple)?];
        while self.eat(Token::Bar) {
            let next = self.cons_pattern()?;
            sides.push(self.tuple_after(next, bare_tuple)?);
        }
        Ok(match sides[..] {
            [single] => single,
            _ => {
                self.pattern_node(first.span, PatternKind::Or(self.arena.alloc_slice_copy(&sides)))
            }
        })
    }

    fn tuple_after(&mut self, first: Pattern<'a>, bare_tuple: bool) -> Parsed<Pattern<'a>> {
        if !bare_tuple || self.peek() != Token::Comma {
            return Ok(first);
        }
        let fields = self.fields(first, Self::cons_pattern)?;
        Ok(self.pattern_node(first.span, PatternKind::Tuple(fields)))
    }

    fn cons_pattern(&mut self) -> Parsed<Pattern<'a>> {
        self.nested(|parser| {
            let head = parser.atomic_pattern()?;
            parser.cons_after(head)
        })
    }

    fn cons_after(&mut self, head: Pattern<'a>) -> Parsed<Pattern<'a>> {
        if !self.eat(Token::Cons) {
            return Ok(head);
        }
        let fields = self.arena.alloc([head, self.cons_pattern()?]);
        Ok(self.pattern_node(head.span, PatternKind::Block("CONS", fields)))
    }

    pub fn atomic_pattern(&mut self) -> Parsed<Pattern<'a>> {
        let start = self.ahead(0).span;
        if let Some(atom) = self.constant()? {
            return Ok(self.pattern_node(start, PatternKind::Atom(atom)));
        }
        let kind = match self.peek() {
            Token::Underscore => {
                self.advance();
                PatternKind::Any
            }
            Token::Name if !self.at_definition() => PatternKind::Variable(self.advance().text),
            Token::OpenBracket => PatternKind::List(self.list(Self::pattern)?),
            Token::OpenBrace => {
                let (tag, fields) = self.block(Self::pattern)?;
                PatternKind::Block(tag, fields)
            }
            Token::OpenParen => match self.parenthesized(Self::pattern)? {
                [inner] => return Ok(*inner),
                fields => PatternKind::Tuple(fields),
            },
            _ => return Err(self.unexpected("a pattern").into()),
        };
        Ok(self.pattern_node(start, kind))
    }
}
