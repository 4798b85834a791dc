//! What is said of the pieces that cannot be run: once for each cause.

use std::collections::{HashMap, HashSet};

use super::reach::Reach;
use crate::diagnostic::{Diagnostic, MAX_REPORTED};
use crate::ocaml::refusal::{Reason, Refusal};
use crate::source::Span;

#[derive(Clone, Copy)]
struct Complaint<'a> {
    refusal: Refusal<'a>,
    /// If it is in another file, the user's code that leads there.
    from: Option<Span>,
}

impl Reach<'_, '_> {
    pub fn errors(&self) -> Vec<Diagnostic> {
        let complaints = self.owners().flat_map(|owner| {
            let from = self.reached_from(owner);
            self.mentions[owner.0].refusals.iter().map(move |&&refusal| Complaint { refusal, from })
        });
        by_cause(complaints.collect())
    }

    /// OCaml would refuse an unbound name wherever it stood, so it is pointed out even where nothing
    /// reaches it.
    pub fn advice(&self, of_reached_too: bool) -> Vec<Diagnostic> {
        let owners = self
            .all_owners()
            .filter(|owner| self.is_in_first_file(*owner) && (of_reached_too || !self.has(*owner)));
        let refusals = owners.flat_map(|owner| &self.mentions[owner.0].refusals);
        let mistakes = refusals
            .filter(|refusal| matches!(refusal.reason, Reason::Unbound { what: "value", .. }));
        let complaints = mistakes.map(|&&refusal| Complaint { refusal, from: None });
        by_cause(complaints.collect())
            .into_iter()
            .take(MAX_REPORTED)
            .map(Diagnostic::into_advice)
            .collect()
    }
}

/// The first complaint with each message stands for the others. So does the first that a place in
/// the user's code leads to.
fn by_cause(mut complaints: Vec<Complaint>) -> Vec<Diagnostic> {
    complaints.sort_by_key(|own| (own.from, own.refusal.span));
    complaints.dedup_by(|later, first| first.from.is_some() && later.from == first.from);
    let mut places = HashMap::<_, HashSet<_>>::new();
    complaints.retain(|own| {
        let known = places.entry(own.refusal.reason.to_string()).or_default();
        known.insert(own.from.unwrap_or(own.refusal.span)) && known.len() == 1
    });
    let error = |Complaint { refusal, from }| {
        let label = match places[&refusal.reason.to_string()].len() - 1 {
            0 => String::new(),
            1 => "here, and in 1 more place".into(),
            more => format!("here, and in {more} more places"),
        };
        let error = refusal.reason.error().label(refusal.span, label);
        from.into_iter().fold(error, |error, from| error.label(from, "reached from here"))
    };
    complaints.into_iter().map(error).collect()
}
