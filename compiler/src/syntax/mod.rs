//! From text to a syntax tree.

mod definition;
mod expression;
mod habits;
mod literal;
mod parser;
mod pattern;
mod token;
mod tree;

pub use definition::{Reading, parse_file, starts_as_program};
pub use literal::parse_literal;
pub use parser::too_deep;
pub use token::{is_plain_name, is_tag, plain_spelling, readable_spelling};
pub use tree::*;
