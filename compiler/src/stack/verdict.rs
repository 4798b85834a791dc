//! What the call graph means for the stack.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::rc::Rc;

use datalang_bytecode::internal::{FunctionId, LINK_WORDS, Place, WORD_BYTES};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::graph::{CallGraph, HUB, Node};

/// In order of precedence.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The bytes that a call from the host can need.
    Constant(u64),
    /// On the function that this indirect call reaches.
    Depends(Place),
    /// One of the recursions that it can reach: its own, if it is in one.
    Unbounded(Rc<Recursion>),
}

/// Functions that call each other, with some call that keeps a frame.
#[derive(Debug)]
pub struct Recursion {
    pub functions: BTreeSet<FunctionId>,
    /// All the calls among them, and whether each keeps a frame.
    pub calls: BTreeMap<Place, bool>,
    /// One short way round. Its first call keeps a frame.
    pub cycle: Vec<Place>,
}

pub struct Bounds {
    /// For each function, called with arguments of which nothing is known.
    pub verdicts: Vec<Verdict>,
    /// Each comes after those that it calls.
    pub recursions: Vec<Rc<Recursion>>,
}

impl CallGraph<'_> {
    /// Functions that call each other share a verdict. Callees come before their callers.
    pub fn bounds(&self) -> Bounds {
        let components = kosaraju_scc(&self.graph);
        let mut component_of = vec![0; self.graph.node_count()];
        for (index, component) in components.iter().enumerate() {
            component.iter().for_each(|node| component_of[node.index()] = index);
        }
        let (mut solved, mut recursions) = (Vec::<Verdict>::new(), Vec::new());
        for (index, component) in components.iter().enumerate() {
            let inside = |node: NodeIndex| component_of[node.index()] == index;
            let recursion = self.recursion(component, inside).map(Rc::new);
            recursions.extend(recursion.clone());
            let own = component.iter().map(|node| self.own_verdict(&self.graph[*node]));
            let edges = component.iter().flat_map(|node| self.graph.edges(*node));
            let outside = edges.filter(|edge| !inside(edge.target())).map(|edge| {
                match &solved[component_of[edge.target().index()]] {
                    Verdict::Constant(bytes) => {
                        Verdict::Constant(bytes + u64::from(edge.weight().kept) * WORD_BYTES)
                    }
                    // The user's call stands for the machinery behind it.
                    Verdict::Depends(place)
                        if self.module.image().shown_name(place.function).is_none() =>
                    {
                        Verdict::Depends(edge.weight().place)
                    }
                    other => other.clone(),
                }
            });
            // The last of equals wins, so a function's own cycle or call is the one named.
            let all = outside.chain(own).chain(recursion.map(Verdict::Unbounded));
            let worst = all.max_by_key(|verdict| match verdict {
                Verdict::Constant(bytes) => (0, *bytes),
                Verdict::Depends(_) => (1, 0),
                Verdict::Unbounded(_) => (2, 0),
            });
            solved.extend(worst);
        }
        let of_functions = &component_of[..self.module.image().functions.len()];
        let verdicts = of_functions.iter().map(|component| solved[*component].clone()).collect();
        Bounds { verdicts, recursions }
    }

    fn own_verdict(&self, node: &Node) -> Verdict {
        match node.unknown_calls.first() {
            Some((edge, _)) => Verdict::Depends(edge.place),
            None if node.function == HUB => Verdict::Constant(0),
            None => {
                let words = LINK_WORDS + self.module.frame_words(node.function);
                Verdict::Constant(u64::from(words) * WORD_BYTES)
            }
        }
    }

    fn recursion(
        &self,
        component: &[NodeIndex],
        inside: impl Fn(NodeIndex) -> bool,
    ) -> Option<Recursion> {
        let nodes = component.iter().filter(|node| self.graph[**node].function != HUB);
        let edges = nodes.clone().flat_map(|node| self.graph.edges(*node));
        let edges = edges.filter(|edge| inside(edge.target()));
        let growing = edges.clone().filter(|edge| edge.weight().kept > 0);
        let first = growing.min_by_key(|edge| edge.weight().place)?;
        let back = self.path(first.target(), first.source(), &inside);
        Some(Recursion {
            functions: nodes.map(|node| self.graph[*node].function).collect(),
            calls: edges.map(|edge| (edge.weight().place, edge.weight().kept > 0)).collect(),
            cycle: [first.weight().place].into_iter().chain(back).collect(),
        })
    }

    /// The calls of a shortest way between two nodes of one component.
    fn path(
        &self,
        from: NodeIndex,
        to: NodeIndex,
        inside: impl Fn(NodeIndex) -> bool,
    ) -> Vec<Place> {
        let mut reached_by = HashMap::new();
        let mut queue = VecDeque::from([from]);
        while let Some(node) = queue.pop_front().filter(|node| *node != to) {
            for edge in
                self.graph.edges(node).filter(|edge| inside(edge.target()) && edge.target() != from)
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
        let mut places: Vec<_> = calls.map(|edge| edge.weight().place).collect();
        places.reverse();
        places
    }
}
