//! Functions of floats. As in OCaml, they are the C library's, so the last digit is the same.

use std::ffi::c_int;

use datalang_bytecode::internal::Intrinsic;

// SAFETY: these are C99's signatures, and each is defined for all arguments. Rust lacks some of
// them, and has versions of its own of the others, which round differently.
unsafe extern "C" {
    safe fn asinh(x: f64) -> f64;
    safe fn acosh(x: f64) -> f64;
    safe fn atanh(x: f64) -> f64;
    safe fn erf(x: f64) -> f64;
    safe fn erfc(x: f64) -> f64;
    safe fn nextafter(from: f64, towards: f64) -> f64;
    safe fn ldexp(x: f64, exponent: c_int) -> f64;
}

/// Any intrinsic but the first three divides.
#[inline(always)]
pub fn arithmetic(intrinsic: Intrinsic, a: f64, b: f64) -> f64 {
    // Of two NaNs the processor keeps the first, but a compiler may swap the operands of + and *.
    let unless_first_is_nan = if a.is_nan() { a } else { b };
    match intrinsic {
        Intrinsic::FloatAdd => a + unless_first_is_nan,
        Intrinsic::FloatMul => a * unless_first_is_nan,
        Intrinsic::FloatSub => a - b,
        _ => a / b,
    }
}

/// `None` unless the intrinsic takes only floats, and gives one. It ignores the operands that it lacks.
#[inline]
pub fn calculate(intrinsic: Intrinsic, [a, b, c]: [f64; 3]) -> Option<f64> {
    use Intrinsic::*;
    Some(match intrinsic {
        FloatAdd | FloatSub | FloatMul | FloatDiv => arithmetic(intrinsic, a, b),
        FloatNeg => -a,
        FloatAbs => a.abs(),
        FloatSqrt => a.sqrt(),
        FloatCbrt => cube_root(a),
        FloatExp => a.exp(),
        FloatExp2 => a.exp2(),
        FloatExpm1 => a.exp_m1(),
        FloatLog => a.ln(),
        FloatLog2 => a.log2(),
        FloatLog10 => a.log10(),
        FloatLog1p => a.ln_1p(),
        FloatSin => a.sin(),
        FloatCos => a.cos(),
        FloatTan => a.tan(),
        FloatAsin => a.asin(),
        FloatAcos => a.acos(),
        FloatAtan => a.atan(),
        FloatSinh => a.sinh(),
        FloatCosh => a.cosh(),
        FloatTanh => a.tanh(),
        FloatAsinh => asinh(a),
        FloatAcosh => acosh(a),
        FloatAtanh => atanh(a),
        FloatErf => erf(a),
        FloatErfc => erfc(a),
        FloatFloor => a.floor(),
        FloatCeil => a.ceil(),
        FloatTrunc => a.trunc(),
        FloatRound => a.round(),
        FloatPow => a.powf(b),
        FloatRem => a % b,
        FloatAtan2 => a.atan2(b),
        FloatHypot => a.hypot(b),
        FloatNextAfter => nextafter(a, b),
        FloatFma => a.mul_add(b, c),
        _ => return None,
    })
}

/// Rust links a `cbrt` of its own under that name, so the C library's has to be looked up.
fn cube_root(value: f64) -> f64 {
    #[cfg(target_os = "linux")]
    {
        use std::ffi::c_char;
        type Function = extern "C" fn(f64) -> f64;
        const RTLD_NEXT: isize = -1;
        unsafe extern "C" {
            fn dlsym(handle: isize, name: *const c_char) -> Option<Function>;
        }
        // SAFETY: these are the signatures of `dlsym` and of `cbrt`, and the name ends in a zero.
        static FOUND: std::sync::LazyLock<Option<Function>> =
            std::sync::LazyLock::new(|| unsafe { dlsym(RTLD_NEXT, c"cbrt".as_ptr()) });
        if let Some(cbrt) = *FOUND {
            return cbrt(value);
        }
    }
    value.cbrt()
}

/// As OCaml's on x86-64: it wraps to 63 bits, and gives 0 for what does not fit in 64.
pub fn truncate(value: f64) -> i64 {
    if value.abs() < i64::MAX as f64 { (value as i64) << 1 >> 1 } else { 0 }
}

pub fn scale(value: f64, exponent: i64) -> f64 {
    ldexp(value, exponent as c_int)
}
