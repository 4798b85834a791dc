//! Gives the advice for each recursion of one program.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use datalang_bytecode::internal::Place;
use datalang_compiler::internal::*;
use datalang_compiler::{Options, Source};

use crate::advice::Advice;
use crate::budget::{Budget, OutOfBudget};
use crate::cycle::{Cycle, names};
use crate::incurable;
use crate::propose::Proposer;
use crate::subject::Subject;
use crate::trial::{Trial, Trials, Tried, lenient};
use crate::words::{change_of_order, instructions};

/// The bytes of source that the trials for one report may compile.
const BUDGET: usize = 8 << 20;

pub struct Adviser<'a> {
    source: &'a Source,
    options: &'a Options,
    stages: &'a Stages<'a>,
    graph: CallGraph<'a>,
    pub bounds: Bounds,
    budget: Rc<Budget>,
    /// It takes a walk over the program, which most programs have no need of.
    trials: OnceCell<Trials<'a>>,
    /// By the calls of the recursion, since one function may be in several.
    given: RefCell<HashMap<Vec<Place>, Advice>>,
}

impl<'a> Adviser<'a> {
    /// `stages` are what the compiler made of the source, with these options.
    pub fn new(source: &'a Source, options: &'a Options, stages: &'a Stages<'a>) -> Self {
        Adviser::within(Rc::new(Budget::new(BUDGET)), source, options, stages)
    }

    pub(crate) fn within(
        budget: Rc<Budget>,
        source: &'a Source,
        options: &'a Options,
        stages: &'a Stages<'a>,
    ) -> Self {
        let graph = CallGraph::new(&stages.module, &stages.lookups);
        let (bounds, trials, given) = (graph.bounds(), OnceCell::new(), RefCell::default());
        Adviser { source, options, stages, graph, bounds, budget, trials, given }
    }

    /// For the recursion in which a run has piled up this call.
    pub fn on_call(&self, place: Place) -> Advice {
        let holding = |bounds: &Bounds| {
            bounds.recursions.iter().find(|own| own.calls.contains_key(&place)).cloned()
        };
        if let Some(recursion) = holding(&self.bounds) {
            return self.on(&recursion);
        }
        // A cure that holds whatever the unknown pointers are is a cure. Anything else is a guess.
        let possible = holding(&self.graph.assuming(&self.graph.pointers(), |_| true).bounds());
        let advice =
            possible.map(|recursion| self.on(&recursion)).filter(|advice| advice.cause.is_none());
        advice.unwrap_or_else(|| {
            Advice::none("the recursion goes through a pointer that the analysis cannot follow")
        })
    }

    pub fn on(&self, recursion: &Recursion) -> Advice {
        let mut given = self.given.borrow_mut();
        let advice = given.entry(recursion.cycle.clone()).or_insert_with(|| {
            let advice = if self.options.tmc {
                self.with_tmc(recursion)
            } else {
                self.without_tmc(recursion)
            };
            advice.unwrap_or_else(|OutOfBudget| {
                Advice::none("the program has too many recursions to try them all at once")
            })
        });
        advice.clone()
    }

    fn with_tmc(&self, recursion: &Recursion) -> Result<Advice, OutOfBudget> {
        let trials = self.trials.get_or_init(|| {
            let subject = Subject::new(self.source, self.options, self.stages);
            Trials::new(subject, &self.bounds, self.budget.clone())
        });
        let subject = &trials.subject;
        let cycle = &Cycle::new(subject, recursion);
        let trial = Trial { trials, cycle, extended_tmc: self.options.extended_tmc };
        let is_extended =
            subject.stages.core.properties.tmc_rules == TmcRules::Paper || trial.extended_tmc;
        let proposer = Proposer { subject, cycle, is_extended };
        let is_bounded = |tried: &Tried| tried.is_bounded;

        if let Some(tried) = trial.first(proposer.cures(), is_bounded)? {
            let remarks = Vec::from_iter(change_of_order(subject, &tried));
            let help = instructions(subject, &tried.edits.changes);
            return Ok(Advice { cause: None, help, remarks, cured: Some(Rc::new(tried.files)) });
        }
        if !proposer.is_extended {
            let proposals = Proposer { is_extended: true, ..proposer }.cures();
            if let Some(tried) =
                (Trial { extended_tmc: true, ..trial }).first(proposals, is_bounded)?
            {
                return Ok(beyond_ocaml(subject, &tried));
            }
        }
        incurable::advice(proposer, &trial)
    }

    /// What is left to do once the transformations are on.
    fn without_tmc(&self, recursion: &Recursion) -> Result<Advice, OutOfBudget> {
        self.budget.spend(&self.stages.sources)?;
        let (arena, mut options) = (Bump::new(), lenient(self.options));
        options.tmc = true;
        let Ok(stages) = run_stages(&arena, self.source, &options) else {
            return Ok(Advice::none("the program has errors without `--no-tmc`"));
        };
        let adviser = Adviser::within(self.budget.clone(), self.source, &options, &stages);
        let wanted = names(self.stages, recursion);
        let left =
            adviser.bounds.recursions.iter().find(|own| names(&stages, own).is_subset(&wanted));
        let mut advice = match left {
            None => {
                return Ok(Advice {
                    help: "compile without `--no-tmc`".into(),
                    ..Advice::default()
                });
            }
            Some(left) => adviser.on(left),
        };
        if advice.cured.take().is_some() {
            advice.help += ", and compile without `--no-tmc`";
        }
        Ok(advice)
    }
}

fn beyond_ocaml(subject: &Subject, tried: &Tried) -> Advice {
    let help = match instructions(subject, &tried.edits.changes) {
        edits if edits.is_empty() => "here, `--extended-tmc` bounds it".into(),
        edits => format!("here, `--extended-tmc` bounds it, if you {edits}"),
    };
    let mut remarks = vec!["for OCaml itself, pass what is left to do in an accumulator".into()];
    remarks.extend(change_of_order(subject, tried));
    let cause = Some("no edit was found with which OCaml's own TMC bounds this recursion".into());
    Advice { cause, help, remarks, cured: None }
}
