//! The `.bc` file: a fixed header around a payload. `docs/bytecode.md` gives it byte by byte.

mod parts;

use crate::image::Image;
use crate::verify::VerifyError;
use crate::wire::{Malformed, Reader};

/// The version of the `.bc` format that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u32 = 3;
/// The first whose payload starts with the packed tags.
const PACKING_VERSION: u32 = 3;

/// No text starts this way, and a transfer that rewrites line ends damages it visibly.
const MAGIC: &[u8; 8] = b"\x89DLBC\r\n\x1a";
/// Magic, version, the payload's length and its checksum.
pub const HEADER_BYTES: usize = 20;

/// Why some bytes are not a module.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The magic number is missing.
    #[error("not DataLang bytecode: bytes 0 to 7 are not its magic number")]
    NotBytecode,
    /// The file has this format version, which this release does not know.
    #[error(
        "bytecode format version {0} is not supported: this release reads versions 1 to \
         {FORMAT_VERSION}; use a newer release, or compile the source again"
    )]
    UnsupportedVersion(u32),
    /// The file's size is not the one in its header.
    #[error("damaged bytecode: the file ends at byte {actual}, and should end at byte {expected}")]
    WrongLength {
        /// The size that the header implies.
        expected: u64,
        /// The file's size.
        actual: u64,
    },
    /// The payload is not the one that was written.
    #[error("damaged bytecode: the checksum at byte 16 does not match the contents")]
    WrongChecksum,
    /// The payload does not follow the format.
    #[error("malformed bytecode: expected {expected} before byte {position}")]
    Malformed {
        /// How far decoding came.
        position: usize,
        /// What should have been there.
        expected: &'static str,
    },
    /// The program is well formed but not safe to run.
    #[error(transparent)]
    Invalid(#[from] VerifyError),
}

/// Whether a file is meant as bytecode, even a damaged one.
pub fn is_bytecode(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC[..5])
}

/// Puts the header in front of a payload.
pub fn seal(payload: &[u8]) -> Vec<u8> {
    let mut file = MAGIC.to_vec();
    for field in [FORMAT_VERSION, payload.len() as u32, crc32fast::hash(payload)] {
        file.extend(field.to_le_bytes());
    }
    file.extend(payload);
    file
}

impl Image {
    pub fn encode(&self) -> Vec<u8> {
        seal(&parts::write_image(self))
    }
}

pub(crate) fn decode(file: &[u8]) -> Result<Image, FormatError> {
    if !file.starts_with(MAGIC) {
        return Err(FormatError::NotBytecode);
    }
    let wrong_length = |payload: u32| FormatError::WrongLength {
        expected: HEADER_BYTES as u64 + u64::from(payload),
        actual: file.len() as u64,
    };
    let field = |start: usize| match file.get(start..).and_then(|rest| rest.first_chunk()) {
        Some(bytes) => Ok(u32::from_le_bytes(*bytes)),
        None => Err(wrong_length(0)),
    };
    // The version comes first: a later format may change everything after it.
    let version = field(8)?;
    // So far, each has only added to the one before.
    if !(1..=FORMAT_VERSION).contains(&version) {
        return Err(FormatError::UnsupportedVersion(version));
    }
    let (length, checksum) = (field(12)?, field(16)?);
    let payload = &file[HEADER_BYTES..];
    if payload.len() != length as usize {
        return Err(wrong_length(length));
    }
    if crc32fast::hash(payload) != checksum {
        return Err(FormatError::WrongChecksum);
    }
    let malformed =
        |Malformed { position, expected }| FormatError::Malformed { position, expected };
    let mut reader = Reader::new(payload, file.len());
    let image = parts::read_image(&mut reader, version >= PACKING_VERSION).map_err(malformed)?;
    reader.finish().map_err(malformed)?;
    Ok(image)
}
