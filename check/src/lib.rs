//! The paper's theorem, tested on one program and one argument: every behaviour of the transformed
//! program, and the machine's actual run, is a behaviour of the source.
//!
//! The reference semantics reads the compiler's core, and shares no code with the transformations,
//! the code generator or the machine.
//!
//! This crate serves `vm check`. It has no stable API.

mod behaviour;
mod explore;
mod orders;
mod refinement;
mod semantics;
mod snapshot;
mod store;
mod verdict;

#[doc(hidden)]
pub use behaviour::Ending;
#[doc(hidden)]
pub use refinement::{Claim, DEFAULT_BUDGET};
#[doc(hidden)]
pub use verdict::Verdict;
