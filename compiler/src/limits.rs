//! How large a program may be, and how the passes survive the largest.

/// A program's files together.
pub const MAX_SOURCE_BYTES: usize = 32 << 20;

/// Nesting of expressions and patterns. Each link of a chain (`let`, `::`, `+`, a list) counts.
pub const MAX_DEPTH: usize = 250_000;

/// Leaves room below the bytecode's limit for the parameters that transformations add.
pub const MAX_FIELDS: usize = 65_000;

/// Of an OCaml function. Applying closures in part takes code in the square of the greatest.
pub const MAX_PARAMETERS: usize = 500;

/// A call takes a tuple apart in place only up to this many fields. Beyond that the callee does
/// it, or the code would grow with the number of calls times the number of fields.
pub const MAX_UNPACKED_FIELDS: usize = 32;

/// Runs all the passes on one stack that is likely to be deep enough. They then share its pages,
/// where pieces made by [`with_stack`] would be mapped and cleared again for each pass.
pub fn with_stack_for<T>(source_bytes: usize, passes: impl FnOnce() -> T) -> T {
    let bytes = (64 * source_bytes).min(256 << 20);
    stacker::maybe_grow(bytes, bytes, passes)
}

/// Runs one level of a recursive pass, on a new piece of host stack if this one is nearly full.
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
