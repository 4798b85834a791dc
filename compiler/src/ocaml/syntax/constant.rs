//! Numbers, characters and strings.

use datalang_bytecode::float;
use tree_sitter::Node;

use super::escape::escape;
use super::reader::{Read, Reader};
use super::tree::Constant;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

impl<'a> Reader<'_, 'a> {
    /// `None` if the node is no constant.
    pub fn constant(&self, node: Node) -> Read<Option<Constant<'a>>> {
        Ok(Some(match node.kind() {
            "number" | "signed_number" => {
                number(&self.tokens.within(node.byte_range()).collect::<String>(), self.span(node))?
            }
            "character" => match self.unescaped(node) {
                [byte] => Constant::Char(*byte),
                _ => {
                    let error = Diagnostic::error("syntax", "a character is one byte");
                    return Err(error.at(self.span(node)).help("write it as a string").into());
                }
            },
            "string" => Constant::String(self.string(node)),
            _ => return Ok(None),
        }))
    }

    pub fn string(&self, node: Node) -> &'a [u8] {
        let text = self.text(node);
        let Some(bar) = text.find('|').filter(|_| text.starts_with('{')) else {
            return self.unescaped(node);
        };
        let mut bytes = Vec::new();
        self.copy(node.start_byte() + bar + 1..node.end_byte() - bar - 1, &mut bytes);
        self.arena.alloc_slice_copy(&bytes)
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
    fn unescaped(&self, node: Node) -> &'a [u8] {
        let (mut at, end) = (node.start_byte() + 1, node.end_byte() - 1);
        let mut bytes = Vec::new();
        while let Some(plain) = self.file.text[at..end].find('\\') {
            self.copy(at..at + plain, &mut bytes);
            at += plain + 1;
            at += escape(&self.file.text[at..end], &mut bytes).expect("the lexer has checked it");
        }
        self.copy(at..end, &mut bytes);
        self.arena.alloc_slice_copy(&bytes)
    }
}

fn number<'a>(written: &str, span: Span) -> Read<Constant<'a>> {
    let text = written.replace('_', "").to_ascii_lowercase();
    let unsigned = text.trim_start_matches(['-', '+']);
    let (digits, radix) = match unsigned.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        Some(("0b", digits)) => (digits, 2),
        _ => (unsigned, 10),
    };
    let (digits, bits) = match written.chars().next_back() {
        Some('l') => (&digits[..digits.len() - 1], 32),
        Some('L') => (&digits[..digits.len() - 1], 64),
        Some('n') => return Ok(Constant::Other("native integers")),
        _ => (digits, 63),
    };
    if !digits.chars().all(|digit| digit.is_digit(radix)) {
        let float = float::parse(text.as_bytes());
        return Ok(float.map_or(Constant::Other("numbers that end in a letter"), Constant::Float));
    }
    // OCaml lets a literal wrap, as far as its sign could be meant or its bits fit.
    let half = 1i128 << (bits - 1);
    let greatest = if radix == 10 { half } else { 2 * half - 1 };
    let magnitude = i128::from_str_radix(digits, radix).ok().filter(|value| *value <= greatest);
    if magnitude.is_none() && bits != 63 {
        return Ok(Constant::Other("integers that do not fit their type"));
    }
    let magnitude = magnitude.ok_or_else(|| {
        Diagnostic::error("literal-out-of-range", "this integer does not fit in 63 bits")
            .at(span)
            .help(format!("integers go from {} to {}", -half, half - 1))
    })?;
    let value = (if text.starts_with('-') { -magnitude } else { magnitude }) as i64;
    Ok(match bits {
        32 => Constant::Int32(value as i32),
        64 => Constant::Int64(value),
        _ => Constant::Int(value << 1 >> 1),
    })
}
