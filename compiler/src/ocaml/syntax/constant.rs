//! Numbers, characters and strings.

use datalang_bytecode::internal::{MAX_INT, MIN_INT};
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
    let text = written.replace(['_', '+'], "").to_ascii_lowercase();
    let unsigned = text.trim_start_matches('-');
    let (digits, radix) = match unsigned.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        Some(("0b", digits)) => (digits, 2),
        _ => (unsigned, 10),
    };
    if written.ends_with(['l', 'L', 'n']) {
        return Ok(Constant::Other("boxed integers"));
    }
    if unsigned.ends_with(|last| ('g'..='z').contains(&last)) {
        return Ok(Constant::Other("numbers that end in a letter"));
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
