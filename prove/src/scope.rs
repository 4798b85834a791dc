//! What a proof of the core says of the source: which names it covers, and which it leaves out.
//! This is trusted.

use datalang_compiler::internal::{Gap, Notation, Offer, Origin, Stages, printed_names};

use crate::code::Names;

pub struct Scope {
    /// The parts of the source that are not in its core.
    pub gaps: Vec<String>,
    /// The names that mean one thing in the source, and another or nothing in the target.
    pub differences: Vec<String>,
    /// The source's functions that the target has under another name.
    pub renamed: Vec<[String; 2]>,
    /// The compiler treats a gap alike on both sides. Another file may have anything there.
    is_against_file: bool,
}

impl Scope {
    /// With it, the names that the source's functions and tags have in the target.
    pub fn of(source: &Stages, against: Option<&Stages>) -> (Scope, Names) {
        let mut scope = Scope {
            gaps: source.coverage.gaps.iter().map(|gap| in_words(source, gap)).collect(),
            differences: Vec::new(),
            renamed: Vec::new(),
            is_against_file: against.is_some(),
        };
        let mut names = Names::of(&source.core);
        match against {
            None => {}
            Some(target) if target.core.properties.notation == Notation::DataLang => {
                scope.respell(&mut names, source, target)
            }
            Some(target) => scope.compare_offers(source, target),
        }
        (scope, names)
    }

    pub fn allows_proof(&self) -> bool {
        self.differences.is_empty() && (self.gaps.is_empty() || !self.is_against_file)
    }

    /// DataLang source cannot spell every name, so `--emit` changes some.
    fn respell(&mut self, names: &mut Names, source: &Stages, target: &Stages) {
        let (functions, tags) = printed_names(&source.transformed);
        let defines = |name: &str| {
            target
                .core
                .functions
                .iter()
                .any(|own| own.name == name && own.origin != Origin::Predefined)
        };
        for (name, printed) in names.functions.iter_mut().zip(functions) {
            if *name != printed && !defines(name) && defines(&printed) {
                self.renamed.push([std::mem::replace(name, printed.clone()), printed]);
            }
        }
        names.tags = tags;
    }

    /// The proof shows that the top levels fill the same slots, whatever those are called.
    fn compare_offers(&mut self, source: &Stages, target: &Stages) {
        for (name, offer) in &source.coverage.offers {
            self.differences.push(match (offer, target.coverage.offers.get(name)) {
                (Offer::Exception { .. }, None) => format!("the target has no exception `{name}`"),
                (_, None) => format!("the target has no value `{name}` that can be run"),
                (_, Some(other)) if offer == other => continue,
                (Offer::Value { labels, .. }, Some(Offer::Value { labels: others, .. }))
                    if labels != others =>
                {
                    format!("`{name}` has other labels in the target")
                }
                _ => format!("`{name}` names another definition in the target"),
            });
        }
    }
}

fn in_words(source: &Stages, Gap { what, why, span }: &Gap) -> String {
    match span.map(|span| source.sources.locate(span)) {
        Some(place) => format!("{what} at {}:{}: {why}", place.path, place.line),
        None => format!("{what}: {why}"),
    }
}
