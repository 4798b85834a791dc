//! Translates stack bytecode to the [IR](crate::ir).
//!
//! Verified heights make each stack position a fixed frame slot. [`lower`] names the slots
//! directly, so `get` and `const` vanish; [`liveness`] removes most of the moves that remain and
//! finds what the collector must see.

mod liveness;
mod lower;
mod moves;
mod operands;

use datalang_bytecode::Module;
use datalang_bytecode::internal::FunctionId;

#[cfg(native)]
pub use liveness::live_before_each;

use crate::ir::{Function, SlotSets, TooComplex};

/// The function's sets of live slots are added to `sets`.
pub fn function(
    module: &Module,
    id: FunctionId,
    sets: &mut SlotSets,
) -> Result<Function, TooComplex> {
    let mut function = lower::lower(module, id);
    liveness::optimise(&mut function, sets)?;
    Ok(function)
}
