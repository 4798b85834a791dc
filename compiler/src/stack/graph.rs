//! Who calls whom, and how many words wait meanwhile.
//!
//! A node is a function together with the pointers and closures known to be among its arguments.
//! So `map` depends on its `f`, while `@map (@succ, xs)` has a bound.

use std::collections::{BTreeSet, HashMap};

use datalang_bytecode::Module;
use datalang_bytecode::internal::{FunctionId, Obstacle, Place};
use petgraph::graph::{DiGraph, NodeIndex};

use super::known::Slots;
use crate::transform::Lookup;

/// In place of a function, for a node that only leads to all that a pointer may hold.
pub(super) const HUB: FunctionId = FunctionId(u32::MAX);

/// The first nodes are the module's functions, with nothing known of their arguments.
#[derive(Clone)]
pub struct CallGraph<'a> {
    pub(super) module: &'a Module,
    pub(super) lookups: &'a [Lookup],
    pub(super) graph: DiGraph<Node, Edge>,
}

#[derive(Clone)]
pub(super) struct Node {
    pub function: FunctionId,
    pub arguments: Slots,
    /// Each with the lookup that gave its pointer, if one did.
    pub unknown_calls: Vec<(Edge, Option<usize>)>,
    /// The functions that it makes pointers to.
    pub pointers: Vec<FunctionId>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub place: Place,
    /// The words that stay on the stack during the call: none for a tail call.
    pub kept: u32,
}

impl Node {
    pub fn new(function: FunctionId, arguments: Slots) -> Node {
        Node { function, arguments, unknown_calls: Vec::new(), pointers: Vec::new() }
    }
}

impl<'a> CallGraph<'a> {
    /// The functions that the program makes pointers to.
    pub fn pointers(&self) -> BTreeSet<FunctionId> {
        self.graph.node_weights().flat_map(|node| &node.pointers).copied().collect()
    }

    /// Those of them that a call of `root` can make a pointer to.
    pub(super) fn pointers_from(&self, root: FunctionId) -> BTreeSet<FunctionId> {
        let (mut seen, mut pointers) = (BTreeSet::new(), BTreeSet::new());
        let mut pending = vec![NodeIndex::new(root.index())];
        while let Some(node) = pending.pop() {
            if seen.insert(node) {
                let own = &self.graph[node].pointers;
                pointers.extend(own);
                pending.extend(own.iter().map(|function| NodeIndex::new(function.index())));
                pending.extend(self.graph.neighbors(node));
            }
        }
        pointers
    }

    /// As if the unknown calls that `applies` to could each reach all of `targets`.
    pub fn assuming(
        &self,
        targets: &BTreeSet<FunctionId>,
        applies: impl Fn(Place) -> bool,
    ) -> Self {
        let mut graph = self.graph.clone();
        // Calls of one kind share a node, or the edges would be as many as calls times targets.
        let mut hubs = HashMap::new();
        for node in self.graph.node_indices() {
            for &(edge, lookup) in &self.graph[node].unknown_calls {
                let Place { function, offset } = edge.place;
                if !applies(edge.place) {
                    continue;
                }
                let site = self.module.image().functions[function.index()].site(offset);
                let is_ordinary =
                    site.is_some_and(|site| site.obstacle == Some(Obstacle::NoVariant));
                let hub = *hubs.entry((lookup, is_ordinary)).or_insert_with(|| {
                    let hub = graph.add_node(Node::new(HUB, vec![]));
                    for target in self.reached(targets, lookup, is_ordinary) {
                        graph.add_edge(
                            hub,
                            NodeIndex::new(target.index()),
                            Edge { kept: 0, ..edge },
                        );
                    }
                    hub
                });
                graph.add_edge(node, hub, edge);
            }
        }
        CallGraph { graph, ..*self }
    }

    fn reached(
        &self,
        targets: &BTreeSet<FunctionId>,
        lookup: Option<usize>,
        is_ordinary: bool,
    ) -> BTreeSet<FunctionId> {
        if let Some(index) = lookup {
            let entries = self.lookups[index].entries.iter();
            let held = entries.filter(|entry| targets.contains(&entry.function));
            return held.map(|entry| entry.variant).collect();
        }
        let mut reached = targets.clone();
        for entry in self.lookups.iter().flat_map(|lookup| &lookup.entries).filter(|_| is_ordinary)
        {
            reached.remove(&entry.function);
        }
        reached
    }
}
