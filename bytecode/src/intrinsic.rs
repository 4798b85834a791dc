//! The operations on bytes, arrays, floats and the system. They share one instruction, and each is declared
//! once: code, name, the sorts of its operands, and its effect.
//!
//! A new block gets the tag of the first operand, so none of these has to know a language's tags.

use crate::wire::{Malformed, Reader, Wire};

/// What an operand has to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Int,
    /// A block of two integers: the upper and the lower half of its bits.
    Float,
    /// A block of integers from 0 to 255, or a tag for none.
    Bytes,
    Tag,
    Any,
}

/// The most that an intrinsic does, besides allocating and getting stuck.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// It looks at nothing but numbers, floats included.
    Calculates,
    Reads,
    Stores,
    /// It asks the system.
    Acts,
}

macro_rules! intrinsics {
    ($($reach:ident { $($code:literal $name:literal $variant:ident($($sort:ident),*);)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum Intrinsic {
            $($($variant = $code,)*)*
        }

        impl Intrinsic {
            pub const ALL: &[Intrinsic] = &[$($(Intrinsic::$variant,)*)*];

            pub fn name(self) -> &'static str {
                match self {
                    $($(Intrinsic::$variant => $name,)*)*
                }
            }

            pub fn operands(self) -> &'static [Sort] {
                match self {
                    $($(Intrinsic::$variant => &[$(Sort::$sort),*],)*)*
                }
            }

            pub fn reach(self) -> Reach {
                match self {
                    $($(Intrinsic::$variant => Reach::$reach,)*)*
                }
            }
        }
    };
}

intrinsics! {
    Reads {
        1 "make_bytes" MakeBytes(Tag, Int);
        2 "load_byte" LoadByte(Any, Int);
        3 "compare_bytes" CompareBytes(Bytes, Bytes);
        4 "float_parse" FloatParse(Tag, Bytes);
    }
    Stores {
        5 "store_byte" StoreByte(Any, Int, Int);
        6 "copy_bytes" CopyBytes(Bytes, Int, Any, Int, Int);
        7 "copy_fields" CopyFields(Any, Int, Any, Int, Int);
    }
    Calculates {
        10 "float_add" FloatAdd(Float, Float);
        11 "float_sub" FloatSub(Float, Float);
        12 "float_mul" FloatMul(Float, Float);
        13 "float_div" FloatDiv(Float, Float);
        14 "float_neg" FloatNeg(Float);
        15 "float_abs" FloatAbs(Float);
        16 "float_eq" FloatEq(Float, Float);
        17 "float_lt" FloatLt(Float, Float);
        18 "float_le" FloatLe(Float, Float);
        19 "float_of_int" FloatOfInt(Tag, Int);
        20 "float_to_int" FloatToInt(Float);
        21 "float_fixed" FloatFixed(Tag, Float, Int);
        22 "float_scientific" FloatScientific(Tag, Float, Int);
        23 "float_general" FloatGeneral(Tag, Float, Int);
        24 "float_high" FloatHigh(Float);
        25 "float_low" FloatLow(Float);

        30 "float_sqrt" FloatSqrt(Float);
        31 "float_cbrt" FloatCbrt(Float);
        32 "float_exp" FloatExp(Float);
        33 "float_exp2" FloatExp2(Float);
        34 "float_expm1" FloatExpm1(Float);
        35 "float_log" FloatLog(Float);
        36 "float_log2" FloatLog2(Float);
        37 "float_log10" FloatLog10(Float);
        38 "float_log1p" FloatLog1p(Float);
        39 "float_sin" FloatSin(Float);
        40 "float_cos" FloatCos(Float);
        41 "float_tan" FloatTan(Float);
        42 "float_asin" FloatAsin(Float);
        43 "float_acos" FloatAcos(Float);
        44 "float_atan" FloatAtan(Float);
        45 "float_sinh" FloatSinh(Float);
        46 "float_cosh" FloatCosh(Float);
        47 "float_tanh" FloatTanh(Float);
        48 "float_asinh" FloatAsinh(Float);
        49 "float_acosh" FloatAcosh(Float);
        50 "float_atanh" FloatAtanh(Float);
        51 "float_erf" FloatErf(Float);
        52 "float_erfc" FloatErfc(Float);
        53 "float_floor" FloatFloor(Float);
        54 "float_ceil" FloatCeil(Float);
        55 "float_trunc" FloatTrunc(Float);
        56 "float_round" FloatRound(Float);
        57 "float_pow" FloatPow(Float, Float);
        58 "float_rem" FloatRem(Float, Float);
        59 "float_atan2" FloatAtan2(Float, Float);
        60 "float_hypot" FloatHypot(Float, Float);
        61 "float_next_after" FloatNextAfter(Float, Float);
        62 "float_fma" FloatFma(Float, Float, Float);
        63 "float_ldexp" FloatLdexp(Float, Int);

        70 "standard_input" StandardInput(Any);
    }
    Acts {
        71 "open_file" OpenFile(Bytes);
        72 "close_file" CloseFile(Int);
        73 "read_byte" ReadByte(Int);
        74 "read_bytes" ReadBytes(Tag, Int, Int);
        75 "read_line" ReadLine(Tag, Int);
        76 "seek_file" SeekFile(Int, Int);
        77 "file_position" FilePosition(Int);
        78 "file_size" FileSize(Int);
        79 "file_kind" FileKind(Bytes);
        80 "system_error" SystemError(Tag);
        81 "clock" Clock(Any);
        82 "random_seed" RandomSeed(Any);
    }
}

impl Intrinsic {
    pub const MAX_OPERANDS: usize = 5;

    pub fn named(name: &str) -> Option<Intrinsic> {
        Intrinsic::ALL.iter().copied().find(|intrinsic| intrinsic.name() == name)
    }

    pub fn arity(self) -> usize {
        self.operands().len()
    }
}

impl Wire for Intrinsic {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(*self as u8);
    }

    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        let code = reader.byte()?;
        let found = Intrinsic::ALL.iter().find(|intrinsic| **intrinsic as u8 == code);
        found.copied().ok_or_else(|| reader.malformed("an intrinsic"))
    }
}
