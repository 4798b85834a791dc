//! Why a rule does not apply.

use super::goal::Class;
use super::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Rejection {
    /// The rule may apply once `Cases` has settled whether the value is of the class.
    #[error("that depends on a value that is not known")]
    Undecided(Value, Class),
    #[error("one side is stuck, and the other is not known to be")]
    Stuck,
    #[error("no rule was found that relates what the two sides do next")]
    OtherTerms,
    #[error("two values are not known to be similar")]
    NotSimilar(Value, Value),
    #[error("a field is used that is not known to be owned or public")]
    NotOwned,
    #[error("a destination is not known to hold ■")]
    NoHole,
    #[error("a value is not known to be an integer, or a Boolean, as promised")]
    OtherSort,
    #[error("the target may take these operands in any order")]
    OpenOrder,
    #[error("the protocol does not fit its functions")]
    BadProtocol,
    #[error("the derivation has too few steps, or too many")]
    Unfinished,
    #[error("the budget ran out")]
    OutOfSteps,
}

pub type Checked<T> = Result<T, Rejection>;

pub fn require(condition: bool, otherwise: Rejection) -> Checked<()> {
    if condition { Ok(()) } else { Err(otherwise) }
}

impl Rejection {
    /// Another reason, unless this is the budget.
    pub fn unless_budget(self, other: Rejection) -> Rejection {
        if self == Rejection::OutOfSteps { self } else { other }
    }
}
