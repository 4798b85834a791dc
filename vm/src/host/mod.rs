//! The safe face of the machine.

pub mod error;
pub mod launch;
mod literal;
pub mod vm;
