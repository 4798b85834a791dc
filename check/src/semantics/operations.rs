//! The paper's head steps: what an operation does once its operands are values.

use datalang_bytecode::internal::MAX_MADE_FIELDS;
use datalang_bytecode::ocaml::STRING;
use datalang_compiler::internal::*;

use super::Halt::{self, Exited, Stuck};
use super::{Control, Frame, Interpreter, UNIT};
use crate::store::{GLOBAL, Value};

fn boolean(value: bool) -> Value {
    Value::Const(Constant::Bool(value))
}

pub fn as_boolean(value: Value) -> Result<bool, Halt> {
    if let Value::Const(Constant::Bool(value)) = value { Ok(value) } else { Err(Stuck) }
}

/// Wraps to 63 bits.
fn integer(value: i128) -> Value {
    Value::Const(Constant::Int(((value + (1 << 62)).rem_euclid(1 << 63) - (1 << 62)) as i64))
}

pub fn as_integer(value: Value) -> Result<i128, Halt> {
    if let Value::Const(Constant::Int(value)) = value { Ok(value.into()) } else { Err(Stuck) }
}

impl<'a> Interpreter<'_, 'a> {
    pub(super) fn operate(
        &mut self,
        kind: Kind<'a>,
        values: Box<[Value]>,
    ) -> Result<Control<'a>, Halt> {
        let result = match (kind, &*values) {
            (Kind::Block(tag, _), _) => self.store.allocate(tag, values),
            (Kind::Call(call), &[Value::Const(Constant::Function(function)), argument]) => {
                if call.catches {
                    self.context.push(Frame::Catch);
                }
                return self.call(function, argument);
            }
            // The machine packs these, and only a program that is ill-typed can tell.
            (Kind::Load { .. } | Kind::Store { .. }, &[block, ..])
                if self.store.as_word(block).is_some() =>
            {
                return Err(Stuck);
            }
            (Kind::Load { .. } | Kind::Store { .. }, &[block, index, ref stored @ ..])
                if self.store.has_ocaml_tag(block, STRING)
                    && (index != integer(0) || !stored.is_empty()) =>
            {
                return Err(Stuck);
            }
            (Kind::Load { .. }, &[Value::Block(location), index]) => {
                self.orders.note_read(location);
                let block = &self.store.blocks[location];
                match usize::try_from(as_integer(index)?).or(Err(Stuck))? {
                    0 => Value::Const(Constant::Tag(block.tag)),
                    index => *block.fields.get(index - 1).ok_or(Stuck)?,
                }
            }
            (Kind::Store { .. }, &[Value::Block(location), index, value]) => {
                self.orders.note_write(location);
                let block = &mut self.store.blocks[location];
                match (usize::try_from(as_integer(index)?).or(Err(Stuck))?, value) {
                    (0, Value::Const(Constant::Tag(tag))) => block.tag = tag,
                    (0, _) => return Err(Stuck),
                    (index, _) => *block.fields.get_mut(index - 1).ok_or(Stuck)? = value,
                }
                UNIT
            }
            (Kind::Unary(op, _), &[value]) => return self.unary(op, value),
            (Kind::Binary(op @ (BinaryOp::Eq | BinaryOp::Ne), ..), &[left, right])
                if let (Some(left), Some(right)) =
                    (self.store.as_word(left), self.store.as_word(right)) =>
            {
                boolean((left == right) == (op == BinaryOp::Eq))
            }
            (Kind::Binary(op, ..), &[left, right]) => binary(op, left, right)?,
            _ => return Err(Stuck),
        };
        Ok(Control::Continue(result))
    }

    fn unary(&mut self, op: UnaryOp, value: Value) -> Result<Control<'a>, Halt> {
        let mut result = UNIT;
        match op {
            UnaryOp::Neg => result = integer(-as_integer(value)?),
            UnaryOp::Not => result = boolean(!as_boolean(value)?),
            UnaryOp::IsInt => result = boolean(as_integer(value).is_ok()),
            UnaryOp::FieldCount => {
                result = match value {
                    Value::Block(location) if self.store.as_word(value).is_none() => {
                        integer(self.store.blocks[location].fields.len() as i128)
                    }
                    _ => integer(0),
                }
            }
            UnaryOp::MakeBlock => result = self.make_block(as_integer(value)?)?,
            UnaryOp::Global => {
                self.orders.note_read(GLOBAL);
                result = self.store.blocks[GLOBAL].fields[0];
            }
            UnaryOp::SetGlobal => {
                self.orders.note_write(GLOBAL);
                self.store.blocks[GLOBAL].fields[0] = value;
            }
            UnaryOp::Print => self.print(value)?,
            UnaryOp::Write => {
                let bytes = self.written(value)?;
                self.output.extend(bytes);
            }
            UnaryOp::WriteError => {
                let bytes = self.written(value)?;
                self.errors.extend(bytes);
            }
            UnaryOp::Read => result = self.read()?,
            UnaryOp::Intrinsic(intrinsic) => result = self.intrinsic(intrinsic, value)?,
            UnaryOp::Raise => return self.raise(value),
            UnaryOp::Exit => return Err(Exited(as_integer(value)? as i64)),
            UnaryOp::Fail => return Err(Stuck),
        }
        Ok(Control::Continue(result))
    }

    fn make_block(&mut self, size: i128) -> Result<Value, Halt> {
        if !(1..=MAX_MADE_FIELDS.into()).contains(&size) {
            return Err(Stuck);
        }
        // Nothing is freed here, so the steps have to bound the memory.
        self.spend(4 * size as usize)?;
        Ok(self.store.allocate(Tag::PAIR, vec![UNIT; size as usize].into()))
    }
}

fn binary(op: BinaryOp, left: Value, right: Value) -> Result<Value, Halt> {
    let (a, b) = (as_integer(left), as_integer(right));
    Ok(match op {
        BinaryOp::Eq => boolean(left == right),
        BinaryOp::Ne => boolean(left != right),
        BinaryOp::Add => integer(a? + b?),
        BinaryOp::Sub => integer(a? - b?),
        BinaryOp::Mul => integer(a? * b?),
        BinaryOp::Div => integer(a?.checked_div(b?).ok_or(Stuck)?),
        BinaryOp::Mod => integer(a?.checked_rem(b?).ok_or(Stuck)?),
        BinaryOp::BitAnd => integer(a? & b?),
        BinaryOp::BitXor => integer(a? ^ b?),
        BinaryOp::ShiftLeft => integer(a? << b?.rem_euclid(64)),
        BinaryOp::ShiftRight => integer(a? >> b?.rem_euclid(64)),
        BinaryOp::Lt => boolean(a? < b?),
        BinaryOp::Le => boolean(a? <= b?),
        BinaryOp::Gt => boolean(a? > b?),
        BinaryOp::Ge => boolean(a? >= b?),
    })
}
