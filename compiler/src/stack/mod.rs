//! How much stack each function can need, from the bytecode's call graph.

mod graph;
mod guarantee;
mod known;
mod verdict;
mod walk;

pub use graph::CallGraph;
pub use guarantee::broken_guarantees;
pub use verdict::{Bounds, Recursion, Verdict};
