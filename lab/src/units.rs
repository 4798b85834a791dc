//! Numbers for people.

/// `1,234,567`
pub fn count(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 frame`, `2 frames`
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

pub fn bytes(number: u64) -> String {
    scaled(number as f64, 1024.0, &["B", "KiB", "MiB", "GiB", "TiB"])
}

pub fn nanoseconds(number: f64) -> String {
    scaled(number, 1000.0, &["ns", "µs", "ms", "s"])
}

/// About three digits, in the largest unit that fits.
fn scaled(mut number: f64, step: f64, units: &[&str]) -> String {
    let mut unit = 0;
    while number >= step && unit + 1 < units.len() {
        number /= step;
        unit += 1;
    }
    let decimals = if number < 10.0 { 2 } else { usize::from(number < 100.0) };
    let rounded: f64 = format!("{number:.decimals$}").parse().unwrap_or(number);
    format!("{rounded} {}", units[unit])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        assert_eq!([count(999), count(1_234_567)], ["999", "1,234,567"]);
        assert_eq!([bytes(168), bytes(8 << 20), bytes(1536)], ["168 B", "8 MiB", "1.5 KiB"]);
        assert_eq!(nanoseconds(12_345_678.0), "12.3 ms");
    }
}
