//! Floats. A result is an unbuilt block, so a calculation stays in the processor's registers.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, F64X2, I8X16, I32X4, I64, I64X2};
use cranelift_codegen::ir::{Endianness, InstBuilder, MemFlagsData, Type, Value};
use datalang_bytecode::float;
use datalang_bytecode::internal::Intrinsic;

use super::Translator;
use super::emit::{LOW_HALF, words};
use super::kind::{Kind, Sort};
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
        match intrinsic {
            Intrinsic::FloatEq => self.compare_floats(call, FloatCC::Equal),
            Intrinsic::FloatLt => self.compare_floats(call, FloatCC::LessThan),
            Intrinsic::FloatLe => self.compare_floats(call, FloatCC::LessThanOrEqual),
            Intrinsic::FloatToInt => self.truncate(to, operands[0]),
            Intrinsic::FloatOfInt
                if let Some(tag) = self.kind(operands[0]).constant().and_then(Word::as_tag) =>
            {
                self.build_slots(&operands[1..2]);
                let int = self.int(operands[1]);
                let int = self.untagged(int);
                let number = self.code.cursor().ins().fcvt_from_sint(F64, int);
                self.set_float(to, Header::new(tag, 2), number);
            }
            _ if calculate(intrinsic, [0.0; 3]).is_some() => self.calculate(call),
            _ => self.delegate(),
        }
    }

    fn cast(&mut self, to: Type, value: Value) -> Value {
        self.code.cursor().ins().bitcast(
            to,
            MemFlagsData::new().with_endianness(Endianness::Little),
            value,
        )
    }

    /// The number, if a new block is a float whose halves are constants.
    pub(super) fn literal_float(&mut self, header: Header, fields: &[Held]) -> Option<Held> {
        let [high, low] = fields else { return None };
        let halves = [high.kind.int()?, low.kind.int()?];
        let number = f64::from_bits(float::from_halves(halves));
        // Cranelift may swap a constant operand, and of two NaNs the first is kept.
        let is_plain = float::halves(number.to_bits()) == halves && !number.is_nan();
        (header == self.around.facts.float && is_plain)
            .then(|| Held::computed(self.code.cursor().ins().f64const(number), Kind::Number))
    }

    /// Both fields are taken as one vector, so that they need one register and not two.
    fn number_in(&mut self, block: Value) -> Value {
        let fields = self.code.cursor().ins().load(
            I64X2,
            MemFlagsData::new().with_notrap(),
            block,
            words(1),
        );
        let halves = self.code.cursor().ins().ushr_imm_s(fields, 1);
        let joined = self.shuffled(halves, [2, 0, 2, 0], F64X2);
        self.code.cursor().ins().extractlane(joined, 0)
    }

    /// The two fields of a float, as one vector.
    pub(super) fn fields_of(&mut self, number: Value) -> Value {
        let vector = self.code.cursor().ins().scalar_to_vector(F64X2, number);
        let swapped = self.shuffled(vector, [1, 0, 1, 0], I32X4);
        let signed = self.code.cursor().ins().swiden_low(swapped);
        let (mask, tags) = (self.vector([-1, LOW_HALF]), self.vector([1, 1]));
        let halves = self.code.cursor().ins().band(signed, mask);
        let doubled = self.code.cursor().ins().iadd(halves, halves);
        self.code.cursor().ins().bor(doubled, tags)
    }

    fn vector(&mut self, lanes: [i64; 2]) -> Value {
        let constant =
            self.code.function.dfg.constants.insert(lanes.map(i64::to_le_bytes).concat().into());
        self.code.cursor().ins().vconst(I64X2, constant)
    }

    /// Picks the quarters of a vector.
    fn shuffled(&mut self, vector: Value, quarters: [u8; 4], to: Type) -> Value {
        let order =
            Vec::from_iter(quarters.iter().flat_map(|quarter| 4 * quarter..4 * quarter + 4));
        let (bytes, order) =
            (self.cast(I8X16, vector), self.code.function.dfg.immediates.push(order.into()));
        let shuffled = self.code.cursor().ins().shuffle(bytes, bytes, order);
        self.cast(to, shuffled)
    }

    /// An operand's header and number, on the way where it is a float with the usual tag.
    fn float(&mut self, slot: Slot) -> (Header, Value) {
        let unbuilt = self.held(slot).unbuilt().map(|id| &self.state.unbuilt[id.0]);
        if let Some(found) = unbuilt.and_then(|block| Some((block.header, block.number()?))) {
            return found;
        }
        self.build_slots(&[slot]);
        let (kind, usual) = (self.kind(slot), self.around.facts.float);
        if let Kind::Boxed(header, number) = kind {
            return (header, number);
        }
        let block = self.value(slot);
        if !kind.is(Sort::Block) {
            let is_other = self.is_no_block(block);
            self.unusual_if(is_other);
        }
        if kind.header() != Some(usual) {
            let header = self.code.load(block, 0);
            let differs = self.code.test_against(header, IntCC::NotEqual, usual.0 as i64);
            self.unusual_if(differs);
        }
        let [high, low] = [1, 2].map(|index| self.code.load(block, words(index)));
        let both = self.code.cursor().ins().band(high, low);
        let has_other = self.code.test_bits(both, 1, IntCC::Equal);
        self.unusual_if(has_other);

        let number = self.number_in(block);
        self.state.learn(block, Kind::Boxed(usual, number));
        (usual, number)
    }

    fn set_float(&mut self, to: Slot, header: Header, number: Value) {
        let fields = vec![Held::computed(number, Kind::Number)];
        self.set_unbuilt(self.running.base + to.0, Unbuilt { header, fields });
    }

    fn compare_floats(&mut self, call: IntrinsicCall, relation: FloatCC) {
        let (left, right) = (self.float(call.operands[0]).1, self.float(call.operands[1]).1);
        let holds = self.code.cursor().ins().fcmp(relation, left, right);
        self.set_boolean(call.to, holds);
    }

    fn truncate(&mut self, to: Slot, operand: Slot) {
        let (number, zero) = (self.float(operand).1, self.code.number(0));
        let magnitude = self.code.cursor().ins().fabs(number);
        let limit = self.code.cursor().ins().f64const(i64::MAX as f64);
        let fits = self.code.cursor().ins().fcmp(FloatCC::LessThan, magnitude, limit);
        let int = self.code.cursor().ins().fcvt_to_sint_sat(I64, number);
        let int = self.code.cursor().ins().select(fits, int, zero);
        let int = self.tagged(int);
        self.set(to, Held::computed(int, Kind::Int));
    }

    fn calculate(&mut self, IntrinsicCall { intrinsic, to, operands }: IntrinsicCall) {
        let (headers, numbers): (Vec<_>, Vec<_>) =
            operands[..intrinsic.arity()].iter().map(|slot| self.float(*slot)).unzip();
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
                arguments
                    .extend(numbers.iter().cycle().take(3).map(|number| self.cast(I64, *number)));
                let bits = self.code.call_helper(helpers::calculate as *const (), &arguments);
                self.cast(F64, bits)
            }
        };
        self.set_float(to, headers[0], result);
    }
}
