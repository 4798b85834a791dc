//! The verdicts that `vm explain` shows and `[@constant_stack]` enforces.
//!
//! Beyond what a function calls, two things count against it. A function that it has lost track of
//! may come back in one of its unknown calls. And it answers for the closures that it makes, since
//! to its author `let f k = fun l -> …` is one function.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use datalang_bytecode::internal::FunctionId;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::graph::CallGraph;
use super::solve::{Solution, numbered};
use super::verdict::{Recursion, Verdict};

/// How many nodes may be looked at, to tell which function has lost which. Past that, any function
/// that is lost anywhere counts against all that are left.
const MAX_WORK: usize = 1_000_000;

pub struct Bounds {
    /// Both are for each function, called with arguments of which nothing is known.
    of_calls: Vec<Verdict>,
    with_closures: Vec<Verdict>,
    /// Each comes after those that it calls.
    pub recursions: Vec<Rc<Recursion>>,
}

impl Bounds {
    /// For a call of the function, and for any call of a closure that it returns or stores.
    pub fn verdict(&self, function: FunctionId) -> &Verdict {
        &self.with_closures[function.index()]
    }

    pub fn of_call_alone(&self, function: FunctionId) -> &Verdict {
        &self.of_calls[function.index()]
    }

    /// Whether the verdict is of a worse kind for the sake of a closure.
    pub fn blames_closure(&self, function: FunctionId) -> bool {
        self.verdict(function).severity() > self.of_call_alone(function).severity()
    }
}

impl CallGraph<'_> {
    pub fn bounds(&self) -> Bounds {
        let mut solution = self.solve();
        self.add_lost_functions(&mut solution);
        let Solution { verdicts: mut of_calls, recursions } = solution;
        let with_closures = self.with_closures(&of_calls);
        of_calls.truncate(with_closures.len());
        Bounds { of_calls, with_closures, recursions }
    }

    fn add_lost_functions(&self, solution: &mut Solution) {
        let all = self.lost_by(self.graph.node_indices());
        if all.is_empty() {
            return;
        }
        // One look at all that is lost spares most functions a look at their own.
        let at_worst = self.finding(&all).solve().verdicts;
        let mut known: HashSet<_> =
            solution.recursions.iter().map(|found| found.functions.clone()).collect();
        let mut work = 0;
        for node in self.answering_nodes() {
            let verdict = &mut solution.verdicts[node.index()];
            let mut found = at_worst[node.index()].clone();
            if !matches!((&*verdict, &found), (Verdict::Depends(_), Verdict::Unbounded(_))) {
                continue;
            }
            if work < MAX_WORK {
                let Some(own) = self.with_own_losses(node, &mut work) else { continue };
                found = own;
            }
            if let Verdict::Unbounded(causes) = &mut found {
                // The reader of formats loses its own closures, but none of a type that it calls.
                let is_shown =
                    |function: &FunctionId| self.module.image().shown_name(*function).is_some();
                causes.retain(|cause| cause.functions.iter().any(is_shown));
                if causes.is_empty() {
                    continue;
                }
                let new = causes.iter().filter(|cause| known.insert(cause.functions.clone()));
                solution.recursions.extend(new.cloned());
                *verdict = found;
            }
        }
    }

    fn lost_by(&self, nodes: impl IntoIterator<Item = NodeIndex>) -> BTreeSet<NodeIndex> {
        nodes.into_iter().flat_map(|node| &self.graph[node].lost).copied().collect()
    }

    /// As if each unknown call could find any of these.
    fn finding(&self, lost: &BTreeSet<NodeIndex>) -> Self {
        self.with_targets(lost, |call| !call.is_foreign)
    }

    /// The verdict of a node, if only what it or its callees have lost can come back. `None` if that is nothing.
    fn with_own_losses(&self, node: NodeIndex, work: &mut usize) -> Option<Verdict> {
        let reached = self.reached_from([node]);
        *work += reached.len();
        let lost = self.lost_by(reached);
        if lost.is_empty() {
            return None;
        }
        let (part, numbers) = self.part(lost.iter().copied().chain([node]));
        *work += part.graph.node_count();
        let lost = lost.iter().map(|node| numbers[node]).collect();
        Some(part.finding(&lost).solve().verdicts.swap_remove(numbers[&node].index()))
    }

    /// The functions themselves, and the closures that they answer for.
    fn answering_nodes(&self) -> BTreeSet<NodeIndex> {
        let made = self
            .graph
            .node_weights()
            .flat_map(|node| node.returned_closures.iter().chain(&node.lost_closures));
        self.graph
            .node_indices()
            .take(self.module.image().functions.len())
            .chain(made.copied())
            .collect()
    }

    /// A caller inherits the closures that its callee stores. Those that the callee returns are
    /// followed as values, so each node stands here twice: without those, and with them.
    fn with_closures(&self, of_calls: &[Verdict]) -> Vec<Verdict> {
        let count = self.graph.node_count();
        let with_result = |node: NodeIndex| NodeIndex::new(count + node.index());
        let mut involves = DiGraph::<(), ()>::new();
        (0..2 * count).for_each(|_| _ = involves.add_node(()));
        for node in self.graph.node_indices() {
            let callees = self.graph.edges(node).map(|edge| edge.target());
            let stored = self.graph[node].lost_closures.iter().copied().map(with_result);
            involves.extend_with_edges(callees.chain(stored).map(|other| (node, other)));
            let returned = self.graph[node].returned_closures.iter().copied().map(with_result);
            involves
                .extend_with_edges(returned.chain([node]).map(|other| (with_result(node), other)));
        }

        let components = kosaraju_scc(&involves);
        let component_of = numbered(&components);
        let mut solved: Vec<Verdict> = Vec::new();
        for component in &components {
            let inside = component.iter().map(|node| &of_calls[node.index() % count]);
            let neighbours = component.iter().flat_map(|node| involves.neighbors(*node));
            let outside = neighbours.filter_map(|other| solved.get(component_of[other.index()]));
            solved.push(inside.chain(outside).fold(Verdict::Constant(0), Verdict::or));
        }
        let functions =
            of_calls.iter().zip(&component_of[count..]).take(self.module.image().functions.len());
        functions.map(|(of_call, component)| of_call.clone().or(&solved[*component])).collect()
    }
}
