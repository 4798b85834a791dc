//! What can be said of the stack that a function needs.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use datalang_bytecode::internal::{FunctionId, Place};

/// A verdict names no more recursions than this.
const MAX_CAUSES: usize = 8;

/// In order of precedence.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The bytes that a call from the host can need.
    Constant(u64),
    /// On the function that this indirect call reaches.
    Depends(Place),
    /// Some of the recursions that it can reach, and at least one. Its own comes first.
    Unbounded(Vec<Rc<Recursion>>),
}

/// Functions that call each other, with some call that keeps a frame.
#[derive(Debug)]
pub struct Recursion {
    pub functions: BTreeSet<FunctionId>,
    /// All the calls among them, and whether each keeps a frame.
    pub calls: BTreeMap<Place, bool>,
    /// One short way round. Its first call keeps a frame.
    pub cycle: Vec<Place>,
    /// A call of the cycle whose callee is unknown. There is a recursion only if that leads back.
    pub guess: Option<Place>,
}

impl Verdict {
    pub(super) fn severity(&self) -> u8 {
        match self {
            Verdict::Constant(_) => 0,
            Verdict::Depends(_) => 1,
            Verdict::Unbounded(_) => 2,
        }
    }

    /// For code that may do either. Among equals, this one is named first.
    pub fn or(self, other: &Verdict) -> Verdict {
        match (self, other) {
            (Verdict::Constant(one), Verdict::Constant(other)) => {
                Verdict::Constant(one.max(*other))
            }
            (Verdict::Unbounded(mut causes), Verdict::Unbounded(more)) => {
                for cause in more {
                    if !causes.iter().any(|known| known.functions == cause.functions) {
                        causes.push(cause.clone());
                    }
                }
                causes.sort_by_key(|cause| cause.guess.is_some());
                causes.truncate(MAX_CAUSES);
                Verdict::Unbounded(causes)
            }
            (verdict, _) if verdict.severity() >= other.severity() => verdict,
            _ => other.clone(),
        }
    }
}
