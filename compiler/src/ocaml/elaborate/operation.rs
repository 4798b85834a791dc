//! What each primitive stands for.

use datalang_bytecode::ocaml::CHAR;

use super::Elaborator;
use super::build::Steps;
use super::expression::Outcome;
use super::scope::Value;
use crate::core::{self, BinaryOp, UnaryOp};
use crate::ocaml::primitive::{Bounds, CLOSURE_RANK, Indexed, PLACE, Primitive};
use crate::ocaml::syntax::{Label, Path};
use crate::ocaml::term::*;
use crate::source::Span;

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn primitive_as_function(&mut self, span: Span, primitive: Primitive) -> Value<'a> {
        if let Primitive::Format(printer) = primitive {
            return self.interpreter_of(span, printer);
        }
        let labels = vec![Label::None; primitive.arity()];
        Value::Function(
            self.generated(span, &labels, |this, operands| {
                this.operation(span, primitive, operands)
            }),
        )
    }

    pub(super) fn operation(
        &mut self,
        span: Span,
        primitive: Primitive,
        mut operands: Vec<&'a Term<'a>>,
    ) -> &'a Term<'a> {
        use Primitive::*;
        let mut steps = Steps::new();
        if let BitOr | AddToReference(_) | Get(_, Bounds::Checked) | Set(_, Bounds::Checked) =
            primitive
        {
            self.atoms(&mut steps, &mut operands);
        }
        let (first, last) = (operands[0], operands[operands.len() - 1]);
        let result = match primitive {
            Unary(op) => self.unary(span, op, first),
            Effect(op) => {
                let effect = self.unary(span, op, first);
                self.then_unit(effect)
            }
            Binary(op) => self.binary(span, first, op, last),
            Offset(step) => self.with_int(span, first, BinaryOp::Add, step),
            Divide(op) => self.division(span, first, op, last),
            BitOr => {
                let [either, both] = [BinaryOp::BitXor, BinaryOp::BitAnd]
                    .map(|op| self.binary(span, first, op, last));
                self.binary(span, either, BinaryOp::BitXor, both)
            }
            ShortCircuit(decisive) => {
                let (decided, rest) =
                    (self.boolean(span, decisive), self.term(span, TermKind::Undecided(last)));
                let (yes, no) = if decisive { (decided, rest) } else { (rest, decided) };
                self.term(span, TermKind::If(first, yes, no))
            }
            Compare(op) => self.comparison(span, first, op, last),
            Identical(op) => self.identity(span, first, op, last),
            Raise => self.raise_term(span, first),
            RaiseWith(name) => {
                let message = self.named(&mut steps, first);
                self.raise(span, name, Some(message))
            }
            Ignore => self.then_unit(first),
            Identity => first,
            Apply => self.call(span, Callee::Closure(first), &[last]),
            ReverseApply => self.call(span, Callee::Closure(last), &[first]),
            MakeReference => self.term(span, TermKind::Block("{contents}", self.slice(&operands))),
            Field(index) => self.load(span, first, index),
            SetReference => self.store(span, first, 0, last),
            AddToReference(step) => {
                let old = self.load(span, first, 0);
                let new = self.with_int(span, old, BinaryOp::Add, step);
                self.store(span, first, 0, new)
            }
            Get(Indexed::Array, bounds) => {
                let index = self.with_int(span, last, BinaryOp::Add, 1);
                let element = self.term(span, TermKind::Load(first, index));
                self.within_bounds(span, bounds, [first, last], element)
            }
            Get(Indexed::String, bounds) => {
                let code = self.intrinsic(span, core::Intrinsic::LoadByte, &operands);
                let code = self.within_bounds(span, bounds, [first, last], code);
                self.sealed(span, CHAR, &[code])
            }
            Set(Indexed::Array, bounds) => {
                let index = self.with_int(span, operands[1], BinaryOp::Add, 1);
                let store = self.operation(span, Store, vec![first, index, last]);
                self.within_bounds(span, bounds, [first, operands[1]], store)
            }
            Set(Indexed::String, bounds) => {
                let code = self.code_of(span, last);
                let store =
                    self.intrinsic(span, core::Intrinsic::StoreByte, &[first, operands[1], code]);
                self.within_bounds(span, bounds, [first, operands[1]], store)
            }
            CharOfCode => self.sealed(span, CHAR, &operands),
            CodeOfChar => self.code_of(span, first),
            IsSealed(tag, size) => {
                let shape = &*self.arena.alloc(Pat::Sealed(tag, &[Pat::Any, Pat::Any][..size]));
                let arms = [(shape, true), (&Pat::Any, false)].map(|(pattern, answer)| Arm {
                    pattern,
                    guard: None,
                    body: self.boolean(span, answer),
                });
                self.term(span, TermKind::Match(first, self.slice(&arms)))
            }
            Intrinsic(intrinsic, tag) => {
                let tag = tag.map(|tag| self.term(span, TermKind::Tag(tag)));
                let operands: Vec<_> =
                    tag.into_iter().chain(operands).take(intrinsic.arity()).collect();
                self.intrinsic(span, intrinsic, &operands)
            }
            Boxed(tag, _) => self.sealed(span, tag, &operands),
            Load => self.term(span, TermKind::Load(first, last)),
            Store => {
                let store = self.term(span, TermKind::Store(first, operands[1], last));
                self.then_unit(store)
            }
            Tag(tag) => self.term(span, TermKind::Tag(tag)),
            Ask(question) => self.term(span, TermKind::Ask(question, first)),
            IsClosure => {
                let rank = self.term(span, TermKind::Ask(Question::Rank, first));
                self.with_int(span, rank, BinaryOp::Eq, CLOSURE_RANK)
            }
            Place => {
                let question = self.sealed(span, PLACE, &operands);
                self.term(span, TermKind::Ask(Question::Rank, question))
            }
            Format(printer) => {
                let interpreter = self.interpreter_of(span, printer);
                let interpreter = self.as_term(span, Outcome::Known(interpreter, Access::Other));
                self.call(span, Callee::Closure(interpreter), &operands)
            }
        };
        self.after(steps, result)
    }

    pub(super) fn intrinsic(
        &mut self,
        span: Span,
        intrinsic: core::Intrinsic,
        operands: &[&'a Term<'a>],
    ) -> &'a Term<'a> {
        let operand = if let [only] = operands { only } else { self.sealed(span, TUPLE, operands) };
        let result = self.unary(span, UnaryOp::Intrinsic(intrinsic), operand);
        if intrinsic.reach() == core::Reach::Stores { self.then_unit(result) } else { result }
    }

    /// A pattern is the only way into a character.
    pub(super) fn code_of(&mut self, span: Span, character: &'a Term<'a>) -> &'a Term<'a> {
        if let TermKind::Sealed(CHAR, [code]) = character.kind {
            return code;
        }
        let code = self.new_variable(None);
        let pattern = self.arena.alloc(Pat::Sealed(CHAR, self.slice(&[Pat::Variable(code)])));
        let body = self.variable(span, code);
        self.info(code).is_int = true;
        self.term(span, TermKind::Let(pattern, character, body))
    }

    /// An exception that a handler raises again keeps its backtrace.
    fn raise_term(&mut self, span: Span, mut exception: &'a Term<'a>) -> &'a Term<'a> {
        if let TermKind::Variable(variable) = exception.kind
            && let Some(raised) = self.info(variable).caught_in
        {
            exception = self.variable(span, raised);
        }
        self.unary(span, UnaryOp::Raise, exception)
    }

    fn division(
        &mut self,
        span: Span,
        dividend: &'a Term<'a>,
        op: BinaryOp,
        divisor: &'a Term<'a>,
    ) -> &'a Term<'a> {
        if matches!(divisor.kind, TermKind::Int(value) if value != 0) {
            return self.binary(span, dividend, op, divisor);
        }
        let (mut steps, mut operands) = (Steps::new(), [dividend, divisor]);
        self.atoms(&mut steps, &mut operands);
        let is_allowed = self.with_int(span, operands[1], BinaryOp::Ne, 0);
        let (result, failure) = (
            self.binary(span, operands[0], op, operands[1]),
            self.raise(span, "Division_by_zero", None),
        );
        let checked = self.term(span, TermKind::If(is_allowed, result, failure));
        self.after(steps, checked)
    }

    fn within_bounds(
        &mut self,
        span: Span,
        bounds: Bounds,
        [block, index]: [&'a Term<'a>; 2],
        access: &'a Term<'a>,
    ) -> &'a Term<'a> {
        if bounds == Bounds::Unchecked {
            return access;
        }
        let length = self.unary(span, UnaryOp::FieldCount, block);
        let (above, below) = (
            self.with_int(span, index, BinaryOp::Ge, 0),
            self.binary(span, index, BinaryOp::Lt, length),
        );
        let is_within = self.operation(span, Primitive::ShortCircuit(false), vec![above, below]);
        let (exception, _) =
            self.find_value(&self.runtime.clone(), Path::bare("out_of_bounds", span));
        let exception = self.as_term(span, Outcome::Known(exception, Access::Other));
        let failure = self.unary(span, UnaryOp::Raise, exception);
        self.term(span, TermKind::If(is_within, access, failure))
    }
}
