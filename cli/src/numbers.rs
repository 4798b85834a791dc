//! Sizes, counts and times, as people type them.

use std::time::Duration;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum BadNumber {
    #[error("expected a size such as 4096, 64K, 8M, 1.5G or unlimited")]
    NotASize,
    #[error("expected a count such as 1000, 1_000_000, 1k, 1M or 1e6")]
    NotACount,
    #[error("expected seconds above 0, such as 10, 0.5 or 30s, or unlimited")]
    NotSeconds,
    #[error("a number has no commas: write 1_000_000 or 1M, and 1.5M for a fraction")]
    Comma,
    #[error("commas separate the sizes here: write a million as 1_000_000 or 1M")]
    GroupedDigits,
    #[error("a point starts a fraction, and this must be a whole number: write 1_000 or 1k")]
    Fraction,
    #[error("it does not fit in 64 bits")]
    TooLarge,
}

/// Bytes, or K, M, G in powers of 1024, or `unlimited`. A part of a byte is dropped.
pub fn parse_size(text: &str) -> Result<u64, BadNumber> {
    if text.trim().eq_ignore_ascii_case("unlimited") {
        return Ok(u64::MAX);
    }
    let (number, unit) = Number::with_unit(text, BadNumber::NotASize)?;
    let bytes = size_unit(&unit).ok_or(BadNumber::NotASize)?;
    Ok(number.times(bytes)?.0)
}

pub fn size_unit(unit: &str) -> Option<u64> {
    match unit.to_ascii_lowercase().as_str() {
        "" | "b" => Some(1),
        "k" | "kb" | "kib" => Some(1 << 10),
        "m" | "mb" | "mib" => Some(1 << 20),
        "g" | "gb" | "gib" => Some(1 << 30),
        _ => None,
    }
}

/// A whole number, or k, M, G in powers of 1000, as on the figures' axes.
pub fn parse_count(text: &str) -> Result<u64, BadNumber> {
    let (number, unit) = Number::with_unit(text, BadNumber::NotACount)?;
    let factor = match unit.as_str() {
        "" => 1,
        "k" => 1_000,
        "m" => 1_000_000,
        "g" => 1_000_000_000,
        _ => return Err(BadNumber::NotACount),
    };
    match number.times(factor)? {
        (count, 0) => Ok(count),
        _ => Err(BadNumber::Fraction),
    }
}

/// With or without an `s`, or `unlimited`.
pub fn parse_seconds(text: &str) -> Result<Duration, BadNumber> {
    let text = text.trim().to_ascii_lowercase();
    if text == "unlimited" {
        return Ok(Duration::MAX);
    }
    let seconds = text.strip_suffix('s').unwrap_or(&text).trim().parse().ok();
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or(BadNumber::NotSeconds)
}

/// Counts between commas.
pub fn parse_counts(text: &str) -> Result<Vec<u64>, BadNumber> {
    let items: Vec<_> = text.split(',').collect();
    // Nobody writes a size as `000` or `024` after one without such padding.
    let is_group = |item: &str| {
        item.len() == 3 && item.starts_with('0') && item.bytes().all(|byte| byte.is_ascii_digit())
    };
    if items.windows(2).any(|pair| !pair[0].starts_with('0') && is_group(pair[1])) {
        return Err(BadNumber::GroupedDigits);
    }
    items.into_iter().map(parse_count).collect()
}

/// `digits / 10^decimals`, which is exact where a float would not be.
struct Number {
    digits: u128,
    decimals: u32,
}

impl Number {
    /// Reads `12`, `1.5`, `1e6` or `10^6`, and gives what follows it, in lower case.
    fn with_unit(text: &str, malformed: BadNumber) -> Result<(Number, String), BadNumber> {
        if text.contains(',') {
            return Err(BadNumber::Comma);
        }
        let text = text.trim().to_ascii_lowercase().replace('_', "");
        let unit_start = text.rfind(|last: char| last.is_ascii_digit()).map_or(0, |at| at + 1);
        let (number, unit) = text.split_at(unit_start);
        // `1.000` is a thousand in half of the world.
        if unit.is_empty() && number.contains('.') && !number.contains('e') {
            return Err(BadNumber::Fraction);
        }
        Ok((Number::read(number).ok_or(malformed)?, unit.trim_start().into()))
    }

    /// A number that is far too large saturates, and is refused later with the others.
    fn read(text: &str) -> Option<Number> {
        if let Some((base, exponent)) = text.split_once('^') {
            let digits = base.parse::<u128>().ok()?.saturating_pow(exponent.parse().ok()?);
            return Some(Number { digits, decimals: 0 });
        }
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits: u128 = format!("{whole}{fraction}").parse().ok()?;
        let scale = 10u128.saturating_pow(exponent.parse().ok()?);
        Some(Number { digits: digits.saturating_mul(scale), decimals: fraction.len() as u32 })
    }

    /// The whole part of the product, and a remainder that is 0 if there is no other part.
    fn times(self, factor: u64) -> Result<(u64, u128), BadNumber> {
        let product = self.digits.saturating_mul(factor.into());
        if product == u128::MAX {
            return Err(BadNumber::TooLarge);
        }
        let divisor = 10u128.saturating_pow(self.decimals);
        let whole = u64::try_from(product / divisor).or(Err(BadNumber::TooLarge))?;
        Ok((whole, product % divisor))
    }
}

#[cfg(test)]
mod tests {
    use super::BadNumber::*;
    use super::*;

    #[test]
    fn sizes_are_read_in_every_spelling() {
        for text in
            ["8M", "8m", "8MB", "8MiB", "8192k", "8388608", "8 M", "8.0M", "2^23", "8_388_608"]
        {
            assert_eq!(parse_size(text), Ok(8 << 20), "{text}");
        }
        for (text, read) in [
            ("unlimited", Ok(u64::MAX)),
            ("1.5M", Ok(3 << 19)),
            ("0.5G", Ok(1 << 29)),
            (".5G", Ok(1 << 29)),
            ("1.3K", Ok(1331)),
            ("1e6", Ok(1_000_000)),
            ("", Err(NotASize)),
            ("M", Err(NotASize)),
            ("-1", Err(NotASize)),
            ("8X", Err(NotASize)),
            ("1,5M", Err(Comma)),
            ("8.192", Err(Fraction)),
            ("99999999999999G", Err(TooLarge)),
            ("1e999", Err(TooLarge)),
        ] {
            assert_eq!(parse_size(text), read, "{text}");
        }
    }

    #[test]
    fn a_count_s_units_are_powers_of_a_thousand() {
        for text in
            ["1000000", "1_000_000", "+1000000", "1000k", "1M", "1e6", "1E+6", "10^6", "0.001G"]
        {
            assert_eq!(parse_count(text), Ok(1_000_000), "{text}");
        }
        for (text, read) in [
            ("18446744073709551615", Ok(u64::MAX)),
            ("18446744073709551616", Err(TooLarge)),
            ("2.5e3", Ok(2500)),
            ("1,000", Err(Comma)),
            ("1.000", Err(Fraction)),
            ("1.000.000", Err(Fraction)),
            ("1.0005k", Err(Fraction)),
            ("1e-3", Err(NotACount)),
            ("1MB", Err(NotACount)),
        ] {
            assert_eq!(parse_count(text), read, "{text}");
        }
    }

    #[test]
    fn commas_separate_counts_and_never_group_digits() {
        assert_eq!(parse_counts("0,1, 100,1k"), Ok(vec![0, 1, 100, 1000]));
        assert_eq!(parse_counts("001,010,100"), Ok(vec![1, 10, 100]));
        for text in ["1,000,000", "10,1,024", "1,500,000"] {
            assert_eq!(parse_counts(text), Err(GroupedDigits), "{text}");
        }
    }
}
