//! Integers, Booleans and comparisons.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Opcode, Value};

use super::Translator;
use super::kind::{Kind, Sort};
use super::state::Held;
use crate::ir::{Binary, Condition, Operation, Relation, Slot, Unary};
use crate::word::Word;

/// The bit in which `true` and `false` differ.
const TRUTH: i64 = (Word::TRUE.0 ^ Word::FALSE.0) as i64;

pub fn condition_code(relation: Relation) -> IntCC {
    match relation {
        Relation::Eq => IntCC::Equal,
        Relation::Ne => IntCC::NotEqual,
        Relation::Lt => IntCC::SignedLessThan,
        Relation::Le => IntCC::SignedLessThanOrEqual,
        Relation::Gt => IntCC::SignedGreaterThan,
        Relation::Ge => IntCC::SignedGreaterThanOrEqual,
    }
}

impl Translator<'_> {
    /// An operand that has to be an integer, still tagged.
    pub(super) fn int(&mut self, slot: Slot) -> Value {
        let value = self.value(slot);
        if !self.kind(slot).is(Sort::Int) {
            let is_other = self.code.test_bits(value, 1, IntCC::Equal);
            self.leave_if(is_other);
            self.state.learn(value, Kind::Int);
        }
        value
    }

    pub(super) fn boolean(&mut self, slot: Slot) -> Value {
        let value = self.value(slot);
        if !self.kind(slot).is(Sort::Bool) {
            let as_true = self.code.cursor().ins().bor_imm_s(value, TRUTH);
            let is_other = self.code.test_against(as_true, IntCC::NotEqual, Word::TRUE.0 as i64);
            self.leave_if(is_other);
            self.state.learn(value, Kind::Bool);
        }
        value
    }

    pub(super) fn set_boolean(&mut self, to: Slot, test: Value) {
        let (yes, no) = (self.code.word(Word::TRUE), self.code.word(Word::FALSE));
        let value = self.code.cursor().ins().select(test, yes, no);
        self.set(to, Held::computed(value, Kind::Bool));
    }

    pub(super) fn untagged(&mut self, int: Value) -> Value {
        self.code.cursor().ins().sshr_imm_s(int, 1)
    }

    pub(super) fn tagged(&mut self, number: Value) -> Value {
        let twice = self.code.cursor().ins().ishl_imm_s(number, 1);
        self.code.plus(twice, 1)
    }

    pub(super) fn unary(&mut self, operator: Unary, to: Slot, operand: Slot) {
        match operator {
            Unary::Neg => {
                let (operand, two) = (self.int(operand), self.code.number(2));
                let negated = self.code.cursor().ins().isub(two, operand);
                self.set(to, Held::computed(negated, Kind::Int));
            }
            Unary::Not => {
                let operand = self.boolean(operand);
                let opposite = self.code.cursor().ins().bxor_imm_s(operand, TRUTH);
                self.set(to, Held::computed(opposite, Kind::Bool));
            }
            Unary::IsInt => {
                let operand = self.value(operand);
                let is_int = self.code.test_bits(operand, 1, IntCC::NotEqual);
                self.set_boolean(to, is_int);
            }
            Unary::FieldCount => self.field_count(to, operand),
            Unary::Character => self.character(to, operand),
            Unary::Code => self.code_of(to, operand),
        }
    }

    /// Every block has a field or a byte.
    fn field_count(&mut self, to: Slot, operand: Slot) {
        let (value, kind) = (self.value(operand), self.kind(operand));
        if !kind.is(Sort::Block) {
            let is_other = self.is_no_block(value);
            let other = self.fork(is_other, false);
            self.aside(other, |this| this.set(to, Held::constant(Word::int(0))));
            self.state.learn(value, Kind::Block(0));
        }
        let count = if kind.is_packed() {
            self.packed_length(value)
        } else if self.packing().is_none() || kind.fields() > Some(0) {
            self.size_of(value)
        } else {
            let (size, bytes) = (self.size_of(value), self.packed_length(value));
            self.code.cursor().ins().select(size, size, bytes)
        };
        let count = self.tagged(count);
        self.set(to, Held::computed(count, Kind::Positive));
    }

    pub(super) fn add_const(&mut self, to: Slot, operand: Slot, addend: i64) {
        let value = self.int(operand);
        let kind = match self.kind(operand) {
            Kind::Position { block } if addend == 1 => Kind::Index { block, position: value },
            _ => Kind::Int,
        };
        let sum = self.code.plus(value, addend << 1);
        self.set(to, Held::computed(sum, kind));
    }

    pub(super) fn binary(&mut self, operator: Binary, to: Slot, left: Slot, right: Slot) {
        let divisor = self.kind(right).int().filter(|divisor| *divisor != 0);
        let (left, right) = (self.int(left), self.int(right));
        let result = match operator {
            Binary::Add => {
                let sum = self.code.cursor().ins().iadd(left, right);
                self.code.plus(sum, -1)
            }
            Binary::Sub => {
                let difference = self.code.cursor().ins().isub(left, right);
                self.code.plus(difference, 1)
            }
            Binary::Mul => {
                let (left, right) = (self.code.plus(left, -1), self.untagged(right));
                let product = self.code.cursor().ins().imul(left, right);
                self.code.plus(product, 1)
            }
            Binary::Mod
                if let Some(mask) =
                    divisor.and_then(|divisor| self.divisibility_mask(to, divisor)) =>
            {
                self.code.cursor().ins().band_imm_s(left, mask.0 as i64)
            }
            Binary::Div | Binary::Mod => self.divide(operator, left, right, divisor),
            Binary::BitAnd => self.code.cursor().ins().band(left, right),
            Binary::BitXor if let Some([a, b]) = self.operands_of_or(left, right) => {
                self.code.cursor().ins().bor(a, b)
            }
            Binary::BitXor => {
                let bits = self.code.cursor().ins().bxor(left, right);
                self.code.plus(bits, 1)
            }
            // Cranelift's shifts take the count modulo 64, as ours do.
            Binary::ShiftLeft => {
                let (bits, count) = (self.code.plus(left, -1), self.untagged(right));
                let shifted = self.code.cursor().ins().ishl(bits, count);
                self.code.plus(shifted, 1)
            }
            Binary::ShiftRight => {
                let count = self.untagged(right);
                let shifted = self.code.cursor().ins().sshr(left, count);
                self.code.cursor().ins().bor_imm_s(shifted, 1)
            }
        };
        self.set(to, Held::computed(result, Kind::Int));
    }

    /// The bytecode has no `or`, and spells it `(a xor b) xor (a and b)`.
    fn operands_of_or(&self, either: Value, both: Value) -> Option<[Value; 2]> {
        let [untagged, tag] = self.code.operands_of(either, Opcode::Iadd)?;
        let first = self.code.operands_of(untagged, Opcode::Bxor)?;
        let second = self.code.operands_of(both, Opcode::Band)?;
        let constant = |value| self.code.constant_in(value);
        let are_same = |(a, b)| a == b || constant(a).is_some_and(|a| constant(b) == Some(a));
        (constant(tag) == Some(1) && first.into_iter().zip(second).all(are_same)).then_some(first)
    }

    /// If a remainder by a power of two is only compared with 0, the low bits do as well.
    fn divisibility_mask(&self, remainder: Slot, divisor: i64) -> Option<Word> {
        let (body, next) = (&self.running.body, self.running.node + 1);
        let Operation::JumpIf {
            condition: Condition::CompareConst { relation, left, right },
            target,
        } = body.function.nodes[next].operation
        else {
            return None;
        };
        let is_read_later = [next + 1, body.node_of(target)]
            .iter()
            .any(|node| body.is_live_before(*node, remainder));
        let is_test = left == remainder
            && right == Word::int(0)
            && !relation.needs_integers()
            && !is_read_later;
        (is_test && divisor > 0 && divisor.count_ones() == 1).then(|| Word::int(divisor - 1))
    }

    /// With 63 bits, a division cannot overflow. Cranelift multiplies where it knows the divisor.
    fn divide(&mut self, operator: Binary, left: Value, right: Value, known: Option<i64>) -> Value {
        let divisor = match known {
            Some(divisor) => self.code.number(divisor),
            None => {
                let is_zero = self.code.test_against(right, IntCC::Equal, Word::int(0).0 as i64);
                self.leave_if(is_zero);
                self.untagged(right)
            }
        };
        let dividend = self.untagged(left);
        let result = match operator {
            Binary::Div => self.code.cursor().ins().sdiv(dividend, divisor),
            _ => self.code.cursor().ins().srem(dividend, divisor),
        };
        self.tagged(result)
    }

    pub(super) fn relate(&mut self, relation: Relation, left: Slot, right: Slot) -> Value {
        let (left, right) = match relation {
            Relation::Eq | Relation::Ne => (self.value(left), self.value(right)),
            _ => (self.int(left), self.int(right)),
        };
        self.code.test(left, condition_code(relation), right)
    }

    pub(super) fn compare(&mut self, relation: Relation, to: Slot, left: Slot, right: Slot) {
        let holds = self.relate(relation, left, right);
        self.set_boolean(to, holds);
    }
}
