//! `[@constant_stack]`

use datalang_bytecode::Module;
use datalang_bytecode::internal::Place;

use super::graph::CallGraph;
use super::verdict::{Recursion, Verdict};
use crate::core::*;
use crate::diagnostic::{Diagnostic, MAX_REPORTED};
use crate::source::SourceMap;
use crate::transform::Transformed;

/// How many calls of a cycle are shown.
const MAX_SHOWN: usize = 10;

struct Checker<'r, 'a> {
    transformed: &'r Transformed<'a>,
    module: &'r Module,
    sources: &'r SourceMap,
}

/// An error for each function of `core` that has the attribute and can grow the stack without bound.
pub fn broken_guarantees(
    core: &Program,
    transformed: &Transformed,
    module: &Module,
    sources: &SourceMap,
) -> Vec<Diagnostic> {
    let guaranteed = |id: &FunctionId| core.function(*id).attributes.constant_stack.is_some();
    let guaranteed: Vec<_> = core.function_ids().filter(guaranteed).collect();
    if guaranteed.is_empty() {
        return Vec::new();
    }
    let bounds = CallGraph::new(module, &transformed.lookups).bounds();
    let checker = Checker { transformed, module, sources };
    let check = |id: FunctionId| {
        let Verdict::Unbounded(causes) = bounds.verdict(id) else { return None };
        let can = match (bounds.blames_closure(id), causes[0].guess) {
            (false, None) => "can",
            (false, Some(_)) => "may",
            (true, None) => "makes a function that can",
            (true, Some(_)) => "makes a function that may",
        };
        Some(checker.error(core, id, &causes[0], can))
    };
    guaranteed.into_iter().filter_map(check).take(MAX_REPORTED).collect()
}

impl Checker<'_, '_> {
    /// `None` for machinery. A variant goes by the name of its function.
    fn name(&self, id: FunctionId) -> Option<&str> {
        let origin = self.transformed.program.function(id).origin;
        let id = if let Origin::VariantOf(function) = origin { function } else { id };
        self.module.image().shown_name(id)
    }

    fn error(
        &self,
        core: &Program,
        id: FunctionId,
        recursion: &Recursion,
        can: &str,
    ) -> Diagnostic {
        let function = core.function(id);
        let shown =
            recursion.cycle.iter().filter_map(|place| Some((*place, self.name(place.function)?)));
        let (places, mut names): (Vec<Place>, Vec<&str>) = shown.take(MAX_SHOWN + 1).unzip();
        names.dedup();
        names.extend((places.len() > MAX_SHOWN).then_some("…"));
        names.extend(names.first().copied());

        let name = self.name(id).unwrap_or(function.name);
        let message = format!(
            "`{name}` {can} grow the stack without bound, through the cycle {}",
            names.join(" -> ")
        );
        let attribute = function.attributes.constant_stack.unwrap_or(function.span);
        let mut error =
            Diagnostic::error("constant-stack", message).label(attribute, "promised here");
        let image = self.module.image();
        for place in places {
            let Some(site) = image.functions[place.function.index()].site(place.offset) else {
                continue;
            };
            let label = match site.obstacle {
                _ if recursion.guess == Some(place) => {
                    "the callee is not known, and may lead back".into()
                }
                Some(obstacle) => format!("keeps a frame because {}", obstacle.reason()),
                None => "leads back".into(),
            };
            error = error.label(self.sources.span_of(image, site), label);
        }
        error.help("`vm explain` tells what can be done about it")
    }
}
