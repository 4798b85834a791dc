//! The calls that a term would have transformed, and the choice among a constructor's arguments.

use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// An error shows no more calls than this.
const MAX_CALLS: usize = 100;

#[derive(Clone, Copy)]
pub struct Candidate {
    pub span: Span,
    /// Whether it is marked `[@tailcall]`.
    pub is_explicit: bool,
    pub is_under_handler: bool,
}

/// What a term offers the transformation.
#[derive(Clone, Default)]
pub struct Offer {
    /// The calls that would be transformed.
    pub calls: Vec<Candidate>,
    pub is_explicit: bool,
    pub gains_from_destination: bool,
    /// An ambiguity counts only in code that is generated, so each style has its own.
    pub error_with_destination: Option<Box<Diagnostic>>,
    pub error_in_direct_style: Option<Box<Diagnostic>>,
}

impl Offer {
    pub fn and(mut self, other: Offer) -> Offer {
        self.calls.extend(other.calls.into_iter().take(MAX_CALLS.saturating_sub(self.calls.len())));
        Offer {
            calls: self.calls,
            is_explicit: self.is_explicit || other.is_explicit,
            gains_from_destination: self.gains_from_destination || other.gains_from_destination,
            error_with_destination: self.error_with_destination.or(other.error_with_destination),
            error_in_direct_style: self.error_in_direct_style.or(other.error_in_direct_style),
        }
    }
}

/// What a constructor offers, given what its arguments do.
pub fn choose(span: Span, mut offers: Vec<Offer>) -> Offer {
    offers.retain(|offer| !offer.calls.is_empty());
    let is_explicit = offers.iter().any(|offer| offer.is_explicit);
    let (mut rivals, others): (Vec<_>, Vec<_>) =
        offers.into_iter().partition(|offer| offer.is_explicit == is_explicit);
    let others = others.into_iter().fold(Offer::default(), Offer::and);
    if rivals.len() > 1 {
        let all = rivals.into_iter().fold(Offer::default(), Offer::and);
        let error = Some(Box::new(ambiguity(span, &all)));
        return Offer { error_with_destination: error, ..all.and(others) };
    }
    let Some(chosen) = rivals.pop() else { return Offer::default() };
    let own_error = if chosen.gains_from_destination {
        chosen.error_with_destination.clone()
    } else {
        chosen.error_in_direct_style
    };
    Offer {
        calls: chosen.calls,
        is_explicit,
        gains_from_destination: false,
        error_with_destination: chosen
            .error_with_destination
            .or(others.error_in_direct_style.clone()),
        error_in_direct_style: own_error.or(others.error_in_direct_style),
    }
}

fn ambiguity(span: Span, offer: &Offer) -> Diagnostic {
    let (error, remark) = if offer.is_explicit {
        let error = Diagnostic::error(
            "conflicting-tailcalls",
            "several arguments of this constructor ask for `[@tailcall]`",
        );
        (
            error.help("only one argument can go last: keep `[@tailcall]` in that one alone"),
            "this asks",
        )
    } else {
        let error = Diagnostic::error(
            "ambiguous-tmc",
            "this constructor can be transformed in several ways",
        );
        let help = "mark the call that should become a tail call, `(f [@tailcall]) x`, or mark the others `[@tailcall false]`";
        (error.help(help), "this could go last")
    };
    let calls = offer.calls.iter().filter(|call| call.is_explicit == offer.is_explicit);
    calls.fold(error.at(span), |error, call| error.label(call.span, remark))
}
