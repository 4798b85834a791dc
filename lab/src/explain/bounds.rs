//! How much stack each function can need, from the bytecode's call graph.
//!
//! A node is a function together with the function pointers known to be among its arguments. So
//! `map` depends on its `f`, while `@map (@succ, xs)` has a bound.

use std::collections::{HashMap, VecDeque};
use std::rc::Rc;

use datalang_bytecode::Module;
use datalang_bytecode::internal::{
    Constant, FunctionId, Instruction, LINK_WORDS, Offset, WORD_BYTES,
};
use datalang_vm::internal::Place;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

/// In order of precedence.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The bytes that a call from the host can need.
    Constant(u64),
    /// On the function that this indirect call reaches.
    Depends(Place),
    /// The calls of a cycle that it can reach. The first keeps a frame.
    Unbounded(Rc<[Place]>),
}

/// Which parameters, or slots, hold which functions. In order of slot.
type Known = Vec<(u32, FunctionId)>;

struct Node {
    function: FunctionId,
    arguments: Known,
    unknown_call: Option<Place>,
}

struct Edge {
    place: Place,
    /// The words that stay on the stack during the call: none for a tail call.
    kept: u32,
}

struct Analysis<'a> {
    module: &'a Module,
    graph: DiGraph<Node, Edge>,
    specialised: HashMap<(FunctionId, Known), NodeIndex>,
    /// The instructions that may still be walked for known arguments, which keeps the work linear.
    budget: usize,
}

/// One verdict for each function, called with arguments of which nothing is known.
pub fn verdicts(module: &Module) -> Vec<Verdict> {
    let functions = &module.image().functions;
    let budget = 100_000 + 8 * functions.iter().map(|function| function.code.len()).sum::<usize>();
    let mut analysis =
        Analysis { module, graph: DiGraph::new(), specialised: HashMap::new(), budget };
    for function in (0..functions.len() as u32).map(FunctionId) {
        analysis.graph.add_node(Node { function, arguments: vec![], unknown_call: None });
    }
    let mut next = 0;
    while next < analysis.graph.node_count() {
        analysis.add_calls(NodeIndex::new(next));
        next += 1;
    }
    let mut verdicts = analysis.solve();
    verdicts.truncate(functions.len());
    verdicts
}

fn lookup(known: &Known, slot: u32) -> Option<FunctionId> {
    known.binary_search_by_key(&slot, |entry| entry.0).ok().map(|index| known[index].1)
}

impl Analysis<'_> {
    /// The compiler's code reaches a label with the same slots on every way there, but for the top
    /// one and for those that `set` writes, which are forgotten.
    fn add_calls(&mut self, node: NodeIndex) {
        let id = self.graph[node].function;
        let function = &self.module.image().functions[id.index()];
        let (mut known, mut height) = (self.graph[node].arguments.clone(), function.arity);
        let mut tops: HashMap<Offset, Option<FunctionId>> = HashMap::new();
        for (offset, instruction) in (0..).map(Offset).zip(&function.code) {
            let place = Place { function: id, offset };
            let base = height - instruction.stack_effect().0;
            let pushed = match *instruction {
                Instruction::Const(Constant::Function(function)) => Some(function),
                Instruction::Get(slot) => lookup(&known, slot.0),
                Instruction::Label(_) => tops[&offset],
                _ => None,
            };
            match *instruction {
                Instruction::Set(slot) => known.retain(|entry| entry.0 != slot.0),
                Instruction::Call(callee, count) | Instruction::TailCall(callee, count) => {
                    self.add_call(node, place, Some(callee), base..base + count, &known);
                }
                Instruction::Apply(count)
                | Instruction::TailApply(count)
                | Instruction::Catch(count) => {
                    self.add_call(
                        node,
                        place,
                        lookup(&known, height - 1),
                        base..base + count,
                        &known,
                    );
                }
                _ => {}
            }
            height = instruction.height_after(height).unwrap_or_default();
            let unchanged = if let Instruction::Label(height) = instruction {
                height.saturating_sub(1)
            } else {
                base
            };
            known.truncate(known.partition_point(|entry| entry.0 < unchanged));
            known.extend(pushed.map(|function| (unchanged, function)));

            let next = instruction.falls_through().then_some(Offset(offset.0 + 1));
            for target in instruction.targets().into_iter().chain(next) {
                if let Instruction::Label(height) = function.code[target.index()] {
                    let top = height.checked_sub(1).and_then(|slot| lookup(&known, slot));
                    tops.entry(target)
                        .and_modify(|agreed| *agreed = top.filter(|_| *agreed == top))
                        .or_insert(top);
                }
            }
        }
    }

    fn add_call(
        &mut self,
        node: NodeIndex,
        place: Place,
        callee: Option<FunctionId>,
        slots: std::ops::Range<u32>,
        known: &Known,
    ) {
        let Some(callee) = callee else {
            self.graph[node].unknown_call.get_or_insert(place);
            return;
        };
        let functions = &self.module.image().functions;
        let returns = functions[place.function.index()].code[place.offset.index()].falls_through();
        let kept = if returns { slots.start + LINK_WORDS } else { 0 };
        let passed =
            slots.clone().filter_map(|slot| Some((slot - slots.start, lookup(known, slot)?)));
        let key = (callee, passed.collect::<Known>());

        let function = &functions[callee.index()];
        let mut target = NodeIndex::new(callee.index());
        if let Some(existing) = self.specialised.get(&key) {
            target = *existing;
        } else if !key.1.is_empty()
            && slots.len() == function.arity as usize
            && function.code.len() <= self.budget
        {
            self.budget -= function.code.len();
            target = self.graph.add_node(Node {
                function: callee,
                arguments: key.1.clone(),
                unknown_call: None,
            });
            self.specialised.insert(key, target);
        }
        self.graph.add_edge(node, target, Edge { place, kept });
    }

    /// Functions that call each other share a verdict. Callees come before their callers.
    fn solve(&self) -> Vec<Verdict> {
        let components = kosaraju_scc(&self.graph);
        let mut component_of = vec![0; self.graph.node_count()];
        for (index, component) in components.iter().enumerate() {
            component.iter().for_each(|node| component_of[node.index()] = index);
        }
        let mut solved: Vec<Verdict> = Vec::new();
        for (index, component) in components.iter().enumerate() {
            let inside = |node: NodeIndex| component_of[node.index()] == index;
            let edges = || component.iter().flat_map(|node| self.graph.edges(*node));
            let growing = edges().filter(|edge| inside(edge.target()) && edge.weight().kept > 0);
            let cycle = growing.min_by_key(|edge| edge.weight().place).map(|edge| {
                let back = self.path(edge.target(), edge.source(), inside);
                Verdict::Unbounded([edge.weight().place].into_iter().chain(back).collect())
            });
            let own = component.iter().map(|node| match self.graph[*node] {
                Node { unknown_call: Some(place), .. } => Verdict::Depends(place),
                Node { function, .. } => Verdict::Constant(
                    u64::from(LINK_WORDS + self.module.frame_words(function)) * WORD_BYTES,
                ),
            });
            let outside = edges().filter(|edge| !inside(edge.target())).map(|edge| {
                match &solved[component_of[edge.target().index()]] {
                    Verdict::Constant(bytes) => {
                        Verdict::Constant(bytes + u64::from(edge.weight().kept) * WORD_BYTES)
                    }
                    other => other.clone(),
                }
            });
            // The last of equals wins, so a function's own cycle or call is the one named.
            let worst = outside.chain(own).chain(cycle).max_by_key(|verdict| match verdict {
                Verdict::Constant(bytes) => (0, *bytes),
                Verdict::Depends(_) => (1, 0),
                Verdict::Unbounded(_) => (2, 0),
            });
            solved.extend(worst);
        }
        component_of.into_iter().map(|component| solved[component].clone()).collect()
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
        let mut places: Vec<_> = edges.map(|edge| edge.weight().place).collect();
        places.reverse();
        places
    }
}
