//! The list library, which is part of the compiler.

/// What messages and bytecode call its file.
pub const LIBRARY_FILE: &str = "<list>";

pub const LIST_LIBRARY: &str = include_str!("../library/list.dl");

/// Whether a function of the library is for its own use only.
pub fn is_private(name: &str) -> bool {
    name.starts_with('_')
}

/// How a public function is called: `@map (f, xs)`.
pub fn usage(name: &str) -> Option<String> {
    let header = |line: &'static str| line.strip_prefix(name)?.strip_prefix(" |-> fun ");
    let (parameter, _) = LIST_LIBRARY.lines().find_map(header)?.split_once(" ->")?;
    (!is_private(name)).then(|| format!("@{name} {parameter}"))
}
