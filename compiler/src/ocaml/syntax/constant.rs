//! Numbers, characters and strings.

use datalang_bytecode::internal::{MAX_INT, MIN_INT};
use tree_sitter::Node;

use super::reader::{Read, Reader, child_of_kind};
use super::tree::Constant;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

impl<'a> Reader<'_, 'a> {
    /// `None` if the node is no constant.
    pub fn constant(&self, node: Node) -> Read<Option<Constant<'a>>> {
        Ok(Some(match node.kind() {
            "number" | "signed_number" => number(self.text(node), self.span(node))?,
            "character" => match self.unescaped(node)? {
                [byte] => Constant::Char(*byte),
                _ => {
                    let error = Diagnostic::error("syntax", "a character is one byte");
                    return Err(error.at(self.span(node)).help("write it as a string").into());
                }
            },
            "string" => Constant::String(self.unescaped(node)?),
            "quoted_string" => {
                let contents = child_of_kind(node, "quoted_string_content");
                let mut bytes = Vec::new();
                contents
                    .into_iter()
                    .for_each(|contents| self.copy(contents.byte_range(), &mut bytes));
                Constant::String(self.arena.alloc_slice_copy(&bytes))
            }
            _ => return Ok(None),
        }))
    }

    /// Takes a piece of the text as the bytes that the file has for it.
    fn copy(&self, range: std::ops::Range<usize>, bytes: &mut Vec<u8>) {
        let (text, mut from) = (self.file.text, range.start);
        for (&at, &original) in self.file.original_bytes.range(range.clone()) {
            bytes.extend(text[from..at].bytes().chain([original]));
            from = text.ceil_char_boundary(at + 1);
        }
        bytes.extend(text[from..range.end].bytes());
    }

    /// What stands between a node's quotes.
    fn unescaped(&self, node: Node) -> Read<&'a [u8]> {
        let (mut at, end) = (node.start_byte() + 1, node.end_byte() - 1);
        let mut bytes = Vec::new();
        while let Some(plain) = self.file.text[at..end].find('\\') {
            self.copy(at..at + plain, &mut bytes);
            at += plain + 1;
            let length = escape(&self.file.text[at..end], &mut bytes);
            at += length.ok_or_else(|| {
                Diagnostic::error("syntax", "an escape in here is out of range").at(self.span(node))
            })?;
        }
        self.copy(at..end, &mut bytes);
        Ok(self.arena.alloc_slice_copy(&bytes))
    }
}

/// Reads what follows a backslash, and gives its length.
fn escape(text: &str, bytes: &mut Vec<u8>) -> Option<usize> {
    let code =
        |digits: std::ops::Range<usize>, radix| u8::from_str_radix(text.get(digits)?, radix).ok();
    let (byte, length) = match text.as_bytes() {
        [b'n', ..] => (b'\n', 1),
        [b't', ..] => (b'\t', 1),
        [b'r', ..] => (b'\r', 1),
        [b'b', ..] => (8, 1),
        [same @ (b'\\' | b'"' | b'\'' | b' '), ..] => (*same, 1),
        [b'0'..=b'9', ..] => (code(0..3, 10)?, 3),
        [b'x', ..] => (code(1..3, 16)?, 3),
        [b'o', ..] => (code(1..4, 8)?, 4),
        [b'u', b'{', ..] => {
            let (digits, _) = text[2..].split_once('}')?;
            let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
            bytes.extend(character.to_string().bytes());
            return Some(digits.len() + 3);
        }
        [b'\n', ..] => return Some(text.len() - text[1..].trim_start_matches([' ', '\t']).len()),
        _ => (b'\\', 0),
    };
    bytes.push(byte);
    Some(length)
}

fn number<'a>(written: &str, span: Span) -> Read<Constant<'a>> {
    let text = written.replace(['_', ' ', '+'], "").to_ascii_lowercase();
    let unsigned = text.trim_start_matches('-');
    let (digits, radix) = match unsigned.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        Some(("0b", digits)) => (digits, 2),
        _ => (unsigned, 10),
    };
    if digits.ends_with(['l', 'n']) {
        return Ok(Constant::Other("boxed integers"));
    }
    if !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Ok(Constant::Other("floats"));
    }
    // OCaml lets a literal wrap, as far as its sign could be meant or its bits fit.
    let greatest = if radix == 10 { -MIN_INT } else { i64::MAX };
    let magnitude = i64::from_str_radix(digits, radix).ok().filter(|value| *value <= greatest);
    let magnitude = magnitude.ok_or_else(|| {
        Diagnostic::error("literal-out-of-range", "this integer does not fit in 63 bits")
            .at(span)
            .help(format!("integers go from {MIN_INT} to {MAX_INT}"))
    })?;
    Ok(Constant::Int(wrapped(if text.starts_with('-') { -magnitude } else { magnitude })))
}

pub fn wrapped(value: i64) -> i64 {
    value << 1 >> 1
}
