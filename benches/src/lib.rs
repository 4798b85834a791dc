//! The paper's evaluation: measures the `map`s, draws the figures, and judges the paper's claims.
//! Figures and report are made from the tables alone, so they can be redrawn without measuring.

mod claims;
pub mod compilation;
mod contestant;
mod control;
mod experiments;
mod figures;
pub mod long_functions;
mod paper;
mod process;
mod publish;
mod report;
mod results;
mod rounds;
pub mod settings;
mod table;
pub mod variants;

pub use experiments::{Effort, each_variant, measure};
pub use process::in_new_process;
pub use publish::files;
pub use results::{Results, machine};
pub use rounds::interquartile_mean;

/// Anything that stops a benchmark is only shown to the person who ran it.
pub type Failure = Box<dyn std::error::Error>;
