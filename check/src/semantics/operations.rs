//! The paper's head steps: what an operation does once its operands are values.

use datalang_compiler::internal::*;

use super::Halt::{self, OutOfSteps, Stuck};
use super::{Control, Interpreter, UNIT};
use crate::store::Value;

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

fn as_integer(value: Value) -> Result<i128, Halt> {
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
            (Kind::Call(_), &[Value::Const(Constant::Function(function)), argument]) => {
                return self.call(function, argument);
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
            (Kind::Unary(UnaryOp::Neg, _), &[value]) => integer(-as_integer(value)?),
            (Kind::Unary(UnaryOp::Not, _), &[value]) => boolean(!as_boolean(value)?),
            (Kind::Unary(UnaryOp::IsInt, _), &[value]) => boolean(as_integer(value).is_ok()),
            (Kind::Unary(UnaryOp::FieldCount, _), &[value]) => match value {
                Value::Block(location) => integer(self.store.blocks[location].fields.len() as i128),
                Value::Const(_) => integer(0),
            },
            (Kind::Unary(UnaryOp::Print, _), &[value]) => {
                self.orders.note_print();
                if matches!(value, Value::Block(_)) {
                    // It may reach any block at all.
                    self.orders.note_read(0);
                }
                self.store.print(value, &mut self.output, self.steps).ok_or(OutOfSteps)?;
                UNIT
            }
            (Kind::Binary(op, ..), &[left, right]) => binary(op, left, right)?,
            _ => return Err(Stuck),
        };
        Ok(Control::Continue(result))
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
        BinaryOp::Lt => boolean(a? < b?),
        BinaryOp::Le => boolean(a? <= b?),
        BinaryOp::Gt => boolean(a? > b?),
        BinaryOp::Ge => boolean(a? >= b?),
    })
}
