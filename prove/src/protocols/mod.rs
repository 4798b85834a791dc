//! The protocols that the target's own functions may follow. None is believed: each has to be proved.

mod build;
mod declared;
mod guess;
mod meaning;
mod repack;

pub use declared::{DeclarationError, declared};
pub use guess::{Group, guess};
