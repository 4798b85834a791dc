//! Compiles an edited copy of a program, and looks at what became of a cycle.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use datalang_bytecode::internal::Place;
use datalang_compiler::Options;
use datalang_compiler::internal::*;

use crate::budget::{Budget, OutOfBudget};
use crate::cycle::{Cycle, Names, names};
use crate::edit::{Edits, Shifts};
use crate::subject::Subject;

/// What all the trials on one program share.
pub struct Trials<'a> {
    pub subject: Subject<'a>,
    /// Its recursions, which may share functions with each other.
    recursions: HashSet<Names>,
    budget: Rc<Budget>,
    /// One edit serves every application of a functor. `None` if the copy does not compile.
    done: RefCell<HashMap<Setup, Option<Rc<Findings>>>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Setup {
    files: Edited,
    extended_tmc: bool,
    /// Where the cycle calls pointers. To lose track of one would hide the cycle, and not cure it.
    pointers: BTreeSet<u32>,
}

/// Of a copy, with the spans of the original.
pub struct Findings {
    new_complaints: Vec<(&'static str, Span)>,
    recursions: Vec<Names>,
    /// The calls that are transformed.
    pub transformed: HashSet<Span>,
    /// The operands with effects whose turn the edits change.
    pub displaced: BTreeSet<Span>,
}

/// Edits with which the program compiles, and has no new warning.
pub struct Tried {
    pub edits: Edits,
    pub files: Edited,
    pub is_bounded: bool,
    pub findings: Rc<Findings>,
}

#[derive(Clone, Copy)]
pub struct Trial<'r, 'a> {
    pub trials: &'r Trials<'a>,
    pub cycle: &'r Cycle<'a>,
    pub extended_tmc: bool,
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
        // Even to make the copy takes time in the size of the program.
        self.trials.budget.check()?;
        let subject = &self.trials.subject;
        let Some(files) = edits.apply(subject) else { return Ok(None) };
        let calls = self.cycle.calls.values().map(|link| link.written);
        let pointers =
            calls.filter(|own| own.call.known_callee().is_none()).map(|own| own.span.start);
        let setup = Setup { files, extended_tmc: self.extended_tmc, pointers: pointers.collect() };
        let Some(findings) = self.trials.findings(&setup, &edits)? else { return Ok(None) };

        let complaints = &findings.new_complaints;
        if complaints.is_empty() {
            let is_bounded = findings.recursions.iter().all(|left| self.is_another(left));
            return Ok(Some(Tried { edits, files: setup.files, is_bounded, findings }));
        }
        // A tail call that leaves the cycle costs one frame in all, and only has to say so.
        if !may_mend || complaints.iter().any(|(name, _)| *name != "tmc-breaks-tailcall") {
            return Ok(None);
        }
        for written in complaints.iter().filter_map(|(_, span)| subject.written_at(*span)) {
            edits.request(subject, written, Some(Request::NotTail));
        }
        self.run(edits, false)
    }

    fn is_another(&self, recursion: &Names) -> bool {
        let ours = &self.cycle.names;
        recursion.is_disjoint(ours)
            || self.trials.recursions.contains(recursion) && !recursion.is_subset(ours)
    }
}

impl<'a> Trials<'a> {
    pub fn new(subject: Subject<'a>, bounds: &Bounds, budget: Rc<Budget>) -> Self {
        let recursions = bounds.recursions.iter().map(|own| names(subject.stages, own)).collect();
        Trials { subject, recursions, budget, done: RefCell::default() }
    }

    fn findings(&self, setup: &Setup, edits: &Edits) -> Result<Option<Rc<Findings>>, OutOfBudget> {
        if let Some(known) = self.done.borrow().get(setup) {
            return Ok(known.clone());
        }
        self.budget.spend(&self.subject.stages.sources)?;
        let (arena, mut options) = (Bump::new(), lenient(self.subject.options));
        (options.edited, options.extended_tmc) = (setup.files.clone(), setup.extended_tmc);
        let copy = run_stages(&arena, self.subject.source, &options).ok();
        let findings = copy.map(|copy| Rc::new(self.compare(&copy, setup, &edits.shifts())));
        self.done.borrow_mut().insert(setup.clone(), findings.clone());
        Ok(findings)
    }

    fn compare(&self, copy: &Stages, setup: &Setup, shifts: &Shifts) -> Findings {
        let before = self.subject.stages;
        let known: HashSet<_> = complaints(before).map(|(name, span)| (name, span.start)).collect();
        let all = complaints(copy).map(|(name, span)| (name, shifts.original(span)));
        let new_complaints =
            all.filter(|(name, span)| !known.contains(&(name, span.start))).collect();

        let is_transformed =
            |call: &&CallReport| matches!(call.role, Role::TailModCons | Role::TailModArith);
        let transformed =
            copy.calls.iter().filter(is_transformed).map(|call| shifts.original(call.span));
        let mut displaced: BTreeSet<_> =
            copy.displaced.iter().map(|span| shifts.original(*span)).collect();
        before.displaced.iter().for_each(|span| _ = displaced.remove(span));

        let image = copy.module.image();
        let is_watched = |place: Place| {
            let Some(site) = image.functions[place.function.index()].site(place.offset) else {
                return false;
            };
            !setup.pointers.is_empty()
                && setup
                    .pointers
                    .contains(&shifts.original(copy.sources.span_of(image, site)).start)
        };
        let graph = CallGraph::new(&copy.module, &copy.lookups);
        let left = graph.assuming(is_watched).recursions();
        let recursions = left.iter().map(|recursion| names(copy, recursion)).collect();
        Findings { new_complaints, recursions, transformed: transformed.collect(), displaced }
    }
}

/// What an edit must not add to.
fn complaints<'a>(stages: &'a Stages) -> impl Iterator<Item = (&'static str, Span)> + 'a {
    let only_in_ocamlc = stages.advice.places().filter(|(name, _)| *name == "not-in-ocamlopt");
    stages.warnings.places().chain(only_in_ocamlc)
}
