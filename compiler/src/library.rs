//! The list library, which is part of the compiler.

/// What messages and bytecode call its file.
pub const LIBRARY_FILE: &str = "<list>";

pub const LIST_LIBRARY: &str = include_str!("../library/list.dl");

/// Whether a function of the library is for its own use only.
pub fn is_private(name: &str) -> bool {
    name.starts_with('_')
}
