//! How values and runs look from outside.

pub mod backtrace;
pub mod notation;
pub mod observer;
mod print;
pub mod value;
