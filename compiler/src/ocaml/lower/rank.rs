//! The order of constructors, for `compare`.
//!
//! A tag does not say which type it is of, so there is one order for all: any that agrees with every
//! declaration. Constructors that the declarations put in a circle get the same rank. For two of those,
//! the runtime goes through the types that have both, and refuses only if they disagree.

use std::collections::HashMap;

use datalang_bytecode::ocaml;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::Lowering;
use super::answers::{Answers, Key, hash_of_variant};
use super::currying::NOWHERE;
use crate::core::*;
use crate::ocaml::declarations::Declarations;
use crate::ocaml::primitive::{CLOSURE_RANK, PLACE};

fn ranks<'a>(declarations: &Declarations<'a>) -> Vec<(Key<'a>, i64)> {
    let (mut graph, mut nodes) = (DiGraph::<_, ()>::new(), HashMap::new());
    for variant in &declarations.variants {
        let mut previous = [None, None];
        for &(name, arity) in variant {
            let key = (name, arity > 0);
            let node = *nodes.entry(key).or_insert_with(|| graph.add_node(key));
            if let Some(earlier) = previous[usize::from(key.1)].replace(node) {
                graph.add_edge(node, earlier, ());
            }
        }
    }
    let components = kosaraju_scc(&graph).into_iter().zip(0..);
    let graph = &graph;
    components
        .flat_map(|(nodes, rank)| nodes.into_iter().map(move |node| (graph[node], rank)))
        .collect()
}

/// For each constructor, the types that have another one of its rank: their numbers, in rising order,
/// and its position in each.
fn places_among_equals<'a>(
    declarations: &Declarations<'a>,
    ranks: &[(Key<'a>, i64)],
) -> HashMap<Key<'a>, Vec<[i64; 2]>> {
    let rank_of: HashMap<_, _> = ranks.iter().copied().collect();
    let mut places = HashMap::<_, Vec<_>>::new();
    for (variant, number) in declarations.variants.iter().zip(0..) {
        let keys = variant.iter().map(|&(name, arity)| (name, arity > 0));
        let mut counts = HashMap::<_, usize>::new();
        keys.clone().for_each(|key| *counts.entry(rank_of[&key]).or_default() += 1);
        for (key, position) in keys.zip(0..).filter(|(key, _)| counts[&rank_of[key]] > 1) {
            places.entry(key).or_default().push([number, position]);
        }
    }
    places
}

impl<'a> Lowering<'_, 'a> {
    pub(super) fn define_rank(&mut self, function: FunctionId) {
        let (ranks, mut answers) = (ranks(&self.source.declarations), Answers::default());
        for &(key, rank) in &ranks {
            self.answer_for(key, self.int(NOWHERE, rank), &mut answers);
        }
        for (tag, name) in (0..).map(|index| Constant::Tag(Tag(index))).zip(&self.core.tags) {
            if ocaml::is_closure_tag(name) {
                answers.blocks.push((tag, self.int(NOWHERE, CLOSURE_RANK)));
            } else if let Some(name) = name.strip_prefix('`') {
                // OCaml orders them by their hashes, and no rank is negative.
                let answer = (tag, self.int(NOWHERE, hash_of_variant(name) + (1 << 30)));
                answers.constants.push(answer);
                answers.blocks.push(answer);
            }
        }

        let (parameter, value) = self.core.fresh(NOWHERE, "value");
        if let Some(&question) = self.tags.get(PLACE)
            && let Some(place) = self.define_place(&ranks)
        {
            answers
                .blocks
                .push((Constant::Tag(question), self.call_by_name(NOWHERE, place, &[value])));
        }
        self.set_code(function, &[parameter], self.by_constructor(value, answers));
    }

    /// `None` if all ranks differ, as they do in most programs.
    fn define_place(&mut self, ranks: &[(Key<'a>, i64)]) -> Option<FunctionId> {
        let mut places = places_among_equals(&self.source.declarations, ranks);
        if places.is_empty() {
            return None;
        }
        let (value_pattern, value) = self.core.fresh(NOWHERE, "value");
        let (index_pattern, index) = self.core.fresh(NOWHERE, "index");
        let mut answers = Answers::default();
        for &(key, _) in ranks {
            let Some(places) = places.remove(&key) else { continue };
            let pair = |place: [i64; 2]| {
                self.core.block(NOWHERE, Tag::PAIR, &place.map(|part| self.int(NOWHERE, part)))
            };
            let by_index = (0..).map(Constant::Int).zip(places.into_iter().map(pair));
            let answer = self.table(index, by_index.collect());
            self.answer_for(key, answer, &mut answers);
        }
        let function = self.reserve("place");
        let question =
            Pattern::Block(self.tag(PLACE), self.patterns(&[value_pattern, index_pattern]));
        self.set_code(function, &[question], self.by_constructor(value, answers));
        Some(function)
    }
}
