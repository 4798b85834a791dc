//! Finds the calls in the bytecode, and follows pointers and closures to them.

use std::collections::HashMap;

use datalang_bytecode::Module;
use datalang_bytecode::internal::{
    Constant, FunctionId, Instruction, LINK_WORDS, Offset, Place, Slot,
};
use petgraph::graph::{DiGraph, NodeIndex};

use super::graph::{CallGraph, Edge, Node};
use super::known::{Blocks, Known, Slots};
use crate::transform::Lookup;

struct Analysis<'a> {
    module: &'a Module,
    graph: DiGraph<Node, Edge>,
    specialised: HashMap<(FunctionId, Slots), NodeIndex>,
    blocks: Blocks,
    /// By their function, each with its index and its table.
    lookups: HashMap<FunctionId, (usize, HashMap<FunctionId, FunctionId>)>,
    /// The instructions that may still be walked for known arguments, which keeps the work linear.
    budget: usize,
}

impl<'a> CallGraph<'a> {
    pub fn new(module: &'a Module, lookups: &'a [Lookup]) -> Self {
        let functions = &module.image().functions;
        let instructions: usize = functions.iter().map(|function| function.code.len()).sum();
        let table = |(index, lookup): (usize, &Lookup)| {
            let entries = lookup.entries.iter().map(|entry| (entry.function, entry.variant));
            (lookup.function, (index, entries.collect()))
        };
        let mut analysis = Analysis {
            module,
            graph: DiGraph::new(),
            specialised: HashMap::new(),
            blocks: Blocks::new(module.image()),
            lookups: lookups.iter().enumerate().map(table).collect(),
            budget: 100_000 + 8 * instructions,
        };
        for function in (0..functions.len() as u32).map(FunctionId) {
            analysis.graph.add_node(Node::new(function, vec![]));
        }
        let mut next = 0;
        while next < analysis.graph.node_count() {
            analysis.add_calls(NodeIndex::new(next));
            next += 1;
        }
        CallGraph { module, lookups, graph: analysis.graph }
    }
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
                Instruction::Call(callee, _) => self.looked_up(callee, lookup(&known, base)),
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
                Instruction::Const(Constant::Function(pointer)) => {
                    let is_called_at_once = matches!(
                        function.code[offset.index() + 1],
                        Instruction::Apply(_) | Instruction::TailApply(_) | Instruction::Catch(_)
                    );
                    if !is_called_at_once && !self.lookups.contains_key(&id) {
                        self.graph[node].pointers.push(pointer);
                    }
                }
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

    /// The result of a call, if it is one that looks up a variant.
    fn looked_up(&self, callee: FunctionId, pointer: Option<Known>) -> Option<Known> {
        let (index, table) = self.lookups.get(&callee)?;
        Some(match pointer {
            Some(Known::Function(function)) => {
                table.get(&function).map_or(Known::NoVariant, |variant| Known::Function(*variant))
            }
            _ => Known::LookedUp(*index),
        })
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
            Instruction::Switch(slot, ref cases)
                if cases.iter().all(|case| has_shape(slot, case.0) == Some(false)) =>
            {
                vec![next]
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
        let functions = &self.module.image().functions;
        let returns = functions[place.function.index()].code[place.offset.index()].falls_through();
        let kept = if returns { slots.start + LINK_WORDS } else { 0 };
        let callee = match callee {
            Some(Known::Function(callee)) => callee,
            other => {
                let lookup =
                    if let Some(Known::LookedUp(index)) = other { Some(index) } else { None };
                return self.graph[node].unknown_calls.push((Edge { place, kept }, lookup));
            }
        };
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
            target = self.graph.add_node(Node::new(callee, key.1.clone()));
            self.specialised.insert(key, target);
        }
        self.graph.add_edge(node, target, Edge { place, kept });
    }
}
