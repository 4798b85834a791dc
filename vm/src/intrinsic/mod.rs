//! What the intrinsics compute, apart from any heap. The five that make, read and change
//! a block in place are left to whoever keeps the blocks.

mod math;
mod system;

use std::borrow::Cow;
use std::io;

use datalang_bytecode::float;
use datalang_bytecode::internal::{Intrinsic, Reach};
pub use math::{arithmetic, calculate};
pub use system::System;

/// An operand or a result.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum<'a> {
    /// As an operand, also one whose value does not matter. As a result, it often tells of a failure.
    Unit,
    Bool(bool),
    Int(i64),
    Float(f64),
    Bytes(Cow<'a, [u8]>),
}

#[derive(Debug)]
pub enum Fault {
    /// This integer is out of the intrinsic's range.
    OutOfRange(i64),
    /// The standard input could not be read.
    Input(io::Error),
}

impl Datum<'_> {
    fn text(text: String) -> Datum<'static> {
        Datum::Bytes(text.into_bytes().into())
    }
}

/// The operands are of the sorts that the intrinsic declares.
pub fn compute(
    intrinsic: Intrinsic,
    operands: &[Datum],
    system: &mut System,
) -> Result<Datum<'static>, Fault> {
    use Datum::{Bool, Bytes, Float, Int, Unit};
    use Intrinsic::*;
    let digits = |count: i64| {
        let digits = usize::try_from(count).ok().filter(|count| *count <= float::MAX_PRECISION);
        digits.ok_or(Fault::OutOfRange(count))
    };
    Ok(match (intrinsic, operands) {
        _ if intrinsic.reach() == Reach::Acts => return system.serve(intrinsic, operands),
        (StandardInput, _) => Int(System::INPUT),
        (CompareBytes, [Bytes(left), Bytes(right)]) => Int(left.cmp(right) as i64),
        (FloatParse, [_, Bytes(text)]) => float::parse(text).map_or(Unit, Float),
        (FloatEq, [Float(left), Float(right)]) => Bool(left == right),
        (FloatLt, [Float(left), Float(right)]) => Bool(left < right),
        (FloatLe, [Float(left), Float(right)]) => Bool(left <= right),
        (FloatOfInt, &[_, Int(value)]) => Float(value as f64),
        (FloatToInt, &[Float(value)]) => Int(math::truncate(value)),
        (FloatHigh, &[Float(value)]) => Int(float::halves(value.to_bits())[0]),
        (FloatLow, &[Float(value)]) => Int(float::halves(value.to_bits())[1]),
        (FloatLdexp, &[Float(value), Int(exponent)]) => Float(math::scale(value, exponent)),
        (FloatFixed, &[_, Float(value), Int(count)]) => {
            Datum::text(float::fixed(value, digits(count)?))
        }
        (FloatScientific, &[_, Float(value), Int(count)]) => {
            Datum::text(float::scientific(value, digits(count)?))
        }
        (FloatGeneral, &[_, Float(value), Int(count)]) => {
            Datum::text(float::general(value, digits(count)?))
        }
        _ => {
            let float =
                |index| if let Some(Float(value)) = operands.get(index) { *value } else { 0.0 };
            calculate(intrinsic, [0, 1, 2].map(float)).map_or(Unit, Float)
        }
    })
}
