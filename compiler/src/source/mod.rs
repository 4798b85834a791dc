//! Getting a program's text: the only part of the compiler that reads files.

mod decode;
mod encoding;
mod map;
mod path;
mod splice;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use bumpalo::Bump;
pub(crate) use decode::decode;
pub use map::{Edited, Location, SourceFile, SourceMap, Span};
pub(crate) use path::{folder_of, identity, shortened, without_detours};
pub use splice::Piece;

/// The largest file that is read at all, whether source or bytecode.
const MAX_FILE_BYTES: u64 = 256 << 20;

/// A program's first file, in any usual encoding. Its includes are found relative to its path.
#[derive(Clone, Debug)]
pub struct Source {
    path: PathBuf,
    bytes: Vec<u8>,
}

/// Why a file could not be read.
#[derive(Debug, thiserror::Error)]
#[error("cannot read `{}`: {cause}", path.display())]
pub struct ReadError {
    path: PathBuf,
    cause: io::Error,
}

/// Why a file that was read cannot be part of a program.
pub(crate) struct Unusable {
    /// The error's, as in `error[limit]`.
    pub name: &'static str,
    pub message: String,
}

/// A file's text, once it has a place among the program's.
pub(crate) struct Registered<'a> {
    pub text: &'a str,
    pub start: u32,
    /// As in [`decode::Decoded`].
    pub original_bytes: BTreeMap<usize, u8>,
}

impl Registered<'_> {
    /// Of some bytes of the text.
    pub fn span(&self, range: Range<usize>) -> Span {
        Span { start: self.start + range.start as u32, end: self.start + range.end as u32 }
    }

    pub fn whole(&self) -> Span {
        self.span(0..self.text.len())
    }
}

impl Source {
    /// Text held in memory. The path names it in messages, and need not exist.
    pub fn from_bytes(path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        Source { path: path.into(), bytes: bytes.into() }
    }

    /// Reads a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let path = path.as_ref();
        let cause = match File::open(path) {
            _ if path.is_dir() => io::Error::other("it is a folder, not a file"),
            Ok(file) => return Source::from_reader(path, file),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                io::Error::other("no such file")
            }
            Err(error) => error,
        };
        Err(ReadError { path: path.into(), cause })
    }

    /// Reads a stream to its end. The path names it in messages.
    pub fn from_reader(path: impl Into<PathBuf>, reader: impl Read) -> Result<Self, ReadError> {
        let (path, mut bytes) = (path.into(), Vec::new());
        let cause = match reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes) {
            Ok(length) if length as u64 <= MAX_FILE_BYTES => return Ok(Source { path, bytes }),
            Ok(_) => {
                io::Error::other(format!("it is over the limit of {} MiB", MAX_FILE_BYTES >> 20))
            }
            Err(error) => error,
        };
        Err(ReadError { path, cause })
    }

    /// The path that the source was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The contents, undecoded.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn register<'a>(
        &self,
        arena: &'a Bump,
        portable_path: &Path,
        sources: &mut SourceMap,
    ) -> Result<Registered<'a>, Unusable> {
        let refuse = |name, cause: &dyn std::fmt::Display| Unusable {
            name,
            message: format!("cannot compile `{}`: {cause}", self.path.display()),
        };
        let bytes = sources.edited.get(&sources.files().len()).unwrap_or(&self.bytes).clone();
        let decoded = decode(&bytes).map_err(|cause| refuse("not-source", &cause))?;
        let name = portable_path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        let added = sources.add(self.path.clone(), name, decoded.text, bytes);
        let added = added.map_err(|cause| refuse("limit", &cause))?;
        let text = arena.alloc_str(&added.text);
        Ok(Registered { text, start: added.start, original_bytes: decoded.original_bytes })
    }
}
