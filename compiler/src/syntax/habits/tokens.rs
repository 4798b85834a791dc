//! Looks around a token, within its definition.

use std::ops::Range;

use crate::source::Span;
use crate::syntax::parser::Parser;
use crate::syntax::token::{Lexeme, Token};

/// The most tokens that a message quotes.
const MAX_QUOTED: usize = 40;

#[derive(Clone, Copy)]
pub struct Cursor<'p, 'a> {
    parser: &'p Parser<'a>,
    first: usize,
    end: usize,
    index: isize,
}

impl<'p, 'a> Cursor<'p, 'a> {
    pub fn new(parser: &'p Parser<'a>, definition: Range<usize>, index: usize) -> Self {
        Cursor { parser, first: definition.start, end: definition.end, index: index as isize }
    }

    pub fn at(self, distance: isize) -> Self {
        Cursor { index: self.index + distance, ..self }
    }

    fn lexeme(self) -> Option<Lexeme<'a>> {
        let index = usize::try_from(self.index).ok()?;
        (self.first..self.end).contains(&index).then(|| self.parser.lexemes[index])
    }

    /// `End` on either side of the definition.
    pub fn token(self) -> Token {
        self.lexeme().map_or(Token::End, |lexeme| lexeme.token)
    }

    pub fn text(self) -> &'a str {
        self.lexeme().map_or("", |lexeme| lexeme.text)
    }

    pub fn span(self) -> Span {
        self.lexeme().map_or(Span::default(), |lexeme| lexeme.span)
    }

    pub fn is_before(self, other: Self) -> bool {
        self.index < other.index
    }

    /// From the definition's first token up to this one.
    pub fn so_far(self) -> impl DoubleEndedIterator<Item = Self> {
        (self.first as isize..=self.index).map(move |index| Cursor { index, ..self })
    }

    /// From this token to the definition's last.
    pub fn onward(self) -> impl Iterator<Item = Self> {
        (self.index..self.end as isize).map(move |index| Cursor { index, ..self })
    }

    /// Whether this token and the next are written as this one symbol.
    pub fn starts_symbol(self, symbol: &str) -> bool {
        let next = self.at(1);
        self.span().end == next.span().start && [self.text(), next.text()].concat() == symbol
    }

    /// Whether it stands in the first column.
    pub fn starts_line(self) -> bool {
        let Some(lexeme) = self.lexeme() else { return false };
        let before = &self.parser.text[..(lexeme.span.start - self.parser.start) as usize];
        before.is_empty() || before.ends_with('\n')
    }

    /// Whether it is a whole expression or pattern by itself.
    pub fn is_word(self) -> bool {
        use Token::*;
        matches!(self.token(), Name | Tag | Function | Int | True | False | Underscore)
    }

    pub fn starts_atom(self) -> bool {
        self.is_word() || self.depth_change() > 0
    }

    pub fn depth_change(self) -> isize {
        match self.token() {
            Token::OpenParen | Token::OpenBracket | Token::OpenBrace => 1,
            Token::CloseParen | Token::CloseBracket | Token::CloseBrace => -1,
            _ => 0,
        }
    }

    /// The token after this one or, if it is a bracket, after its partner. `None` if that is far.
    pub fn after_atom(self) -> Option<Self> {
        let mut depth = 0;
        for token in self.onward().take(MAX_QUOTED) {
            depth += token.depth_change();
            if depth <= 0 {
                return Some(token.at(1));
            }
        }
        None
    }

    /// The tokens from here up to `end` on one line, with each `Some x` as `{Some, x}`.
    pub fn quoted(self, end: Self) -> String {
        let (mut text, mut next) = (String::new(), self);
        while next.is_before(end) {
            if !text.is_empty() && next.at(-1).span().end < next.span().start {
                text.push(' ');
            }
            let (part, after) = match next.constructor_argument_end() {
                Some(after) if !end.is_before(after) => (next.as_block(after), after),
                _ => (format!("{:.40}", next.text()), next.at(1)),
            };
            text += &part;
            next = after;
        }
        text
    }

    /// If this is a tag with an argument, the token after that.
    pub fn constructor_argument_end(self) -> Option<Self> {
        let argument = self.at(1);
        if self.token() == Token::Tag && argument.starts_atom() {
            argument.after_atom()
        } else {
            None
        }
    }

    /// This tag and its argument, which ends before `after`, as a block.
    pub fn as_block(self, after: Self) -> String {
        let argument = self.at(1);
        let has_parentheses = argument.token() == Token::OpenParen;
        let is_unit = argument.at(1).token() == Token::CloseParen;
        let fields = if has_parentheses && !is_unit {
            argument.at(1).quoted(after.at(-1))
        } else {
            argument.quoted(after)
        };
        format!("{{{:.40}, {fields}}}", self.text())
    }
}
