//! How much stack each function can need, from the bytecode's call graph.
//!
//! A node is a function together with the pointers and closures known to be among its arguments.
//! So `map` depends on its `f`, while `@map (@succ, xs)` has a bound.

use std::collections::{HashMap, VecDeque};
use std::rc::Rc;

use datalang_bytecode::Module;
use datalang_bytecode::internal::{
    Constant, FunctionId, Instruction, LINK_WORDS, Offset, Slot, WORD_BYTES,
};
use datalang_vm::internal::Place;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::known::{Blocks, Known};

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

/// What is known of the parameters, or of the slots. In order of slot.
type Slots = Vec<(u32, Known)>;

struct Node {
    function: FunctionId,
    arguments: Slots,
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
    specialised: HashMap<(FunctionId, Slots), NodeIndex>,
    blocks: Blocks,
    /// The instructions that may still be walked for known arguments, which keeps the work linear.
    budget: usize,
}

/// One verdict for each function, called with arguments of which nothing is known.
pub fn verdicts(module: &Module) -> Vec<Verdict> {
    let functions = &module.image().functions;
    let budget = 100_000 + 8 * functions.iter().map(|function| function.code.len()).sum::<usize>();
    let mut analysis = Analysis {
        module,
        graph: DiGraph::new(),
        specialised: HashMap::new(),
        blocks: Blocks::new(module.image()),
        budget,
    };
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

fn lookup(known: &Slots, slot: u32) -> Option<Known> {
    known.binary_search_by_key(&slot, |entry| entry.0).ok().map(|index| known[index].1)
}

impl Analysis<'_> {
    /// The compiler's code reaches a label with the same slots on every way there, but for the top
    /// one and for those that `set` writes, which are forgotten.
    fn add_calls(&mut self, node: NodeIndex) {
        let id = self.graph[node].function;
        let function = &self.module.image().functions[id.index()];
        let (mut known, mut height) = (self.graph[node].arguments.clone(), function.arity);
        // The labels that can be reached, and what all the ways there have in the top slot.
        let mut tops: HashMap<Offset, Option<Known>> = HashMap::new();
        let mut is_reached = true;
        // A slide renumbers the slots, but only on its own way. Its function's frame is small.
        let slides = function.code.iter().any(|own| matches!(own, Instruction::Slide(..)));
        let mut at_labels: HashMap<Offset, Slots> = HashMap::new();
        for (offset, instruction) in (0..).map(Offset).zip(&function.code) {
            let place = Place { function: id, offset };
            let base = height - instruction.stack_effect().0;
            if let Instruction::Label(_) = instruction {
                is_reached = tops.contains_key(&offset);
                known = at_labels.remove(&offset).unwrap_or(known);
            }
            let pushed = match *instruction {
                Instruction::Const(Constant::Function(function)) => Some(Known::Function(function)),
                Instruction::Get(slot) => lookup(&known, slot.0),
                Instruction::Label(_) if is_reached => tops[&offset],
                Instruction::Label(height) => {
                    height.checked_sub(1).and_then(|top| lookup(&known, top))
                }
                Instruction::Block(tag, _) => {
                    self.blocks.make(tag, (base..height).map(|slot| lookup(&known, slot)))
                }
                Instruction::Field(slot, index) => {
                    lookup(&known, slot.0).and_then(|block| self.blocks.field(block, index))
                }
                _ => None,
            };
            match *instruction {
                Instruction::Set(slot) => known.retain(|entry| entry.0 != slot.0),
                _ if !is_reached => {}
                Instruction::Call(callee, count) | Instruction::TailCall(callee, count) => {
                    self.add_call(
                        node,
                        place,
                        Some(Known::Function(callee)),
                        base..base + count,
                        &known,
                    );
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
            let popped = known.split_off(known.partition_point(|entry| entry.0 < unchanged));
            if let Instruction::Slide(count, _) = *instruction {
                let kept = popped.into_iter().filter(|entry| entry.0 >= base + count);
                known.extend(kept.map(|(slot, value)| (slot - count, value)));
            }
            known.extend(pushed.map(|value| (unchanged, value)));

            let next = Offset(offset.0 + 1);
            let successors =
                if is_reached { self.successors(instruction, next, &known) } else { vec![] };
            is_reached = successors.contains(&next);
            for target in successors {
                if let Instruction::Label(height) = function.code[target.index()] {
                    let top = height.checked_sub(1).and_then(|slot| lookup(&known, slot));
                    at_labels.extend(slides.then(|| (target, known.clone())));
                    let agreed = tops.entry(target).or_insert(top);
                    if *agreed != top {
                        *agreed = None;
                    }
                }
            }
        }
    }

    /// A test of a known closure goes only one way.
    fn successors(&self, instruction: &Instruction, next: Offset, known: &Slots) -> Vec<Offset> {
        let has_shape = |slot: Slot, shape| self.blocks.has_shape(lookup(known, slot.0)?, shape);
        match *instruction {
            Instruction::Test(slot, shape, otherwise)
                if let Some(passes) = has_shape(slot, shape) =>
            {
                vec![if passes { next } else { otherwise }]
            }
            Instruction::Switch(slot, ref cases)
                if let Some(case) =
                    cases.iter().find(|case| has_shape(slot, case.0) == Some(true)) =>
            {
                vec![case.1]
            }
            _ => instruction
                .targets()
                .into_iter()
                .chain(instruction.falls_through().then_some(next))
                .collect(),
        }
    }

    fn add_call(
        &mut self,
        node: NodeIndex,
        place: Place,
        callee: Option<Known>,
        slots: std::ops::Range<u32>,
        known: &Slots,
    ) {
        let Some(Known::Function(callee)) = callee else {
            self.graph[node].unknown_call.get_or_insert(place);
            return;
        };
        let functions = &self.module.image().functions;
        let returns = functions[place.function.index()].code[place.offset.index()].falls_through();
        let kept = if returns { slots.start + LINK_WORDS } else { 0 };
        let passed =
            slots.clone().filter_map(|slot| Some((slot - slots.start, lookup(known, slot)?)));
        let key = (callee, passed.collect::<Slots>());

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
