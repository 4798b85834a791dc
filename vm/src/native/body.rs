//! A function's IR, with what translating it needs to know beforehand.

use std::collections::HashMap;
use std::rc::Rc;

use datalang_bytecode::Module;
use datalang_bytecode::internal::{FunctionId, Instruction};

use super::Interpreter;
use super::profile::Profile;
use crate::ir::{Function, Label, Operation, Role, Slot, SlotSet, SlotSets};
use crate::load;
use crate::op::Pc;

/// Translating takes time in the product of a function's length and its frame, so there are limits.
const MAX_INSTRUCTIONS: usize = 20_000;
pub const MAX_FRAME_WORDS: u32 = 1000;
const MAX_PRODUCT: usize = 1_000_000;
/// A loop may go through so many other functions.
const MAX_DETOUR: usize = 8;

pub struct Body {
    pub function: Function,
    pub arity: u32,
    /// For each node.
    pub steps: Vec<Pc>,
    operands: Vec<Vec<Slot>>,
    destinations: Vec<Option<Slot>>,
    live_before: Vec<SlotSet>,
    sets: SlotSets,
    labels: HashMap<Label, usize>,
    /// For each parameter, whether anything writes its slot.
    is_written: Vec<bool>,
    /// Whether tail calls lead back to it.
    pub loops: bool,
    /// Whether it waits for a call of itself.
    pub calls_itself: bool,
}

impl Body {
    pub fn is_within_limits(module: &Module, id: FunctionId) -> bool {
        let (length, frame_words) =
            (module.image().functions[id.index()].code.len(), module.frame_words(id));
        length <= MAX_INSTRUCTIONS
            && frame_words <= MAX_FRAME_WORDS
            && length * frame_words as usize <= MAX_PRODUCT
    }

    fn new(module: &Module, id: FunctionId, interpreter: &dyn Interpreter) -> Option<Body> {
        if !Body::is_within_limits(module, id) {
            return None;
        }
        let mut sets = SlotSets::new(MAX_INSTRUCTIONS);
        let mut function = load::function(module, id, &mut sets).ok()?;
        let live_before = load::live_before_each(&mut function, &mut sets).ok()?;
        let arity = module.image().functions[id.index()].arity;
        let (mut operands, mut destinations, mut labels) = (Vec::new(), Vec::new(), HashMap::new());
        let mut calls_itself = false;
        for (index, node) in function.nodes.iter_mut().enumerate() {
            let mut read = Vec::new();
            node.operation.for_each_slot(Role::Read, |slot| read.push(*slot));
            operands.push(read);
            destinations.push(node.operation.destination().copied());
            match node.operation {
                Operation::Label(label) => _ = labels.insert(label, index),
                Operation::Call { function, .. } => calls_itself |= function == id,
                _ => {}
            }
        }
        Some(Body {
            steps: interpreter.steps_of(&function),
            is_written: written_parameters(&mut function, arity),
            loops: loops(module, id),
            function,
            arity,
            operands,
            destinations,
            live_before,
            sets,
            labels,
            calls_itself,
        })
    }

    /// The steps of the nodes that become code.
    fn working_steps(&self) -> impl Iterator<Item = Pc> {
        let nodes = self.function.nodes.iter().zip(&self.steps);
        nodes.filter(|(node, _)| !is_free(&node.operation)).map(|(_, step)| *step)
    }

    pub fn size(&self) -> usize {
        self.working_steps().count()
    }

    /// Of the part that was seen to run, or of all if none was.
    pub fn size_seen(&self, profile: &Profile) -> usize {
        match profile.visits(self.steps[0]) {
            0 => self.size(),
            _ => self.working_steps().filter(|step| profile.visits(*step) > 0).count(),
        }
    }

    pub fn node_of(&self, label: Label) -> usize {
        self.labels[&label]
    }

    /// The slots that a node reads, but for a call's arguments and the fields of a large block.
    pub fn operands(&self, node: usize) -> &[Slot] {
        &self.operands[node]
    }

    pub fn destination(&self, node: usize) -> Option<Slot> {
        self.destinations[node]
    }

    pub fn catches_at(&self, node: usize) -> bool {
        matches!(self.function.nodes[node].operation, Operation::Apply { catches: true, .. })
    }

    pub fn returns_at_once(&self, node: usize) -> bool {
        let mut operations = self.function.nodes[node..].iter().map(|node| &node.operation);
        let first = operations.find(|operation| !is_free(operation) || !operation.falls_through());
        matches!(first, Some(Operation::Return { .. }))
    }

    pub fn is_live_before(&self, node: usize, slot: Slot) -> bool {
        self.sets.contains(self.live_before[node], slot.0)
    }

    /// Whether the slot is read after the call at this node has returned.
    pub fn is_live_across(&self, node: usize, slot: Slot) -> bool {
        self.sets.contains(self.function.nodes[node].live, slot.0)
    }

    /// Whether a parameter is the same in every round of the loop.
    pub fn is_invariant(&self, parameter: Slot) -> bool {
        !self.is_written[parameter.0 as usize]
    }
}

fn is_free(operation: &Operation) -> bool {
    matches!(
        operation,
        Operation::Label(_) | Operation::Jump(_) | Operation::Move { .. } | Operation::Const { .. }
    )
}

fn loops(module: &Module, id: FunctionId) -> bool {
    let mut reached = vec![id];
    for next in 0..MAX_DETOUR {
        let Some(caller) = reached.get(next) else { break };
        for instruction in &module.image().functions[caller.index()].code {
            match *instruction {
                Instruction::TailCall(callee, _) if callee == id => return true,
                Instruction::TailCall(callee, _)
                    if reached.len() < MAX_DETOUR && !reached.contains(&callee) =>
                {
                    reached.push(callee)
                }
                _ => {}
            }
        }
    }
    false
}

fn written_parameters(function: &mut Function, arity: u32) -> Vec<bool> {
    let mut is_written = vec![false; function.frame_words as usize];
    for node in &mut function.nodes {
        node.operation.for_each_slot(Role::Write, |slot| is_written[slot.0 as usize] = true);
        if let Some(result) = node.operation.result() {
            is_written[result.0 as usize] = true;
        }
    }
    is_written.truncate(arity as usize);
    is_written
}

/// Loads each function once, when it is first wanted.
pub struct Bodies {
    pub module: Module,
    loaded: HashMap<FunctionId, Option<Rc<Body>>>,
}

impl Bodies {
    pub fn new(module: &Module) -> Bodies {
        Bodies { module: module.clone(), loaded: HashMap::new() }
    }

    /// `None` for a function that is beyond the limits.
    pub fn get(&mut self, id: FunctionId, interpreter: &dyn Interpreter) -> Option<Rc<Body>> {
        let load = || Body::new(&self.module, id, interpreter).map(Rc::new);
        self.loaded.entry(id).or_insert_with(load).clone()
    }
}
