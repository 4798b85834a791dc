//! Expressions, by precedence climbing.

use super::parser::{Parsed, Parser};
use super::token::Token;
use super::tree::{Case, Expr, ExprKind};
use crate::core::{BinaryOp, Level, Request, UnaryOp};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

type ParsedExpr<'a> = Parsed<&'a Expr<'a>>;

#[derive(Clone, Copy)]
enum Infix {
    Sequence,
    Store,
    Or,
    And,
    Cons,
    Binary(BinaryOp),
}

impl Infix {
    fn of(token: Token) -> Option<Infix> {
        Some(match token {
            Token::Semicolon => Infix::Sequence,
            Token::LeftArrow => Infix::Store,
            Token::Or => Infix::Or,
            Token::And => Infix::And,
            Token::Cons => Infix::Cons,
            Token::Equal => Infix::Binary(BinaryOp::Eq),
            Token::NotEqual => Infix::Binary(BinaryOp::Ne),
            Token::Less => Infix::Binary(BinaryOp::Lt),
            Token::LessEqual => Infix::Binary(BinaryOp::Le),
            Token::Greater => Infix::Binary(BinaryOp::Gt),
            Token::GreaterEqual => Infix::Binary(BinaryOp::Ge),
            Token::Plus => Infix::Binary(BinaryOp::Add),
            Token::Minus => Infix::Binary(BinaryOp::Sub),
            Token::Star => Infix::Binary(BinaryOp::Mul),
            Token::Slash => Infix::Binary(BinaryOp::Div),
            Token::Mod => Infix::Binary(BinaryOp::Mod),
            _ => return None,
        })
    }

    /// The operator's own level, and that of its right operand.
    fn levels(self) -> (Level, Level) {
        match self {
            Infix::Sequence => (Level::Sequence, Level::Sequence),
            Infix::Store => (Level::Store, Level::Store),
            Infix::Or => (Level::Or, Level::Or),
            Infix::And => (Level::And, Level::And),
            Infix::Cons => (Level::Cons, Level::Cons),
            Infix::Binary(op) => op.levels(),
        }
    }
}

impl<'a> Parser<'a> {
    pub fn expression(&mut self) -> ParsedExpr<'a> {
        self.expression_at(Level::Sequence)
    }

    fn without_sequence(&mut self) -> ParsedExpr<'a> {
        self.expression_at(Level::Store)
    }

    fn node(&self, start: Span, kind: ExprKind<'a>) -> &'a Expr<'a> {
        self.arena.alloc(Expr { kind, span: self.since(start) })
    }

    fn expression_at(&mut self, loosest: Level) -> ParsedExpr<'a> {
        self.nested(|parser| {
            let start = parser.ahead(0).span;
            let mut left = parser.prefixed()?;
            while let Some(infix) = Infix::of(parser.peek())
                && infix.levels().0 >= loosest
            {
                parser.advance();
                let right = parser.expression_at(infix.levels().1)?;
                left = parser.node(start, parser.combine(infix, left, right)?);
            }
            Ok(left)
        })
    }

    fn combine(
        &self,
        infix: Infix,
        left: &'a Expr<'a>,
        right: &'a Expr<'a>,
    ) -> Parsed<ExprKind<'a>> {
        Ok(match (infix, left.kind) {
            (Infix::Sequence, _) => ExprKind::Sequence(left, right),
            (Infix::Store, ExprKind::Load(block, index)) => ExprKind::Store(block, index, right),
            (Infix::Store, _) => {
                let error =
                    Diagnostic::error("syntax", "only a field, `block.(index)`, can be assigned");
                let help =
                    "variables never change; to compare with a negative number, write `x < -1`";
                return Err(error.at(left.span).help(help).into());
            }
            (Infix::Or, _) => ExprKind::Or(left, right),
            (Infix::And, _) => ExprKind::And(left, right),
            (Infix::Cons, _) => ExprKind::Block("CONS", self.arena.alloc([left, right])),
            (Infix::Binary(op), _) => ExprKind::Binary(op, left, right),
        })
    }

    fn prefixed(&mut self) -> ParsedExpr<'a> {
        let start = self.ahead(0).span;
        let op = match self.peek() {
            Token::Minus if self.ahead(1).token != Token::Int => UnaryOp::Neg,
            Token::Not => UnaryOp::Not,
            _ => return self.application(),
        };
        self.advance();
        let operand = self.expression_at(Level::Prefix)?;
        Ok(self.node(start, ExprKind::Unary(op, operand)))
    }

    fn application(&mut self) -> ParsedExpr<'a> {
        let start = self.ahead(0).span;
        let mut callee = self.postfixed()?;
        while self.at_argument() {
            let argument = self.postfixed()?;
            callee = self.node(start, ExprKind::Call(callee, argument));
        }
        Ok(callee)
    }

    fn at_argument(&self) -> bool {
        use Token::*;
        match self.peek() {
            Name => !self.at_definition(),
            Tag | Function | Int | True | False | Hole | OpenParen | OpenBracket | OpenBrace => {
                true
            }
            Let | Match | If => true,
            _ => false,
        }
    }

    fn postfixed(&mut self) -> ParsedExpr<'a> {
        let start = self.ahead(0).span;
        let mut expr = self.primary()?;
        loop {
            let kind = if self.eat(Token::Dot) {
                self.expect(Token::OpenParen, "`(`, as in `block.(1)`")?;
                let index = self.expression()?;
                self.expect(Token::CloseParen, "`)`")?;
                ExprKind::Load(expr, index)
            } else if self.eat(Token::Tailcall) {
                ExprKind::Annotated(expr, Request::Tail)
            } else if self.eat(Token::TailcallFalse) {
                ExprKind::Annotated(expr, Request::NotTail)
            } else {
                return Ok(expr);
            };
            expr = self.node(start, kind);
        }
    }

    fn primary(&mut self) -> ParsedExpr<'a> {
        let start = self.ahead(0).span;
        if let Some(atom) = self.constant()? {
            return Ok(self.node(start, ExprKind::Atom(atom)));
        }
        let kind = match self.peek() {
            Token::Name if !self.at_definition() => ExprKind::Variable(self.advance().text),
            Token::Function => ExprKind::Function(&self.advance().text[1..]),
            Token::OpenBracket => ExprKind::List(self.list(Self::without_sequence)?),
            Token::OpenBrace => {
                let (tag, fields) = self.block(Self::expression)?;
                ExprKind::Block(tag, fields)
            }
            Token::OpenParen => match self.parenthesized(Self::expression)? {
                [inner] => return Ok(inner),
                fields => ExprKind::Block("PAIR", fields),
            },
            Token::Let => self.let_in()?,
            Token::If => self.conditional()?,
            Token::Match => self.match_with()?,
            Token::Fun => {
                let help = "there are no closures: define the function at the top and pass `@name`";
                return Err(self.unexpected("an expression").help(help).into());
            }
            _ => return Err(self.unexpected("an expression").into()),
        };
        Ok(self.node(start, kind))
    }

    fn let_in(&mut self) -> Parsed<ExprKind<'a>> {
        self.advance();
        let pattern = self.arena.alloc(self.case_pattern()?);
        self.expect(Token::Equal, "`=`")?;
        let value = self.expression()?;
        self.expect(Token::In, "`in`")?;
        Ok(ExprKind::Let(pattern, value, self.expression()?))
    }

    fn conditional(&mut self) -> Parsed<ExprKind<'a>> {
        self.advance();
        let condition = self.expression()?;
        self.expect(Token::Then, "`then`")?;
        let yes = self.without_sequence()?;
        if !self.eat(Token::Else) {
            let help = "every `if` has an `else`, such as `else ()`, and a `;` inside a branch needs parentheses";
            return Err(self.unexpected("`else`").help(help).into());
        }
        Ok(ExprKind::If(condition, yes, self.without_sequence()?))
    }

    fn match_with(&mut self) -> Parsed<ExprKind<'a>> {
        self.advance();
        let start = self.ahead(0).span;
        let first = self.expression()?;
        let subject = match self.fields(first, Self::expression)? {
            [single] => single,
            fields => self.node(start, ExprKind::Block("PAIR", fields)),
        };
        self.expect(Token::With, "`with`")?;
        self.eat(Token::Bar);
        let mut cases = Vec::new();
        while cases.is_empty() || self.eat(Token::Bar) {
            let pattern = self.case_pattern()?;
            let guard = self.eat(Token::When).then(|| self.expression()).transpose()?;
            self.expect(Token::Arrow, "`->`")?;
            cases.push(Case { pattern, guard, body: self.expression()? });
        }
        Ok(ExprKind::Match(subject, self.arena.alloc_slice_copy(&cases)))
    }
}
