//! The safe face of the machine.

pub mod error;
pub mod launch;
mod literal;
mod ocaml;
pub mod vm;
