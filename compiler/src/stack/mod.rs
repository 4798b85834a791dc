//! How much stack each function can need, from the bytecode's call graph.
//!
//! ```text
//! known     what is known of a value: a pointer, a closure, or some that it may be
//! walk      the calls of one function, given what is known of its arguments
//! analysis  one walk for each function and each set of known arguments, which gives the graph
//! solve     a bound or a cycle for each node of a graph
//! bounds    the verdicts, which also count guesses and the closures that a function makes
//! ```

mod analysis;
mod bounds;
mod graph;
mod guarantee;
mod known;
mod solve;
mod verdict;
mod walk;

pub use bounds::Bounds;
pub use graph::CallGraph;
pub use guarantee::broken_guarantees;
pub use verdict::{Recursion, Verdict};
