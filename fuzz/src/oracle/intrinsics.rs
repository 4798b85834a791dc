//! How an intrinsic gets at its operands, and makes its result. What it computes is the machine's.

use datalang_bytecode::float;
use datalang_bytecode::internal::{Constant, Intrinsic, Sort, Tag};
use datalang_vm::internal::{Datum, compute};

use super::{Oracle, UNIT, Value, as_byte, as_int, boolean, int};

/// The machine's heap is smaller, so it never ends a run that makes more.
const MOST_BYTES: usize = 1 << 20;

fn position(value: Value) -> Option<usize> {
    as_int(value)?.try_into().ok()
}

impl Oracle<'_> {
    pub(super) fn bytes(&self, value: Value) -> Option<Vec<u8>> {
        match value {
            Value::Const(Constant::Tag(_)) => Some(Vec::new()),
            _ => self.contents(value)?.into_iter().skip(1).map(as_byte).collect(),
        }
    }

    pub(super) fn intrinsic(&mut self, intrinsic: Intrinsic, operands: &[Value]) -> Option<Value> {
        let sorted = operands.iter().zip(intrinsic.operands());
        let data: Vec<_> =
            sorted.map(|(value, sort)| self.datum(*value, *sort)).collect::<Option<_>>()?;
        let result = match (intrinsic, operands) {
            (Intrinsic::MakeBytes, &[_, length]) => Datum::Bytes(
                vec![0; position(length).filter(|length| *length < MOST_BYTES)?].into(),
            ),
            (Intrinsic::LoadByte, &[block, at]) => {
                return self.contents(block)?.get(position(at)? + 1).copied();
            }
            (Intrinsic::StoreByte, &[block, at, byte]) => {
                self.overwrite(block, at, &[as_int(byte)? as u8])?
            }
            (Intrinsic::CopyBytes, &[source, from, target, at, count]) => {
                let source = self.bytes(source)?;
                self.overwrite(
                    target,
                    at,
                    source.get(position(from)?..position(from)? + position(count)?)?,
                )?
            }
            (Intrinsic::CopyFields, &[.., count]) if count == int(0) => Datum::Unit,
            (Intrinsic::CopyFields, &[source, from, target, at, count]) => {
                let (from, at, count) = (position(from)? + 1, position(at)? + 1, position(count)?);
                let moved = self.block(source)?.get(from..from + count)?.to_vec();
                self.block(target)?.get_mut(at..at + count)?.copy_from_slice(&moved);
                Datum::Unit
            }
            _ => compute(intrinsic, &data, &mut self.system).ok()?,
        };
        let model = self.contents(operands[0]).map_or(operands[0], |block| block[0]);
        let tag = if let Value::Const(Constant::Tag(tag)) = model { tag } else { Tag::PAIR };
        let fields: Vec<_> = match result {
            Datum::Unit => return Some(UNIT),
            Datum::Bool(value) => return Some(boolean(value)),
            Datum::Int(value) => return Some(int(value)),
            Datum::Float(value) => return Some(self.float(tag, value.to_bits())),
            Datum::Bytes(bytes) => bytes.iter().map(|byte| int((*byte).into())).collect(),
        };
        match self.image.packing {
            _ if fields.is_empty() => Some(model),
            Some(packing) if packing.string == tag => self.construct(tag, fields),
            _ => Some(self.allocate(tag, fields)),
        }
    }

    fn datum(&mut self, value: Value, sort: Sort) -> Option<Datum<'static>> {
        Some(match sort {
            Sort::Any => Datum::Unit,
            Sort::Tag => matches!(value, Value::Const(Constant::Tag(_))).then_some(Datum::Unit)?,
            Sort::Int => Datum::Int(as_int(value)?),
            Sort::Bytes => Datum::Bytes(self.bytes(value)?.into()),
            Sort::Float if let Value::SmallFloat(bits) = value => {
                Datum::Float(f64::from_bits(bits))
            }
            Sort::Float => {
                let [_, high, low] = self.block(value)?[..] else { return None };
                Datum::Float(f64::from_bits(float::from_halves([as_int(high)?, as_int(low)?])))
            }
        })
    }

    /// Those before the first that does not fit are stored.
    fn overwrite(&mut self, block: Value, at: Value, bytes: &[u8]) -> Option<Datum<'static>> {
        for (offset, byte) in (1..).zip(bytes) {
            let (Value::Block(block) | Value::Packed(block)) = block else { return None };
            *self.heap[block].get_mut(position(at)? + offset)? = int((*byte).into());
        }
        Some(Datum::Unit)
    }
}
