//! Prints patterns.

use super::{Doc, Printer};
use crate::core::*;
use crate::source::Span;

impl<'d, 'a> Printer<'d, 'a> {
    pub(super) fn pattern(&mut self, pattern: &Pattern<'a>) -> Doc<'d> {
        self.node(Span::default(), |this| match *pattern {
            Pattern::Alias(inner, variable) => {
                this.pattern(inner) + " as " + this.variable(variable)
            }
            Pattern::Or(sides, _) => this.bracketed(["", " |", ""], sides, Self::cons_pattern),
            _ => this.cons_pattern(pattern),
        })
    }

    fn cons_pattern(&mut self, pattern: &Pattern<'a>) -> Doc<'d> {
        let (mut items, mut rest) = (Vec::new(), pattern);
        while let Pattern::Block(Tag::CONS, [head, tail]) = rest {
            items.push(head);
            rest = tail;
        }
        match rest {
            _ if items.is_empty() => self.atomic_pattern(pattern),
            Pattern::Const(Constant::Unit, Spelling::Nil) => {
                self.bracketed(["[", ";", "]"], items, Self::pattern)
            }
            _ => self.bracketed(
                ["", " ::", ""],
                items.into_iter().chain([rest]),
                Self::atomic_pattern,
            ),
        }
    }

    pub(super) fn atomic_pattern(&mut self, pattern: &Pattern<'a>) -> Doc<'d> {
        self.node(Span::default(), |this| match *pattern {
            Pattern::Any => this.text("_"),
            Pattern::Variable(variable) => this.variable(variable),
            Pattern::Const(constant, spelling) => this.constant(constant, spelling),
            Pattern::Tuple(fields) => this.bracketed(["(", ",", ")"], fields, Self::pattern),
            Pattern::Block(Tag::CONS, [_, _]) | Pattern::Or(..) | Pattern::Alias(..) => {
                this.pattern(pattern).parens()
            }
            Pattern::Block(tag, fields) => {
                this.bracketed([&this.block_opening(tag), ",", "}"], fields, Self::pattern)
            }
        })
    }
}
