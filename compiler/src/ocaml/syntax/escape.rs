//! What follows a backslash in a string or a character.

/// Adds the bytes that an escape stands for, and gives its length. `None` if it is out of range.
/// A backslash that starts no escape stands for itself, as it does for OCaml.
pub fn escape(text: &str, bytes: &mut Vec<u8>) -> Option<usize> {
    let digits = |from: usize, to: usize, radix| {
        text.get(from..to).filter(|digits| digits.chars().all(|digit| digit.is_digit(radix)))
    };
    let (byte, length) = match text.as_bytes() {
        [b'n', ..] => (b'\n', 1),
        [b't', ..] => (b'\t', 1),
        [b'r', ..] => (b'\r', 1),
        [b'b', ..] => (8, 1),
        [same @ (b'\\' | b'"' | b'\'' | b' '), ..] => (*same, 1),
        _ if let Some(code) = digits(0, 3, 10) => (code.parse().ok()?, 3),
        [b'x', ..] if let Some(code) = digits(1, 3, 16) => (u8::from_str_radix(code, 16).ok()?, 3),
        [b'o', ..] if let Some(code) = digits(1, 4, 8) => (u8::from_str_radix(code, 8).ok()?, 4),
        [b'u', b'{', ..] if let Some(code) = code_point(&text[2..]) => {
            let character =
                char::from_u32(u32::from_str_radix(code, 16).ok().filter(|_| code.len() <= 6)?)?;
            bytes.extend(character.to_string().bytes());
            return Some(code.len() + 3);
        }
        [b'\n', ..] => return Some(text.len() - text[1..].trim_start_matches([' ', '\t']).len()),
        _ => (b'\\', 0),
    };
    bytes.push(byte);
    Some(length)
}

/// The digits before a `}`.
fn code_point(text: &str) -> Option<&str> {
    let (digits, rest) = text.split_at(text.find(|digit: char| !digit.is_ascii_hexdigit())?);
    (!digits.is_empty() && rest.starts_with('}')).then_some(digits)
}
