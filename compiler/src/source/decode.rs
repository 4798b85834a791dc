//! From bytes as people save them to text with `\n` line ends.

use std::collections::BTreeMap;

use datalang_bytecode::internal::is_bytecode;
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::encoding::{Endian, Form};

#[derive(Debug, thiserror::Error)]
pub enum NotText {
    #[error("it is bytecode, and source is needed here")]
    Bytecode,
    #[error(
        "it is a binary file, with a zero byte on line {line}, and no bytecode by its first bytes"
    )]
    Binary { line: usize },
}

pub struct Decoded {
    pub text: String,
    /// The characters that were one other byte in the file, by their offset in the text. OCaml's
    /// strings are bytes, so they have to be those of the file.
    pub original_bytes: BTreeMap<usize, u8>,
}

pub fn decode(bytes: &[u8]) -> Result<Decoded, NotText> {
    if is_bytecode(bytes) {
        return Err(NotText::Bytecode);
    }
    let mut legacy = BTreeMap::new();
    let (form, mark) = Form::of(bytes);
    let text = match form {
        Form::Utf8 => decode_mostly_utf8(&bytes[mark..], &mut legacy),
        Form::Utf16(Endian::Little) => {
            UTF_16LE.decode_without_bom_handling(&bytes[mark..]).0.into()
        }
        Form::Utf16(Endian::Big) => UTF_16BE.decode_without_bom_handling(&bytes[mark..]).0.into(),
        Form::Utf32(Endian::Little) => decode_utf32(&bytes[mark..], u32::from_le_bytes),
        Form::Utf32(Endian::Big) => decode_utf32(&bytes[mark..], u32::from_be_bytes),
    };
    if let Some((before, _)) = text.split_once('\0') {
        return Err(NotText::Binary { line: before.matches('\n').count() + 1 });
    }
    // DOS editors end a file with Ctrl-Z.
    Ok(with_plain_line_ends(text.trim_end_matches('\x1a'), legacy))
}

fn with_plain_line_ends(raw: &str, legacy: BTreeMap<usize, u8>) -> Decoded {
    if !raw.contains('\r') {
        return Decoded { text: raw.into(), original_bytes: legacy };
    }
    let mut decoded = Decoded { text: String::new(), original_bytes: BTreeMap::new() };
    for (at, character) in raw.char_indices() {
        let (character, original) = match character {
            '\r' if raw[at + 1..].starts_with('\n') => continue,
            '\r' => ('\n', Some(b'\r')),
            _ => (character, legacy.get(&at).copied()),
        };
        decoded.original_bytes.extend(original.map(|byte| (decoded.text.len(), byte)));
        decoded.text.push(character);
    }
    decoded
}

/// Bytes that are not UTF-8 are taken as Windows-1252, even in a file that mixes the two.
fn decode_mostly_utf8(bytes: &[u8], legacy: &mut BTreeMap<usize, u8>) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        for byte in chunk.invalid() {
            legacy.insert(text.len(), *byte);
            text += &WINDOWS_1252.decode_without_bom_handling(&[*byte]).0;
        }
    }
    text
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let decode =
        |bytes: &[u8; 4]| char::from_u32(unit(*bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(decode).collect()
}
