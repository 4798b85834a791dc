//! The safe face of the machine.

pub mod backtrace;
pub mod config;
pub mod error;
pub mod launch;
mod literal;
mod notation;
pub mod observer;
mod print;
pub mod stats;
pub mod value;
pub mod vm;
