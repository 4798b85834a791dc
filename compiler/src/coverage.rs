//! What the core does not show of its source. A verdict on the core is one on the source only as
//! far as this goes.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::core::FunctionId;
use crate::source::Span;

/// It is empty for DataLang, all of which is in the core.
#[derive(Default)]
pub struct Coverage {
    pub gaps: Vec<Gap>,
    /// What each name that other code could use stands for.
    pub offers: BTreeMap<String, Offer>,
    /// The functions that are written as values, and have no name.
    pub anonymous: Vec<FunctionId>,
    /// The calls that the source's own language would transform.
    pub tmc_calls: BTreeSet<Span>,
    /// For some functions, the machinery that may stand between them and their caller.
    pub entered_through: HashMap<FunctionId, FunctionId>,
}

/// A part of the first file that is not in the core.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Gap {
    pub what: String,
    pub why: String,
    pub span: Option<Span>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Offer {
    /// A field of the global block. If it holds a function, these are its parameters up to the
    /// last that has a label.
    Value { slot: u32, labels: Vec<String> },
    /// A value of the library, by its name there.
    Library(String),
    /// Its declaration's number, and its tag if the code has one for it.
    Exception { number: u32, tag: Option<String> },
}
