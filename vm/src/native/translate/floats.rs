//! Calculating with floats. A result is unbuilt, so it stays in one of the processor's registers.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use datalang_bytecode::float;
use datalang_bytecode::internal::Intrinsic;

use super::Translator;
use super::fold::plain_number;
use super::kind::Kind;
use super::state::{Held, Unbuilt};
use crate::intrinsic::calculate;
use crate::ir::{IntrinsicCall, Slot};
use crate::native::helpers;
use crate::word::{Header, Word};

impl Translator<'_> {
    /// Any intrinsic that is none of these is left to the interpreter.
    pub(super) fn on_floats(
        &mut self,
        call @ IntrinsicCall { intrinsic, to, operands }: IntrinsicCall,
    ) {
        let usual_tag = Word::tag(self.around.facts.float.tag());
        match intrinsic {
            Intrinsic::FloatEq => self.compare_floats(call, FloatCC::Equal),
            Intrinsic::FloatLt => self.compare_floats(call, FloatCC::LessThan),
            Intrinsic::FloatLe => self.compare_floats(call, FloatCC::LessThanOrEqual),
            Intrinsic::FloatToInt => self.truncate(to, operands[0]),
            Intrinsic::FloatHigh | Intrinsic::FloatLow => {
                let number = self.float(operands[0]);
                let half = self.halves(number)[usize::from(intrinsic == Intrinsic::FloatLow)];
                self.set(to, Held::computed(half, Kind::Int));
            }
            Intrinsic::FloatOfInt if self.kind(operands[0]) == Kind::Const(usual_tag) => {
                self.build_slots(&operands[1..2]);
                let int = self.int(operands[1]);
                let int = self.untagged(int);
                let number = self.code.cursor().ins().fcvt_from_sint(F64, int);
                self.set_float(to, number);
            }
            _ if calculate(intrinsic, [0.0; 3]).is_some() => self.calculate(call),
            _ => self.delegate(),
        }
    }

    pub(super) fn constant_float(&mut self, to: Slot, word: Word) {
        let number = plain_number(word).expect("the outcome of any other constant is known");
        let number = self.code.cursor().ins().f64const(number);
        self.set_float(to, number);
    }

    /// The number, if a new block is a float whose halves are constants.
    pub(super) fn literal_float(&mut self, header: Header, fields: &[Held]) -> Option<Held> {
        let [high, low] = fields else { return None };
        let halves = [high.kind.int()?, low.kind.int()?];
        let number = f64::from_bits(float::from_halves(halves));
        let is_plain = float::halves(number.to_bits()) == halves && !number.is_nan();
        (header == self.around.facts.float && is_plain)
            .then(|| Held::computed(self.code.cursor().ins().f64const(number), Kind::Number))
    }

    fn set_float(&mut self, to: Slot, number: Value) {
        let (header, fields) =
            (self.around.facts.float, vec![Held::computed(number, Kind::Number)]);
        self.set_unbuilt(self.running.base + to.0, Unbuilt { header, fields });
    }

    fn compare_floats(&mut self, call: IntrinsicCall, relation: FloatCC) {
        let (left, right) = (self.float(call.operands[0]), self.float(call.operands[1]));
        let holds = self.code.cursor().ins().fcmp(relation, left, right);
        self.set_boolean(call.to, holds);
    }

    fn truncate(&mut self, to: Slot, operand: Slot) {
        let (number, zero) = (self.float(operand), self.code.number(0));
        let magnitude = self.code.cursor().ins().fabs(number);
        let limit = self.code.cursor().ins().f64const(i64::MAX as f64);
        let fits = self.code.cursor().ins().fcmp(FloatCC::LessThan, magnitude, limit);
        let int = self.code.cursor().ins().fcvt_to_sint_sat(I64, number);
        let int = self.code.cursor().ins().select(fits, int, zero);
        let int = self.tagged(int);
        self.set(to, Held::computed(int, Kind::Int));
    }

    fn calculate(&mut self, IntrinsicCall { intrinsic, to, operands }: IntrinsicCall) {
        let numbers: Vec<_> =
            operands[..intrinsic.arity()].iter().map(|slot| self.float(*slot)).collect();
        let (a, b) = (numbers[0], numbers[numbers.len() - 1]);
        let result = match intrinsic {
            Intrinsic::FloatAdd => self.code.cursor().ins().fadd(a, b),
            Intrinsic::FloatSub => self.code.cursor().ins().fsub(a, b),
            Intrinsic::FloatMul => self.code.cursor().ins().fmul(a, b),
            Intrinsic::FloatDiv => self.code.cursor().ins().fdiv(a, b),
            Intrinsic::FloatNeg => {
                // Cranelift would drop both negations of `-x * -y`, which changes the sign of a NaN.
                let sign = self.code.cursor().ins().f64const(-0.0);
                self.code.cursor().ins().bxor(a, sign)
            }
            Intrinsic::FloatAbs => self.code.cursor().ins().fabs(a),
            Intrinsic::FloatSqrt => self.code.cursor().ins().sqrt(a),
            _ => {
                let mut arguments = vec![self.code.number(intrinsic as i64)];
                arguments.extend(numbers.iter().cycle().take(3));
                self.code.call_helper(helpers::calculate as *const (), &arguments)
            }
        };
        self.set_float(to, result);
    }
}
