//! Floats as pairs of integers, and as text. The compiler and the machine have to agree on both.

/// No float has a further decimal digit than this that is not 0.
pub const MAX_PRECISION: usize = 1100;

/// The upper half, with its sign, and the lower.
#[inline]
pub fn halves(bits: u64) -> [i64; 2] {
    [bits as i64 >> 32, i64::from(bits as u32)]
}

/// What is beyond 32 bits in either is dropped.
#[inline]
pub fn from_halves([high, low]: [i64; 2]) -> u64 {
    (high as u64) << 32 | u64::from(low as u32)
}

/// Whether the five upper bits of the exponent are 00000, 01111, 10000 or 11111. That holds of zero,
/// the infinities, `nan`, and all magnitudes from 2⁻⁶³ up to 2⁶⁵.
pub fn is_small(bits: u64) -> bool {
    matches!(bits >> 58 & 0b11111, 0b00000 | 0b01111 | 0b10000 | 0b11111)
}

/// Reads what OCaml's `float_of_string` does.
pub fn parse(text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text).ok()?.replace('_', "").to_ascii_lowercase();
    let text = text.trim_start_matches([' ', '\t', '\n', '\x0b', '\x0c', '\r']);
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let magnitude = match unsigned.strip_prefix("0x") {
        Some(digits) => parse_hexadecimal(digits)?,
        None if unsigned.starts_with(['-', '+']) => return None,
        None if is_nan_with_payload(unsigned) => f64::NAN,
        None => unsigned.parse().ok()?,
    };
    Some(if text.starts_with('-') { -magnitude } else { magnitude })
}

fn is_nan_with_payload(text: &str) -> bool {
    let payload = text.strip_prefix("nan(").and_then(|rest| rest.strip_suffix(')'));
    payload.is_some_and(|payload| payload.bytes().all(|byte| byte.is_ascii_alphanumeric()))
}

fn parse_hexadecimal(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once('p').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let unsigned = exponent.strip_prefix(['-', '+']).unwrap_or(exponent);
    if !unsigned.bytes().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    // As a float, an exponent of any length is read, and the cast then saturates.
    let mut exponent = i64::from(exponent.parse::<f64>().ok()? as i32) - 4 * fraction.len() as i64;
    let mut mantissa = 0u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if mantissa >> 56 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // One bit for all that does not fit is enough to round the right way.
            mantissa |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    // In two steps, since the whole power may be out of range where the product is not.
    let exponent = exponent.clamp(-2000, 2000);
    let power = |exponent: i64| f64::from_bits(((1023 + exponent) as u64) << 52);
    Some(mantissa as f64 * power(exponent / 2) * power(exponent - exponent / 2))
}

/// C's `%.*f`, for a finite value.
pub fn fixed(value: f64, precision: usize) -> String {
    format!("{value:.precision$}")
}

/// C's `%.*e`, for a finite value.
pub fn scientific(value: f64, precision: usize) -> String {
    let (digits, exponent) = digits_and_exponent(value, precision);
    format!("{digits}e{exponent:+03}")
}

/// C's `%.*g`, for a finite value.
pub fn general(value: f64, precision: usize) -> String {
    let decimals = precision.saturating_sub(1);
    let (digits, exponent) = digits_and_exponent(value, decimals);
    if (-4..=decimals as i64).contains(&exponent) {
        without_trailing_zeros(&fixed(value, (decimals as i64 - exponent) as usize)).into()
    } else {
        format!("{}e{exponent:+03}", without_trailing_zeros(&digits))
    }
}

fn digits_and_exponent(value: f64, precision: usize) -> (String, i64) {
    let text = format!("{value:.precision$e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, ""));
    (digits.into(), exponent.parse().unwrap_or(0))
}

fn without_trailing_zeros(digits: &str) -> &str {
    if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits }
}

/// As OCaml's interactive top level shows it: text that reads back as the same float.
pub fn as_source(value: f64) -> String {
    if value.is_nan() {
        return "nan".into();
    }
    if value.is_infinite() {
        return if value < 0.0 { "neg_infinity" } else { "infinity" }.into();
    }
    let mut shorter = [12, 15].into_iter().map(|precision| general(value, precision));
    let text = shorter.find(|text| text.parse() == Ok(value)).unwrap_or_else(|| general(value, 18));
    if text.contains(['.', 'e']) { text } else { text + "." }
}
