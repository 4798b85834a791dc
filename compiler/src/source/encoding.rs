//! The ways that a file can write its characters.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Utf8,
    Utf16(Endian),
    Utf32(Endian),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Endian {
    Little,
    Big,
}

use Endian::{Big, Little};

impl Form {
    /// With the length of the byte-order mark.
    pub fn of(bytes: &[u8]) -> (Form, usize) {
        match bytes {
            [0xff, 0xfe, 0, 0, ..] => (Form::Utf32(Little), 4),
            [0, 0, 0xfe, 0xff, ..] => (Form::Utf32(Big), 4),
            // Without a mark, too: as any other encoding, this would hold the character zero.
            [1..=0xff, _, 0, 0, _, _, 0, 0, ..] => (Form::Utf32(Little), 0),
            [0, 0, _, 1..=0xff, 0, 0, ..] => (Form::Utf32(Big), 0),
            [0xef, 0xbb, 0xbf, ..] => (Form::Utf8, 3),
            [0xff, 0xfe, ..] => (Form::Utf16(Little), 2),
            [0xfe, 0xff, ..] => (Form::Utf16(Big), 2),
            _ => (guess(bytes), 0),
        }
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        let points = text.chars().map(u32::from);
        match self {
            Form::Utf8 => text.into(),
            Form::Utf16(Little) => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Form::Utf16(Big) => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Form::Utf32(Little) => points.flat_map(u32::to_le_bytes).collect(),
            Form::Utf32(Big) => points.flat_map(u32::to_be_bytes).collect(),
        }
    }

    pub fn width(self, character: char) -> usize {
        match self {
            Form::Utf8 => character.len_utf8(),
            Form::Utf16(_) => 2 * character.len_utf16(),
            Form::Utf32(_) => 4,
        }
    }
}

/// Source is mostly ASCII, so UTF-16 without a mark has a zero in most odd or most even bytes.
fn guess(bytes: &[u8]) -> Form {
    let units = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(1024)];
    let mostly = |high: usize| {
        2 * units.iter().filter(|unit| unit[high] == 0 && unit[1 - high] != 0).count() > units.len()
    };
    match (mostly(1), mostly(0)) {
        (true, _) => Form::Utf16(Little),
        (_, true) => Form::Utf16(Big),
        _ => Form::Utf8,
    }
}
