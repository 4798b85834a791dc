//! The intrinsics. Bytes are ordinary fields here. What a function of floats comes to, and what the
//! system answers, is taken from the machine.

use datalang_bytecode::float;
use datalang_bytecode::internal::{MAX_BYTES, Sort};
use datalang_bytecode::ocaml::STRING;
use datalang_compiler::internal::*;
use datalang_vm::internal::{Datum, compute};

use super::Halt::{self, Stuck};
use super::operations::as_integer;
use super::{Interpreter, UNIT};
use crate::store::{Location, Value};

fn int(value: i64) -> Value {
    Value::Const(Constant::Int(value))
}

fn as_byte(value: Value) -> Result<u8, Halt> {
    u8::try_from(as_integer(value)?).or(Err(Stuck))
}

fn as_position(value: Value) -> Result<usize, Halt> {
    usize::try_from(as_integer(value)?).or(Err(Stuck))
}

fn as_location(value: Value) -> Result<Location, Halt> {
    if let Value::Block(location) = value { Ok(location) } else { Err(Stuck) }
}

impl Interpreter<'_, '_> {
    pub(super) fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        operand: Value,
    ) -> Result<Value, Halt> {
        let values =
            if intrinsic.arity() == 1 { vec![operand] } else { self.fields_of(operand)?.to_vec() };
        if values.len() != intrinsic.arity() {
            return Err(Stuck);
        }
        let sorted = values.iter().zip(intrinsic.operands());
        let data: Vec<_> =
            sorted.map(|(value, sort)| self.datum(*value, *sort)).collect::<Result<_, _>>()?;
        let result = match (intrinsic, &values[..], &data[..]) {
            (Intrinsic::LoadByte, &[block, index], _) => {
                return self.fields_of(block)?.get(as_position(index)?).copied().ok_or(Stuck);
            }
            (Intrinsic::StoreByte, &[block, at, byte], _) => {
                self.overwrite(block, at, &[int((as_integer(byte)? as u8).into())])?
            }
            (Intrinsic::CopyBytes, &[_, from, target, at, count], [Datum::Bytes(source), ..]) => {
                let moved =
                    source.get(as_position(from)?..as_position(from)? + as_position(count)?);
                let moved = moved.ok_or(Stuck)?.iter().map(|byte| int((*byte).into()));
                self.overwrite(target, at, &Vec::from_iter(moved))?
            }
            (Intrinsic::CopyFields, _, [.., Datum::Int(0)]) => Datum::Unit,
            (Intrinsic::CopyFields, &[source, from, target, at, count], _) => {
                let is_packed = |block| {
                    self.store.has_ocaml_tag(block, STRING) || self.store.as_word(block).is_some()
                };
                if is_packed(source) || is_packed(target) {
                    return Err(Stuck);
                }
                let range = as_position(from)?..as_position(from)? + as_position(count)?;
                let moved = self.fields_of(source)?.get(range).ok_or(Stuck)?.to_vec();
                self.spend(moved.len())?;
                self.overwrite(target, at, &moved)?
            }
            (Intrinsic::MakeBytes, &[_, length], _) => {
                let length = Some(as_position(length)?)
                    .filter(|length| *length <= MAX_BYTES as usize)
                    .ok_or(Stuck)?;
                self.spend(length)?;
                Datum::Bytes(vec![0; length].into())
            }
            _ => self.ask(intrinsic, &data)?,
        };
        let tag = match values[0] {
            Value::Const(Constant::Tag(tag)) => tag,
            Value::Block(location) => self.store.blocks[location].tag,
            Value::Const(_) => Tag::PAIR,
        };
        self.value_of(result, tag)
    }

    pub(super) fn read(&mut self) -> Result<Value, Halt> {
        let input = self.ask(Intrinsic::StandardInput, &[Datum::Unit])?;
        let byte = self.ask(Intrinsic::ReadByte, &[input])?;
        self.value_of(byte, Tag::PAIR)
    }

    pub(super) fn bytes_of(&mut self, value: Value) -> Result<Vec<u8>, Halt> {
        if let Value::Const(Constant::Tag(_)) = value {
            return Ok(Vec::new());
        }
        let bytes: Vec<_> =
            self.fields_of(value)?.iter().copied().map(as_byte).collect::<Result<_, _>>()?;
        self.spend(bytes.len())?;
        Ok(bytes)
    }

    fn ask(&mut self, intrinsic: Intrinsic, operands: &[Datum]) -> Result<Datum<'static>, Halt> {
        if intrinsic.reach() == Reach::Acts {
            // Two reads race as two prints do.
            self.orders.note_print();
        }
        compute(intrinsic, operands, &mut self.system).or(Err(Stuck))
    }

    fn fields_of(&mut self, block: Value) -> Result<&[Value], Halt> {
        let location = as_location(block)?;
        self.orders.note_read(location);
        Ok(&self.store.blocks[location].fields)
    }

    fn overwrite(
        &mut self,
        block: Value,
        at: Value,
        values: &[Value],
    ) -> Result<Datum<'static>, Halt> {
        if !values.is_empty() {
            let (location, at) = (as_location(block)?, as_position(at)?);
            self.orders.note_write(location);
            let fields = self.store.blocks[location].fields.get_mut(at..at + values.len());
            fields.ok_or(Stuck)?.copy_from_slice(values);
        }
        Ok(Datum::Unit)
    }

    fn datum(&mut self, value: Value, sort: Sort) -> Result<Datum<'static>, Halt> {
        Ok(match (sort, value) {
            (Sort::Any, _) | (Sort::Tag, Value::Const(Constant::Tag(_))) => Datum::Unit,
            (Sort::Tag, _) => return Err(Stuck),
            (Sort::Int, _) => Datum::Int(as_integer(value)? as i64),
            (Sort::Bytes, _) => Datum::Bytes(self.bytes_of(value)?.into()),
            (Sort::Float, _) => {
                let &[high, low] = self.fields_of(value)? else { return Err(Stuck) };
                let halves = [as_integer(high)? as i64, as_integer(low)? as i64];
                Datum::Float(f64::from_bits(float::from_halves(halves)))
            }
        })
    }

    fn value_of(&mut self, datum: Datum, tag: Tag) -> Result<Value, Halt> {
        Ok(match datum {
            Datum::Unit => UNIT,
            Datum::Bool(value) => Value::Const(Constant::Bool(value)),
            Datum::Int(value) => int(value),
            Datum::Float(value) => {
                self.store.allocate(tag, float::halves(value.to_bits()).map(int).into())
            }
            Datum::Bytes(bytes) if bytes.is_empty() => Value::Const(Constant::Tag(tag)),
            Datum::Bytes(bytes) => {
                // Nothing is freed here, so the steps have to bound the memory.
                self.spend(4 * bytes.len())?;
                self.store.allocate(tag, bytes.iter().map(|byte| int((*byte).into())).collect())
            }
        })
    }
}
