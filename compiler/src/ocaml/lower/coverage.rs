//! What the core leaves out of the first file, and what its functions were in the source.

use std::collections::{BTreeMap, HashMap, HashSet};

use datalang_bytecode::ocaml::MAIN;

use super::Lowering;
use crate::core::FunctionId;
use crate::coverage::{Coverage, Gap, Offer};
use crate::ocaml::program::{Export, Function, FunctionKind, Provenance, Tmc};
use crate::ocaml::syntax::Label;
use crate::ocaml::term::ExceptionRef;
use crate::options::Entries;

impl Lowering<'_, '_> {
    pub(super) fn coverage(&self, top_level: FunctionId, entries: &Entries) -> Coverage {
        let mut gaps = self.source.gaps.clone();
        let mut offers = BTreeMap::new();
        if *entries == Entries::All {
            gaps.extend(self.source.exports.iter().filter_map(|export| self.refused(export)));
            gaps.extend(self.marked_and_unreached());
            offers = self.offers();
        }
        // A functor's body is elaborated once for each application.
        let mut seen = HashSet::new();
        gaps.retain(|gap| seen.insert(gap.clone()));
        Coverage {
            gaps,
            offers,
            anonymous: self.anonymous(),
            tmc_calls: self.source.tmc_calls.clone(),
            entered_through: self.entered_through(top_level),
        }
    }

    fn refused(&self, export: &Export) -> Option<Gap> {
        let binder = self.reach.top_level_binder(export.variable)?;
        let why = self.reach.obstacles[binder.0]?.reason.to_string();
        Some(Gap { what: format!("`{}`", export.name), why, span: None })
    }

    fn marked_and_unreached(&self) -> Vec<Gap> {
        let is_marked =
            |function: &Function| function.tmc == Tmc::Marked || function.marks.tail_mod_arith;
        let (reached, unreached): (Vec<_>, Vec<_>) = self
            .source
            .function_refs()
            .filter(|id| self.source.function(*id).provenance == Provenance::FirstFile)
            .filter(|id| is_marked(self.source.function(*id)))
            .partition(|id| self.reach.has(*id));
        let exported = self.source.exports.iter().filter_map(|export| export.function);
        let accounted_for: HashSet<_> =
            reached.into_iter().chain(exported).map(|id| self.source.function(id).span).collect();
        let gap = |function: &Function| Gap {
            what: match function.kind {
                FunctionKind::Named(name) => format!("the marked function `{name}`"),
                _ => "a marked function".into(),
            },
            why: "no code that is compiled uses it".into(),
            span: Some(function.span),
        };
        let unreached = unreached.into_iter().map(|id| self.source.function(id));
        unreached.filter(|function| !accounted_for.contains(&function.span)).map(gap).collect()
    }

    fn offers(&self) -> BTreeMap<String, Offer> {
        let written = |(label, _): &(Label, _)| match label {
            Label::None => "_".into(),
            Label::Named(name) => format!("~{name}"),
            Label::Optional(name) => format!("?{name}"),
        };
        let value = |export: &Export| {
            let parameters =
                export.function.map_or(&[][..], |id| self.source.function(id).parameters);
            let last_label = parameters.iter().rposition(|parameter| parameter.0 != Label::None);
            let labels =
                parameters[..last_label.map_or(0, |last| last + 1)].iter().map(written).collect();
            Some((
                export.name.into(),
                Offer::Value { slot: *self.slots.get(&export.variable)?, labels },
            ))
        };
        let of_library =
            |(name, original): &(String, String)| (name.clone(), Offer::Library(original.clone()));
        let exception = |(name, exception): &(String, ExceptionRef)| {
            let tag =
                self.exception_tags.get(exception).map(|tag| self.core.tags[tag.index()].into());
            (name.clone(), Offer::Exception { number: exception.0, tag })
        };
        let mut offers = BTreeMap::from_iter(self.source.exports.iter().filter_map(value));
        offers.extend(self.source.library_names.iter().map(of_library));
        offers.extend(self.source.exception_names.iter().map(exception));
        offers
    }

    fn anonymous(&self) -> Vec<FunctionId> {
        let functions = self.source.functions.iter().zip(&self.forms);
        let own = functions.filter(|(function, _)| {
            function.kind.is_anonymous() && function.provenance == Provenance::FirstFile
        });
        own.filter_map(|(_, forms)| forms.direct.or(forms.closure)).collect()
    }

    fn entered_through(&self, top_level: FunctionId) -> HashMap<FunctionId, FunctionId> {
        let main = self.core.function_ids().find(|id| self.core.function(*id).name == MAIN);
        let closures = self.forms.iter().filter_map(|forms| forms.direct.zip(forms.closure));
        closures.chain(main.map(|main| (top_level, main))).collect()
    }
}
