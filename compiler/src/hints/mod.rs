//! What someone who wrote an unknown word probably meant.

mod misspelling;
pub mod ocaml;

pub use misspelling::{closest, misspelt_attribute};
