//! What a call graph means for the stack: a bound, an unknown call or a cycle for each node.

use std::collections::{HashMap, HashSet, VecDeque};
use std::rc::Rc;

use datalang_bytecode::internal::{LINK_WORDS, WORD_BYTES};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{EdgeReference, NodeIndex};
use petgraph::visit::{EdgeFiltered, EdgeRef};

use super::graph::{CallGraph, Edge, HUB, Node};
use super::verdict::{Recursion, Verdict};

pub(super) struct Solution {
    /// For each node.
    pub verdicts: Vec<Verdict>,
    /// Each comes after those that it calls.
    pub recursions: Vec<Rc<Recursion>>,
}

/// For each node, the index of its component.
pub(super) fn numbered(components: &[Vec<NodeIndex>]) -> Vec<usize> {
    let mut numbers = vec![0; components.iter().map(Vec::len).sum()];
    for (index, component) in components.iter().enumerate() {
        component.iter().for_each(|node| numbers[node.index()] = index);
    }
    numbers
}

impl CallGraph<'_> {
    /// Those of the calls alone, without the functions that are lost or returned.
    pub fn recursions(&self) -> Vec<Rc<Recursion>> {
        self.solve().recursions
    }

    /// Functions that call each other share a verdict. Callees come before their callers.
    pub(super) fn solve(&self) -> Solution {
        let components = kosaraju_scc(&self.graph);
        let component_of = numbered(&components);
        let mut certain = self.certain_recursions(&component_of);
        let (mut solved, mut recursions) = (Vec::<Verdict>::new(), Vec::new());
        for (index, component) in components.iter().enumerate() {
            let is_inside =
                |edge: &EdgeReference<Edge>| component_of[edge.target().index()] == index;
            let mut found = certain.remove(&index).unwrap_or_default();
            if found.is_empty() {
                found.extend(self.recursion(component, is_inside).map(Rc::new));
            }
            recursions.extend(found.iter().cloned());

            let mut verdict = Verdict::Constant(0);
            for recursion in found {
                verdict = verdict.or(&Verdict::Unbounded(vec![recursion]));
            }
            for node in component.iter().rev() {
                verdict = verdict.or(&self.without_callees(&self.graph[*node]));
            }
            // A node's edges come newest first, and the first call is the one to name.
            let edges: Vec<_> = component.iter().flat_map(|node| self.graph.edges(*node)).collect();
            for edge in edges.into_iter().rev().filter(|edge| !is_inside(edge)) {
                let of_callee = &solved[component_of[edge.target().index()]];
                verdict = verdict.or(&self.through(*edge.weight(), of_callee));
            }
            solved.push(verdict);
        }
        let verdicts = component_of.iter().map(|component| solved[*component].clone()).collect();
        Solution { verdicts, recursions }
    }

    /// Those that need no guess, by the component of the whole graph that they lie in.
    fn certain_recursions(&self, outer: &[usize]) -> HashMap<usize, Vec<Rc<Recursion>>> {
        let components =
            kosaraju_scc(&EdgeFiltered::from_fn(&self.graph, |edge| !edge.weight().is_guess));
        let component_of = numbered(&components);
        let mut found: HashMap<_, Vec<_>> = HashMap::new();
        for (index, component) in components.iter().enumerate() {
            let is_inside = |edge: &EdgeReference<Edge>| {
                !edge.weight().is_guess && component_of[edge.target().index()] == index
            };
            if let Some(recursion) = self.recursion(component, is_inside) {
                found.entry(outer[component[0].index()]).or_default().push(Rc::new(recursion));
            }
        }
        found
    }

    fn without_callees(&self, node: &Node) -> Verdict {
        match node.unknown_calls.first().map(|call| call.edge.place).or(node.partial_test) {
            Some(place) => Verdict::Depends(place),
            None if node.function == HUB => Verdict::Constant(0),
            None => {
                let words = LINK_WORDS + self.module.frame_words(node.function);
                Verdict::Constant(u64::from(words) * WORD_BYTES)
            }
        }
    }

    fn through(&self, edge: Edge, of_callee: &Verdict) -> Verdict {
        match of_callee {
            Verdict::Constant(bytes) => {
                Verdict::Constant(bytes + u64::from(edge.kept) * WORD_BYTES)
            }
            // The user's call stands for the machinery behind it.
            Verdict::Depends(place) if self.module.image().shown_name(place.function).is_none() => {
                Verdict::Depends(edge.place)
            }
            other => other.clone(),
        }
    }

    fn recursion(
        &self,
        component: &[NodeIndex],
        is_inside: impl Fn(&EdgeReference<Edge>) -> bool,
    ) -> Option<Recursion> {
        let nodes = component.iter().filter(|node| self.graph[**node].function != HUB);
        let edges = nodes.clone().flat_map(|node| self.graph.edges(*node)).filter(&is_inside);
        let growing = edges.clone().filter(|edge| edge.weight().kept > 0);
        let first = growing.min_by_key(|edge| edge.weight().place)?;
        let mut cycle = vec![*first.weight()];
        cycle.extend(self.path(first.target(), first.source(), &is_inside));
        let guess = cycle.iter().find(|edge| edge.is_guess).map(|edge| edge.place);

        // A loop that is followed for some rounds has a node for each, but is written once.
        let mut seen = HashSet::new();
        cycle.retain(|edge| seen.insert(edge.place));
        Some(Recursion {
            functions: nodes.map(|node| self.graph[*node].function).collect(),
            calls: edges.map(|edge| (edge.weight().place, edge.weight().kept > 0)).collect(),
            cycle: cycle.into_iter().map(|edge| edge.place).collect(),
            guess,
        })
    }

    /// The calls of a shortest way between two nodes of one component.
    fn path(
        &self,
        from: NodeIndex,
        to: NodeIndex,
        is_inside: impl Fn(&EdgeReference<Edge>) -> bool,
    ) -> Vec<Edge> {
        let mut reached_by = HashMap::new();
        let mut queue = VecDeque::from([from]);
        while let Some(node) = queue.pop_front().filter(|node| *node != to) {
            for edge in
                self.graph.edges(node).filter(|edge| is_inside(edge) && edge.target() != from)
            {
                reached_by.entry(edge.target()).or_insert_with(|| {
                    queue.push_back(edge.target());
                    edge
                });
            }
        }
        let edges =
            std::iter::successors(reached_by.get(&to), |edge| reached_by.get(&edge.source()));
        let calls = edges.filter(|edge| self.graph[edge.source()].function != HUB);
        let mut calls: Vec<_> = calls.map(|edge| *edge.weight()).collect();
        calls.reverse();
        calls
    }
}
