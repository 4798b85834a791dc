//! What each primitive stands for.

use datalang_bytecode::ocaml::CHAR;

use super::Elaborator;
use super::build::Steps;
use super::expression::Outcome;
use super::scope::Value;
use crate::core::{BinaryOp, UnaryOp};
use crate::ocaml::primitive::{Bounds, CLOSURE_RANK, Indexed, PLACE, Primitive};
use crate::ocaml::refusal::Reason;
use crate::ocaml::syntax::{Label, Path};
use crate::ocaml::term::*;
use crate::source::Span;

pub const COMPUTED_FORMAT: Reason =
    Reason::Unsupported("formats that are not written out in the call");

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn primitive_as_function(&mut self, span: Span, primitive: Primitive) -> Value<'a> {
        if let Primitive::Format(_) = primitive {
            return Value::Refused(COMPUTED_FORMAT);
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
        if let BitOr | AddToReference(_) | Get(_, Bounds::Checked) | Set(Bounds::Checked) =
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
            Get(indexed, bounds) => {
                let index = self.with_int(span, last, BinaryOp::Add, 1);
                let element = self.term(span, TermKind::Load(first, index));
                let element = self.within_bounds(span, bounds, [first, last], element);
                if indexed == Indexed::String {
                    self.sealed(span, CHAR, &[element])
                } else {
                    element
                }
            }
            Set(bounds) => {
                let index = self.with_int(span, operands[1], BinaryOp::Add, 1);
                let store = self.operation(span, Store, vec![first, index, last]);
                self.within_bounds(span, bounds, [first, operands[1]], store)
            }
            CharOfCode => self.sealed(span, CHAR, &operands),
            Load => self.term(span, TermKind::Load(first, last)),
            Store => {
                let store = self.term(span, TermKind::Store(first, operands[1], last));
                self.then_unit(store)
            }
            Tag(tag) => self.term(span, TermKind::Tag(tag)),
            Rank => self.term(span, TermKind::Rank(first)),
            IsClosure => {
                let rank = self.term(span, TermKind::Rank(first));
                self.with_int(span, rank, BinaryOp::Eq, CLOSURE_RANK)
            }
            Place => {
                let question = self.sealed(span, PLACE, &operands);
                self.term(span, TermKind::Rank(question))
            }
            Format(_) => self.refused_call(span, COMPUTED_FORMAT, &operands),
        };
        self.after(steps, result)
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
