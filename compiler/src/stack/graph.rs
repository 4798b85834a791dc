//! Who calls whom, and how many words wait meanwhile.
//!
//! A node is a function together with the pointers and closures known to be among its arguments.
//! So `map` depends on its `f`, while `@map (@succ, xs)` has a bound.

use std::collections::{BTreeSet, HashMap};

use datalang_bytecode::Module;
use datalang_bytecode::internal::{FunctionId, Place};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use crate::transform::Lookup;

/// In place of a function, for a node that only leads to all that a pointer may hold.
pub(super) const HUB: FunctionId = FunctionId(u32::MAX);

/// The first nodes are the module's functions, with nothing known of their arguments.
pub struct CallGraph<'a> {
    pub(super) module: &'a Module,
    pub(super) lookups: &'a [Lookup],
    pub(super) graph: DiGraph<Node, Edge>,
}

#[derive(Clone)]
pub(super) struct Node {
    pub function: FunctionId,
    pub unknown_calls: Vec<UnknownCall>,
    /// A test of an unknown closure, of which only some ways were followed.
    pub partial_test: Option<Place>,
    /// The functions that it makes pointers to.
    pub pointers: Vec<FunctionId>,
    /// The functions that it stores, or that the analysis loses there in another way.
    pub lost: Vec<NodeIndex>,
    /// Those of them that are closures.
    pub lost_closures: Vec<NodeIndex>,
    /// The closures in its result. Only the nodes that get a verdict have these.
    pub returned_closures: Vec<NodeIndex>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub place: Place,
    /// The words that stay on the stack during the call: none for a tail call.
    pub kept: u32,
    /// Whether the callee is unknown, and only may be this function or may call it.
    pub is_guess: bool,
}

#[derive(Clone, Copy)]
pub(super) struct UnknownCall {
    pub edge: Edge,
    /// The lookup that gave its pointer, if one did.
    pub lookup: Option<usize>,
    /// Whether the callee is known not to be one of the program's own functions.
    pub is_foreign: bool,
    /// Whether it is the ordinary call that follows a lookup which found no variant.
    pub found_no_variant: bool,
}

impl Node {
    pub fn new(function: FunctionId) -> Node {
        Node {
            function,
            unknown_calls: Vec::new(),
            partial_test: None,
            pointers: Vec::new(),
            lost: Vec::new(),
            lost_closures: Vec::new(),
            returned_closures: Vec::new(),
        }
    }
}

impl CallGraph<'_> {
    /// As if the unknown calls that `applies` to could each reach any function that the program
    /// makes a pointer to.
    pub fn assuming(&self, applies: impl Fn(Place) -> bool) -> Self {
        let pointers = self.graph.node_weights().flat_map(|node| &node.pointers);
        let targets = pointers.map(|function| NodeIndex::new(function.index())).collect();
        self.with_targets(&targets, |call| applies(call.edge.place))
    }

    /// In time that does not depend on the size of the rest.
    pub(super) fn reached_from(
        &self,
        roots: impl IntoIterator<Item = NodeIndex>,
    ) -> BTreeSet<NodeIndex> {
        let (mut reached, mut pending) = (BTreeSet::new(), Vec::from_iter(roots));
        while let Some(node) = pending.pop() {
            if reached.insert(node) {
                pending.extend(self.graph.neighbors(node));
            }
        }
        reached
    }

    /// The graph of what some nodes reach, and their numbers in it. The first nodes keep theirs.
    pub(super) fn part(
        &self,
        roots: impl Iterator<Item = NodeIndex>,
    ) -> (Self, HashMap<NodeIndex, NodeIndex>) {
        let entries = self.lookups.iter().flat_map(|lookup| &lookup.entries);
        let reached = self
            .reached_from(roots.chain(entries.map(|entry| NodeIndex::new(entry.variant.index()))));
        let (mut graph, mut numbers) = (DiGraph::new(), HashMap::new());
        let functions = self.module.image().functions.len();
        (0..functions as u32)
            .for_each(|function| _ = graph.add_node(Node::new(FunctionId(function))));
        for &node in &reached {
            let number =
                if node.index() < functions { node } else { graph.add_node(Node::new(HUB)) };
            graph[number] = self.graph[node].clone();
            numbers.insert(node, number);
        }
        for node in &reached {
            // A node's edges come newest first.
            for edge in Vec::from_iter(self.graph.edges(*node)).into_iter().rev() {
                graph.add_edge(numbers[node], numbers[&edge.target()], *edge.weight());
            }
        }
        (CallGraph { graph, ..*self }, numbers)
    }

    pub(super) fn with_targets(
        &self,
        targets: &BTreeSet<NodeIndex>,
        applies: impl Fn(&UnknownCall) -> bool,
    ) -> Self {
        let mut graph = self.graph.clone();
        // Calls of one kind share a node, or the edges would be as many as calls times targets.
        let mut hubs = HashMap::new();
        for node in self.graph.node_indices() {
            for call in self.graph[node].unknown_calls.iter().filter(|call| applies(call)) {
                let hub = *hubs.entry((call.lookup, call.found_no_variant)).or_insert_with(|| {
                    let hub = graph.add_node(Node::new(HUB));
                    for target in self.reached(targets, call) {
                        graph.add_edge(hub, target, Edge { kept: 0, ..call.edge });
                    }
                    hub
                });
                graph.add_edge(node, hub, call.edge);
            }
        }
        CallGraph { graph, ..*self }
    }

    /// A pointer that was looked up leads to a variant. An ordinary call after a lookup leads to a
    /// function that has none.
    fn reached(&self, targets: &BTreeSet<NodeIndex>, call: &UnknownCall) -> Vec<NodeIndex> {
        let lookups = match call.lookup {
            Some(index) => &self.lookups[index..=index],
            None if call.found_no_variant => self.lookups,
            None => &[],
        };
        let entries = lookups.iter().flat_map(|lookup| &lookup.entries);
        let variants: HashMap<_, _> =
            entries.map(|entry| (entry.function, entry.variant)).collect();
        let reached =
            |target: &NodeIndex| match (variants.get(&self.graph[*target].function), call.lookup) {
                (Some(variant), Some(_)) => Some(NodeIndex::new(variant.index())),
                (None, None) => Some(*target),
                _ => None,
            };
        targets.iter().filter_map(reached).collect()
    }
}
