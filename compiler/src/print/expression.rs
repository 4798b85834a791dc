//! Prints expressions, with the fewest parentheses that keep their meaning.

use pretty::DocAllocator;

use super::{Doc, Printer};
use crate::core::*;

impl<'d, 'a> Printer<'d, 'a> {
    /// In a place where `let`, `;` and `match` may stand bare. If another case follows, a `match`
    /// at the end would take it for its own.
    pub(super) fn body(&mut self, expr: &'a Expr<'a>, case_follows: bool) -> Doc<'d> {
        let newline = self.docs.hardline();
        self.node(expr.span, |this| match expr.kind {
            Kind::Let(Pattern::Any, first, rest) => {
                this.operand(first, Level::Conditional)
                    + ";"
                    + newline
                    + this.body(rest, case_follows)
            }
            Kind::Let(pattern, value, rest) => {
                let binding = this.text("let ") + this.pattern(pattern) + " =";
                let value = this.indented(|this| this.docs.line() + this.body(value, false));
                binding
                    + (value + this.docs.line() + "in").group()
                    + newline
                    + this.body(rest, case_follows)
            }
            Kind::Match(subject, cases) if !case_follows => {
                let mut doc = this.text("match ") + this.operand(subject, Level::Store) + " with";
                for (index, case) in cases.iter().enumerate() {
                    doc = doc + newline.clone() + "| " + this.pattern(case.pattern);
                    if let Some(guard) = case.guard {
                        doc = doc + " when " + this.operand(guard, Level::Store);
                    }
                    doc = doc
                        + " ->"
                        + this.hanging(|this| this.body(case.body, index + 1 < cases.len()));
                }
                doc
            }
            _ => this.operand(expr, Level::Conditional),
        })
    }

    /// In parentheses unless it binds at least as tightly as `loosest`.
    fn operand(&mut self, expr: &'a Expr<'a>, loosest: Level) -> Doc<'d> {
        self.node(expr.span, |this| match this.bare(expr) {
            (level, doc) if level >= loosest => doc,
            (_, doc) => doc.parens(),
        })
    }

    fn infix(
        &mut self,
        left: (&'a Expr<'a>, Level),
        symbol: &'d str,
        right: (&'a Expr<'a>, Level),
    ) -> Doc<'d> {
        let gap = self.docs.softline().nest(2);
        self.operand(left.0, left.1) + " " + symbol + gap + self.operand(right.0, right.1)
    }

    fn bare(&mut self, expr: &'a Expr<'a>) -> (Level, Doc<'d>) {
        if let Some((first, decisive, second)) = expr.kind.short_circuit()
            && !matches!(second.kind, Kind::Let(..) | Kind::Match(..))
        {
            let (level, tighter, symbol) = if decisive {
                (Level::Or, Level::And, "||")
            } else {
                (Level::And, Level::Comparison, "&&")
            };
            return (level, self.infix((first, tighter), symbol, (second, level)));
        }
        if let Some(name) = expr.kind.predefined_name() {
            let argument = match expr.children()[..] {
                [only] => self.operand(only, Level::Atom),
                ref pair => self.bracketed(["(", ",", ")"], pair, |this, item| {
                    this.operand(item, Level::Conditional)
                }),
            };
            return (Level::Application, self.text(format!("@{name} ")) + argument);
        }
        match expr.kind {
            Kind::Const(constant @ Constant::Int(..0), spelling) => {
                (Level::Prefix, self.constant(constant, spelling))
            }
            Kind::Const(constant, spelling) => (Level::Atom, self.constant(constant, spelling)),
            Kind::Variable(variable) => (Level::Atom, self.variable(variable)),
            Kind::Let(..) | Kind::Match(..) => {
                (Level::Sequence, self.aligned(|this| this.body(expr, false)))
            }
            Kind::If(..) => (Level::Conditional, self.conditional(expr)),
            Kind::Block(tag, fields) => self.block(expr, tag, fields),
            Kind::Load { block, index } => (Level::Atom, self.field(block, index)),
            Kind::Store { block, index, value } => {
                let target = self.field(block, index) + " <-";
                (Level::Store, target + self.hanging(|this| this.operand(value, Level::Store)))
            }
            Kind::Call(call) => {
                let attribute = match call.request.filter(|_| self.requests) {
                    None => "",
                    Some(Request::Tail) => "[@tailcall]",
                    Some(Request::NotTail) => "[@tailcall false]",
                };
                let level = if attribute.is_empty() { Level::Application } else { Level::Atom };
                let callee = self.operand(call.callee, level) + attribute;
                (Level::Application, callee + " " + self.operand(call.argument, Level::Atom))
            }
            // `-1 x` would read as a call of -1.
            Kind::Unary(UnaryOp::Neg, operand) => {
                (Level::Prefix, self.text("-") + self.operand(operand, Level::Atom))
            }
            Kind::Unary(_, operand) => {
                (Level::Prefix, self.text("not ") + self.operand(operand, Level::Atom))
            }
            Kind::Binary(op, left, right) => {
                let (level, tighter) = op.levels();
                let symbol = op.symbol().unwrap_or_default();
                (level, self.infix((left, level), symbol, (right, tighter)))
            }
        }
    }

    fn field(&mut self, block: &'a Expr<'a>, index: &'a Expr<'a>) -> Doc<'d> {
        self.operand(block, Level::Atom) + ".(" + self.operand(index, Level::Conditional) + ")"
    }

    /// A whole `else if` chain, which stays at one indentation.
    fn conditional(&mut self, mut expr: &'a Expr<'a>) -> Doc<'d> {
        let mut doc = self.docs.nil();
        while let Kind::If(condition, yes, no) = expr.kind {
            doc = doc + "if " + self.operand(condition, Level::Store) + " then";
            doc = doc
                + self.hanging(|this| this.operand(yes, Level::Store))
                + self.docs.line()
                + "else";
            expr = no;
            if matches!(no.kind, Kind::If(..)) {
                doc += " ";
            }
        }
        (doc + self.hanging(|this| this.operand(expr, Level::Store))).group()
    }

    fn block(
        &mut self,
        expr: &'a Expr<'a>,
        tag: Tag,
        fields: &'a [&'a Expr<'a>],
    ) -> (Level, Doc<'d>) {
        let item = |this: &mut Self, item| this.operand(item, Level::Conditional);
        let (mut heads, mut rest) = (Vec::new(), expr);
        while let Kind::Block(Tag::CONS, &[head, tail]) = rest.kind {
            heads.push(head);
            rest = tail;
        }
        let fields = fields.iter().copied();
        let doc = match rest.kind {
            _ if tag == Tag::PAIR && fields.len() > 1 => {
                self.bracketed(["(", ",", ")"], fields, item)
            }
            _ if heads.is_empty() => {
                self.bracketed([&self.block_opening(tag), ",", "}"], fields, item)
            }
            Kind::Const(Constant::Unit, Spelling::Nil) => {
                self.bracketed([if self.pads_lists { "[ " } else { "[" }, ";", "]"], heads, item)
            }
            _ => {
                let item = |this: &mut Self, item| this.operand(item, Level::Sum);
                return (
                    Level::Cons,
                    self.bracketed(["", " ::", ""], heads.into_iter().chain([rest]), item),
                );
            }
        };
        (Level::Atom, doc)
    }
}
