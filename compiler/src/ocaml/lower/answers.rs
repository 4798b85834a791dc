//! The functions that answer a [`Question`] by looking at a value's tag.

use super::Lowering;
use super::currying::NOWHERE;
use crate::core::*;
use crate::ocaml::primitive::NO_ANSWER;
use crate::ocaml::term::{Constructor, Question};

/// A constructor's name, and whether it has arguments.
pub type Key<'a> = (&'a str, bool);

/// What a generated function gives for each constant, and for the blocks of each tag.
#[derive(Default)]
pub struct Answers<'a> {
    pub constants: Vec<(Constant, &'a Expr<'a>)>,
    pub blocks: Vec<(Constant, &'a Expr<'a>)>,
}

/// What OCaml keeps for a polymorphic variant. It is signed, and has 31 bits.
pub fn hash_of_variant(name: &str) -> i64 {
    let hash =
        name.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(223).wrapping_add(byte.into()));
    i64::from((hash << 1) as i32 >> 1)
}

impl<'a> Lowering<'_, 'a> {
    pub(super) fn answerer(&mut self, question: Question) -> FunctionId {
        let known = self.answerers.get(&question).copied();
        let function = known.unwrap_or_else(|| {
            self.reserve(match question {
                Question::Layout => "layout",
                Question::Name => "exception_name",
                Question::Rank => "rank",
            })
        });
        self.answerers.insert(question, function);
        function
    }

    /// It leaves out a constructor that the program never names.
    pub(super) fn answer_for(
        &mut self,
        (name, has_arguments): Key<'a>,
        answer: &'a Expr<'a>,
        answers: &mut Answers<'a>,
    ) {
        let tag = self.tags.get(self.tag_name(name)).copied();
        if has_arguments {
            answers.blocks.extend(tag.map(|tag| (Constant::Tag(tag), answer)));
        } else if tag.is_some() || ["[]", "true", "false"].contains(&name) {
            answers
                .constants
                .push((self.constant_constructor(Constructor::Variant(name)).0, answer));
        }
    }

    pub(super) fn by_constructor(&self, value: &'a Expr<'a>, answers: Answers<'a>) -> &'a Expr<'a> {
        let expr = |kind| self.core.expr(NOWHERE, kind);
        let size = expr(Kind::Unary(UnaryOp::FieldCount, value));
        let is_constant = expr(Kind::Binary(BinaryOp::Eq, size, self.int(NOWHERE, 0)));
        let tag = expr(Kind::Load { block: value, index: self.int(NOWHERE, 0) });
        expr(Kind::If(
            is_constant,
            self.table(value, answers.constants),
            self.table(tag, answers.blocks),
        ))
    }

    pub(super) fn table(
        &self,
        key: &'a Expr<'a>,
        answers: Vec<(Constant, &'a Expr<'a>)>,
    ) -> &'a Expr<'a> {
        let known = answers
            .into_iter()
            .map(|(constant, answer)| (Pattern::Const(constant, Spelling::Plain), answer));
        let cases = known.chain([(Pattern::Any, self.int(NOWHERE, NO_ANSWER))]);
        self.core.matching(NOWHERE, key, cases.collect())
    }
}
