//! A function's IR, with what translating it needs to know beforehand.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use datalang_bytecode::Module;
use datalang_bytecode::internal::FunctionId;

use super::Interpreter;
use crate::ir::{Condition, Function, Operation, Role, Slot, SlotSet, SlotSets};
use crate::load;
use crate::op::Pc;

/// Translating takes time in the product of a function's length and its frame, so there are limits.
const MAX_INSTRUCTIONS: usize = 20_000;
const MAX_FRAME_WORDS: u32 = 1000;
const MAX_PRODUCT: usize = 1_000_000;

pub struct Body {
    pub function: Function,
    pub arity: u32,
    /// For each node.
    pub steps: Vec<Pc>,
    live_before: Vec<SlotSet>,
    sets: SlotSets,
    /// For each parameter, whether anything writes its slot.
    is_written: Vec<bool>,
    /// The nodes that become code.
    pub size: usize,
    /// Whether it calls itself last.
    pub loops: bool,
    /// Whether it makes a call by name that returns, on a way that is not rare.
    pub calls: bool,
    /// False if all that it can do is to fail or raise.
    pub returns: bool,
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
        let count = |wanted: &dyn Fn(&Operation) -> bool| {
            function.nodes.iter().filter(|node| wanted(&node.operation)).count()
        };
        Some(Body {
            size: count(&|own| {
                !matches!(
                    own,
                    Operation::Label(_) | Operation::Move { .. } | Operation::Const { .. }
                )
            }),
            loops: count(
                &|own| matches!(own, Operation::TailCall { function, .. } if *function == id),
            ) > 0,
            calls: usually_calls(&function),
            returns: count(&|own| {
                matches!(
                    own,
                    Operation::Return { .. }
                        | Operation::TailCall { .. }
                        | Operation::TailApply { .. }
                )
            }) > 0,
            steps: interpreter.steps_of(&function),
            is_written: written_parameters(&mut function, arity),
            function,
            arity,
            live_before,
            sets,
        })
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

/// A program asks whether a value is an integer to give integers a fast path, so the other is rare.
fn usually_calls(function: &Function) -> bool {
    let (mut is_usual, mut usual_labels) = (true, HashSet::new());
    for node in &function.nodes {
        match node.operation {
            Operation::Label(label) => is_usual |= usual_labels.contains(&label),
            _ if !is_usual => {}
            Operation::Call { .. } => return true,
            Operation::JumpIf { condition: Condition::IsInt { wanted: false, .. }, .. } => {}
            Operation::JumpIf { condition: Condition::IsInt { wanted: true, .. }, target } => {
                usual_labels.insert(target);
                is_usual = false;
            }
            ref other => {
                usual_labels.extend(other.targets());
                is_usual = other.falls_through();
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
