//! `=`, `<` and `==`. They work on any type, but are mostly used on integers, so that case is tested
//! in place, and only the others call the runtime.

use datalang_bytecode::internal::Sort;
use datalang_bytecode::ocaml::{CHAR, FLOAT};

use super::Elaborator;
use super::build::Steps;
use crate::core::{BinaryOp, Intrinsic, Level, UnaryOp};
use crate::ocaml::term::*;
use crate::source::Span;

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn is_int(&self, term: &Term) -> bool {
        match term.kind {
            TermKind::Int(_)
            | TermKind::Unary(UnaryOp::Neg | UnaryOp::FieldCount | UnaryOp::Read, _) => true,
            TermKind::Binary(op, ..) => op.levels().0 != Level::Comparison,
            TermKind::Variable(variable) => self.program.variables[variable.index()].is_int,
            _ => false,
        }
    }

    pub(super) fn is_float(&self, term: &Term) -> bool {
        use Intrinsic::{FloatEq, FloatHigh, FloatLe, FloatLow, FloatLt, FloatOfInt, FloatToInt};
        match term.kind {
            TermKind::Sealed(FLOAT, _) | TermKind::Unary(UnaryOp::Intrinsic(FloatOfInt), _) => true,
            TermKind::Unary(UnaryOp::Intrinsic(FloatEq | FloatLt | FloatLe), _) => false,
            TermKind::Unary(UnaryOp::Intrinsic(FloatToInt | FloatHigh | FloatLow), _) => false,
            TermKind::Unary(UnaryOp::Intrinsic(other), _) => other.operands()[0] == Sort::Float,
            TermKind::Variable(variable) => self.program.variables[variable.index()].is_float,
            _ => false,
        }
    }

    fn float_comparison(
        &mut self,
        span: Span,
        mut operands: [&'a Term<'a>; 2],
        op: BinaryOp,
    ) -> &'a Term<'a> {
        let mut steps = Steps::new();
        if let BinaryOp::Gt | BinaryOp::Ge = op {
            self.atoms(&mut steps, &mut operands);
            operands.reverse();
        }
        let test = match op {
            BinaryOp::Lt | BinaryOp::Gt => Intrinsic::FloatLt,
            BinaryOp::Le | BinaryOp::Ge => Intrinsic::FloatLe,
            _ => Intrinsic::FloatEq,
        };
        let holds = self.intrinsic(span, test, &operands);
        let result = if op == BinaryOp::Ne { self.unary(span, UnaryOp::Not, holds) } else { holds };
        self.after(steps, result)
    }

    /// The machine's own comparison, where one operand shows that it is enough.
    fn simple_comparison(
        &mut self,
        span: Span,
        left: &'a Term<'a>,
        op: BinaryOp,
        right: &'a Term<'a>,
    ) -> Option<&'a Term<'a>> {
        let is_equality = matches!(op, BinaryOp::Eq | BinaryOp::Ne);
        let is_word = |term: &Term| {
            self.is_int(term)
                || is_equality
                    && matches!(term.kind, TermKind::Construct(_, None) | TermKind::Tag(_))
        };
        if is_word(left) || is_word(right) {
            return Some(self.binary(span, left, op, right));
        }
        if ![left, right].iter().any(|term| matches!(term.kind, TermKind::Sealed(CHAR, _))) {
            return None;
        }
        let [left, right] = [left, right].map(|character| self.code_of(span, character));
        Some(self.binary(span, left, op, right))
    }

    pub(super) fn comparison(
        &mut self,
        span: Span,
        left: &'a Term<'a>,
        op: BinaryOp,
        right: &'a Term<'a>,
    ) -> &'a Term<'a> {
        if self.is_float(left) || self.is_float(right) {
            return self.float_comparison(span, [left, right], op);
        }
        // With `nan`, every test but `<>` is false, so what stands for it depends on the test.
        let helper = match op {
            BinaryOp::Lt | BinaryOp::Le => "order_or_above",
            BinaryOp::Gt | BinaryOp::Ge => "order_or_below",
            _ => "difference",
        };
        self.on_any_type(span, [left, right], op, helper)
    }

    pub(super) fn identity(
        &mut self,
        span: Span,
        left: &'a Term<'a>,
        op: BinaryOp,
        right: &'a Term<'a>,
    ) -> &'a Term<'a> {
        self.program.tells_floats_apart |= self.is_float(left) || self.is_float(right);
        self.on_any_type(span, [left, right], op, "distinctness")
    }

    /// `helper` gives an integer that stands to 0 as the left operand does to the right.
    fn on_any_type(
        &mut self,
        span: Span,
        mut operands: [&'a Term<'a>; 2],
        op: BinaryOp,
        helper: &'static str,
    ) -> &'a Term<'a> {
        if let Some(simple) = self.simple_comparison(span, operands[0], op, operands[1]) {
            return simple;
        }
        let mut steps = Steps::new();
        for operand in operands.iter_mut().rev() {
            // Not even a constant may be repeated here: each copy would be another block.
            if !matches!(operand.kind, TermKind::Variable(_)) {
                let variable = self.assign(&mut steps, None, operand);
                *operand = self.variable(span, variable);
            }
        }
        let is_int = self.unary(span, UnaryOp::IsInt, operands[0]);
        let of_integers = self.binary(span, operands[0], op, operands[1]);
        let sign = self.runtime_call(span, helper, &operands);
        let of_others = self.with_int(span, sign, op, 0);
        let result = self.term(span, TermKind::If(is_int, of_integers, of_others));
        self.after(steps, result)
    }
}
