//! A cursor over the tokens, and the pieces of grammar that expressions and patterns share.

use bumpalo::Bump;
use datalang_bytecode::internal::{MAX_INT, MIN_INT};

use super::token::{Lexeme, Token, tokenize};
use super::tree::{Atom, Name};
use crate::core::Spelling;
use crate::diagnostic::Diagnostic;
use crate::limits::{MAX_DEPTH, MAX_FIELDS, with_stack};
use crate::source::Span;

/// Boxed, because the parser's frames are many and a diagnostic is large.
pub type Parsed<T> = Result<T, Box<Diagnostic>>;

pub struct Parser<'a> {
    pub arena: &'a Bump,
    pub text: &'a str,
    /// Where the text starts in the source map.
    pub start: u32,
    pub lexemes: Vec<Lexeme<'a>>,
    pub position: usize,
    depth: usize,
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error("limit", format!("this is nested more than {MAX_DEPTH} levels deep"))
        .at(span)
        .help("each item of a list or chain is a level; split it over several functions")
}

impl<'a> Parser<'a> {
    pub fn new(arena: &'a Bump, text: &'a str, start: u32) -> Self {
        Parser { arena, text, start, lexemes: tokenize(arena, text, start), position: 0, depth: 0 }
    }

    pub fn ahead(&self, distance: usize) -> Lexeme<'a> {
        self.lexemes[(self.position + distance).min(self.lexemes.len() - 1)]
    }

    pub fn peek(&self) -> Token {
        self.ahead(0).token
    }

    pub fn advance(&mut self) -> Lexeme<'a> {
        let lexeme = self.ahead(0);
        self.position = (self.position + 1).min(self.lexemes.len() - 1);
        lexeme
    }

    pub fn eat(&mut self, token: Token) -> bool {
        let found = self.peek() == token;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, token: Token, expected: &str) -> Parsed<Lexeme<'a>> {
        if self.peek() == token {
            Ok(self.advance())
        } else {
            Err(self.unexpected(expected).into())
        }
    }

    /// From the start of `first` to the end of the last token taken.
    pub fn since(&self, first: Span) -> Span {
        first.to(self.lexemes[self.position.saturating_sub(1)].span)
    }

    pub fn at_definition(&self) -> bool {
        match self.peek() {
            Token::Include => true,
            Token::Name => self.ahead(1).token == Token::MapsTo,
            token => token.is_definition_attribute(),
        }
    }

    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        let Lexeme { token, text, span } = self.ahead(0);
        let error = |message: String| Diagnostic::error("syntax", message);
        match token {
            Token::UnclosedComment => error("this comment is never closed".into())
                .at(span)
                .help("comments nest: each `(*` needs its own `*)`"),
            Token::Invalid => {
                let character = text.chars().next().unwrap_or_default();
                let message =
                    format!("unexpected character {character:?} (U+{:04X})", character as u32);
                error(message).at(span)
            }
            Token::End => error(format!("expected {expected}, found the end of the text")).at(span),
            // The fault is in the definition that stops short, not in the one that follows.
            _ if self.at_definition() && self.position > 0 => {
                let end = self.since(span).end;
                error(format!("expected {expected} before the next definition"))
                    .at(Span { start: end, end })
            }
            _ => error(format!("expected {expected}, found `{text:.40}`")).at(span),
        }
    }

    /// Parses something one level further in.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_DEPTH {
            return Err(too_deep(self.ahead(0).span).into());
        }
        self.depth += 1;
        let result = with_stack(|| parse(self));
        self.depth -= 1;
        result
    }

    pub fn name(&mut self, expected: &str) -> Parsed<Name<'a>> {
        let Lexeme { text, span, .. } = self.expect(Token::Name, expected)?;
        Ok(Name { text, span })
    }

    /// Takes a constant, if one is next.
    pub fn constant(&mut self) -> Parsed<Option<Atom<'a>>> {
        let (atom, length) = match (self.peek(), self.ahead(1).token) {
            (Token::OpenParen, Token::CloseParen) => (Atom::Unit(Spelling::Plain), 2),
            (Token::OpenBracket, Token::CloseBracket) => (Atom::Unit(Spelling::Nil), 2),
            (Token::Hole, _) => (Atom::Unit(Spelling::Hole), 1),
            (Token::True, _) => (Atom::Bool(true), 1),
            (Token::False, _) => (Atom::Bool(false), 1),
            (Token::Tag, _) => (Atom::Tag(self.ahead(0).text), 1),
            (Token::Int, _) => (Atom::Int(integer(self.ahead(0), 1)?), 1),
            (Token::Minus, Token::Int) => (Atom::Int(integer(self.ahead(1), -1)?), 2),
            _ => return Ok(None),
        };
        self.position += length;
        Ok(Some(atom))
    }

    /// `first`, and the items that follow it after commas.
    pub fn fields<T: Copy>(
        &mut self,
        first: T,
        item: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<&'a [T]> {
        let mut items = vec![first];
        while self.eat(Token::Comma) {
            if items.len() == MAX_FIELDS {
                let message = format!("a block or tuple has at most {MAX_FIELDS} fields");
                return Err(Diagnostic::error("limit", message).at(self.ahead(0).span).into());
            }
            items.push(item(self)?);
        }
        Ok(self.arena.alloc_slice_copy(&items))
    }

    /// `{Tag, item, …}`
    pub fn block<T: Copy>(
        &mut self,
        item: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<(&'a str, &'a [T])> {
        self.advance();
        let tag = self.expect(Token::Tag, "a tag such as `Node`")?.text;
        self.expect(Token::Comma, "`,` and at least one field")?;
        let first = item(self)?;
        let fields = self.fields(first, item)?;
        self.expect(Token::CloseBrace, "`,` or `}`")?;
        Ok((tag, fields))
    }

    /// `(item, …)`
    pub fn parenthesized<T: Copy>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<&'a [T]> {
        self.advance();
        let first = item(self)?;
        let items = self.fields(first, item)?;
        self.expect(Token::CloseParen, "`)`")?;
        Ok(items)
    }

    /// `[item; …]`
    pub fn list<T: Copy>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<&'a [T]> {
        self.advance();
        let mut items = vec![item(self)?];
        while self.eat(Token::Semicolon) {
            items.push(item(self)?);
        }
        self.expect(Token::CloseBracket, "`;` or `]`")?;
        Ok(self.arena.alloc_slice_copy(&items))
    }
}

fn integer(lexeme: Lexeme, sign: i128) -> Parsed<i64> {
    let digits = lexeme.text.replace('_', "");
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let error =
            Diagnostic::error("syntax", "an integer is written with decimal digits and `_`");
        return Err(error.at(lexeme.span).into());
    }
    let value = digits.parse::<i128>().ok().and_then(|value| i64::try_from(sign * value).ok());
    value.filter(|value| (MIN_INT..=MAX_INT).contains(value)).ok_or_else(|| {
        Diagnostic::error("literal-out-of-range", "this integer does not fit in 63 bits")
            .at(lexeme.span)
            .help(format!("integers go from {MIN_INT} to {MAX_INT}"))
            .into()
    })
}
