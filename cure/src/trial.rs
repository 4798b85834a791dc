//! Compiles an edited copy of a program, and looks at what became of a cycle.

use std::cell::Cell;
use std::collections::HashSet;

use datalang_bytecode::internal::Place;
use datalang_compiler::Options;
use datalang_compiler::internal::*;

use crate::cycle::{Cycle, Names, names};
use crate::edit::Edits;
use crate::subject::Subject;

/// However large the program is, it may be compiled this often.
const MIN_TRIALS: usize = 12;

/// How many more bytes of source may be compiled, so that many recursions do not take the square
/// of the program's size.
pub struct Budget {
    bytes: Cell<usize>,
    trials: Cell<usize>,
}

#[derive(Debug)]
pub struct OutOfBudget;

impl Budget {
    pub fn new(bytes: usize) -> Budget {
        Budget { bytes: Cell::new(bytes), trials: Cell::new(0) }
    }

    pub fn spend(&self, sources: &SourceMap) -> Result<(), OutOfBudget> {
        if self.bytes.get() == 0 && self.trials.get() >= MIN_TRIALS {
            return Err(OutOfBudget);
        }
        let size = sources.files().iter().map(|file| file.text.len()).sum();
        self.bytes.set(self.bytes.get().saturating_sub(size));
        self.trials.set(self.trials.get() + 1);
        Ok(())
    }
}

/// Edits with which the program compiles, and has no new warning.
pub struct Tried {
    pub edits: Edits,
    pub files: Edited,
    pub is_bounded: bool,
    /// The calls that are transformed.
    pub transformed: HashSet<Span>,
    /// The operands with effects whose turn the edits change.
    pub displaced: Vec<Span>,
}

pub struct Trial<'r, 'a> {
    pub subject: &'r Subject<'a>,
    pub cycle: &'r Cycle<'a>,
    /// The program's other recursions, which may share functions with this one.
    pub others: &'r HashSet<Names>,
    pub extended_tmc: bool,
    pub budget: &'r Budget,
}

/// For a copy, of which only the result matters.
pub fn lenient(options: &Options) -> Options {
    let mut options = options.clone();
    (options.deny_warnings, options.enforces_guarantees) = (false, false);
    options
}

impl Trial<'_, '_> {
    /// The first of the proposals that passes, and has the result that is `wanted`.
    pub fn first(
        &self,
        proposals: Vec<Edits>,
        wanted: impl Fn(&Tried) -> bool,
    ) -> Result<Option<Tried>, OutOfBudget> {
        for edits in proposals {
            if let Some(tried) = self.run(edits, true)?.filter(&wanted) {
                return Ok(Some(tried));
            }
        }
        Ok(None)
    }

    fn run(&self, mut edits: Edits, may_mend: bool) -> Result<Option<Tried>, OutOfBudget> {
        let (subject, arena) = (self.subject, Bump::new());
        self.budget.spend(&subject.stages.sources)?;
        let Some(files) = edits.apply(subject) else { return Ok(None) };
        let mut options = lenient(subject.options);
        (options.edited, options.extended_tmc) = (files, self.extended_tmc);
        let Ok(copy) = run_stages(&arena, subject.source, &options) else { return Ok(None) };

        let known: HashSet<_> =
            complaints(subject.stages).map(|(name, span)| (name, span.start)).collect();
        let original = |(name, span)| (name, edits.original(span));
        let new: Vec<_> = complaints(&copy)
            .map(original)
            .filter(|(name, span)| !known.contains(&(name, span.start)))
            .collect();
        if new.is_empty() {
            return Ok(Some(self.judge(edits, options.edited, &copy)));
        }
        // A tail call that leaves the cycle costs one frame in all, and only has to say so.
        if !may_mend || new.iter().any(|(name, _)| *name != "tmc-breaks-tailcall") {
            return Ok(None);
        }
        for written in new.iter().filter_map(|(_, span)| subject.written_at(*span)) {
            edits.request(subject, written, Some(Request::NotTail));
        }
        self.run(edits, false)
    }

    fn judge(&self, edits: Edits, files: Edited, copy: &Stages) -> Tried {
        let is_transformed =
            |call: &&CallReport| matches!(call.role, Role::TailModCons | Role::TailModArith);
        let transformed =
            copy.calls.iter().filter(is_transformed).map(|call| edits.original(call.span));
        let mut displaced: Vec<_> =
            copy.displaced.iter().map(|span| edits.original(*span)).collect();
        let before: HashSet<_> = self.subject.stages.displaced.iter().collect();
        displaced.retain(|span| !before.contains(span));
        displaced.sort();
        displaced.dedup();
        Tried {
            is_bounded: self.is_bounded(&edits, copy),
            transformed: transformed.collect(),
            displaced,
            edits,
            files,
        }
    }

    fn is_bounded(&self, edits: &Edits, copy: &Stages) -> bool {
        // To lose track of one of the cycle's pointers would hide the cycle, and not cure it.
        let links = self.cycle.calls.values().map(|link| link.written);
        let pointers: HashSet<_> = links
            .filter(|own| own.call.known_callee().is_none())
            .map(|own| own.span.start)
            .collect();
        let image = copy.module.image();
        let is_ours = |place: Place| {
            let site = image.functions[place.function.index()]
                .site(place.offset)
                .filter(|_| !pointers.is_empty());
            site.is_some_and(|site| {
                pointers.contains(&edits.original(copy.sources.span_of(image, site)).start)
            })
        };
        let graph = CallGraph::new(&copy.module, &copy.lookups);
        let left = graph.assuming(&graph.pointers(), is_ours).bounds().recursions;
        left.iter().map(|recursion| names(copy, recursion)).all(|own| {
            let is_another = self.others.contains(&own) && !own.is_subset(&self.cycle.names);
            is_another || own.is_disjoint(&self.cycle.names)
        })
    }
}

/// What an edit must not add to.
fn complaints<'a>(stages: &'a Stages) -> impl Iterator<Item = (&'static str, Span)> + 'a {
    let only_in_ocamlc = stages.advice.places().filter(|(name, _)| *name == "not-in-ocamlopt");
    stages.warnings.places().chain(only_in_ocamlc)
}
