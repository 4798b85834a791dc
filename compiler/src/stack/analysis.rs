//! Builds the call graph: one node for each function and each set of known arguments.
//!
//! A callee is walked before its caller goes on, so the caller knows which closure it gets back.

use std::collections::{HashMap, HashSet};

use datalang_bytecode::Module;
use datalang_bytecode::internal::FunctionId;
use petgraph::graph::{DiGraph, NodeIndex};

use super::graph::{CallGraph, Edge, Node};
use super::known::{Known, Slots, Values};
use crate::limits::with_stack;
use crate::transform::Lookup;

/// So many instructions may be walked for known arguments, and so many more for each that the
/// module has. That keeps the work linear.
const FREE_BUDGET: usize = 500_000;
const BUDGET_PER_INSTRUCTION: usize = 16;
/// A loop can wrap closures in closures without end. It is followed for so many calls.
const MAX_GROWING_CALLS: u32 = 32;
/// A closure can return ever deeper ones. After so many, their environments are forgotten.
const MAX_GENERATIONS: u32 = 4;

pub struct Analysis<'a> {
    pub module: &'a Module,
    pub graph: DiGraph<Node, Edge>,
    pub values: Values,
    /// By their function, each with its index and its table.
    pub lookups: HashMap<FunctionId, (usize, HashMap<FunctionId, FunctionId>)>,
    specialised: HashMap<(FunctionId, Slots), NodeIndex>,
    /// For each node.
    progress: Vec<Progress>,
    /// The outermost call of each function that is being walked.
    active: HashMap<FunctionId, Activation>,
    /// What each node has lost, until there are nodes for that.
    losses: Vec<(NodeIndex, Vec<Known>)>,
    budget: usize,
}

#[derive(Clone, Copy)]
enum Progress {
    Waiting,
    Walking,
    Done(Returns),
}

#[derive(Clone, Copy)]
pub enum Returns {
    Never,
    Value(Option<Known>),
}

struct Activation {
    /// Of its deepest argument.
    depth: u32,
    growing_calls: u32,
}

impl Returns {
    pub fn known(self) -> Option<Known> {
        if let Returns::Value(known) = self { known } else { None }
    }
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
            values: Values::new(module.image()),
            lookups: lookups.iter().enumerate().map(table).collect(),
            specialised: HashMap::new(),
            progress: Vec::new(),
            active: HashMap::new(),
            losses: Vec::new(),
            budget: FREE_BUDGET + BUDGET_PER_INSTRUCTION * instructions,
        };
        let ids = (0..functions.len() as u32).map(FunctionId);
        let roots: Vec<_> = ids.map(|function| analysis.add_node(function)).collect();
        for root in &roots {
            analysis.visit(*root, Slots::new());
        }
        analysis.add_made_functions(roots);
        CallGraph { module, lookups, graph: analysis.graph }
    }
}

impl Analysis<'_> {
    fn add_node(&mut self, function: FunctionId) -> NodeIndex {
        self.progress.push(Progress::Waiting);
        self.graph.add_node(Node::new(function))
    }

    /// The node for a call, which has been walked unless the call is part of a recursion.
    pub fn callee(&mut self, function: FunctionId, mut arguments: Slots) -> NodeIndex {
        let size = self.module.image().functions[function.index()].code.len();
        if !self.specialised.contains_key(&(function, arguments.clone())) {
            let allowed = self.allowed_depth(function, &arguments);
            arguments.retain(|(_, value)| {
                let is_kept = size <= self.budget && self.values.depth(*value) <= allowed;
                if !is_kept {
                    self.values.lose(*value);
                }
                is_kept
            });
        }
        let key = (function, arguments.clone());
        let node = match self.specialised.get(&key) {
            _ if arguments.is_empty() => NodeIndex::new(function.index()),
            Some(node) => *node,
            None => {
                self.budget -= size;
                let node = self.add_node(function);
                self.specialised.insert(key, node);
                node
            }
        };
        self.visit(node, arguments);
        node
    }

    fn depth(&self, arguments: &Slots) -> u32 {
        arguments.iter().map(|(_, value)| self.values.depth(*value)).max().unwrap_or(0)
    }

    /// How deep the arguments of a new node may be.
    fn allowed_depth(&mut self, function: FunctionId, arguments: &Slots) -> u32 {
        let depth = self.depth(arguments);
        match self.active.get_mut(&function) {
            Some(outermost) if depth > outermost.depth => {
                outermost.growing_calls += 1;
                if outermost.growing_calls > MAX_GROWING_CALLS { outermost.depth } else { depth }
            }
            _ => depth,
        }
    }

    fn visit(&mut self, node: NodeIndex, arguments: Slots) {
        let Progress::Waiting = self.progress[node.index()] else { return };
        self.progress[node.index()] = Progress::Walking;
        let function = self.graph[node].function;
        let is_outermost = !self.active.contains_key(&function);
        if is_outermost {
            self.active
                .insert(function, Activation { depth: self.depth(&arguments), growing_calls: 0 });
        }
        let callers_losses = std::mem::take(&mut self.values.lost);
        let returns = with_stack(|| self.walk(node, arguments));
        let lost = std::mem::replace(&mut self.values.lost, callers_losses);
        if !lost.is_empty() {
            self.losses.push((node, lost));
        }
        if is_outermost {
            self.active.remove(&function);
        }
        self.progress[node.index()] = Progress::Done(returns);
    }

    pub fn returns(&self, node: NodeIndex) -> Returns {
        match self.progress[node.index()] {
            Progress::Done(returns) => returns,
            Progress::Waiting | Progress::Walking => Returns::Value(None),
        }
    }

    /// The node for a call of a pointer or a closure, with arguments of which nothing is known.
    pub fn called_blindly(&mut self, callable: Known) -> Option<NodeIndex> {
        let (code, environment) = self.values.code(callable)?;
        let last = self.module.image().functions[code.index()].arity - 1;
        Some(self.callee(code, Vec::from_iter(environment.map(|value| (last, value)))))
    }

    /// Adds nodes for the functions that are lost, and for the closures that the roots return.
    fn add_made_functions(&mut self, roots: Vec<NodeIndex>) {
        let mut seen: HashSet<_> = roots.iter().copied().collect();
        let mut answering = roots;
        for generation in 0.. {
            let losses = std::mem::take(&mut self.losses);
            if answering.is_empty() && losses.is_empty() {
                break;
            }
            let mut made = Vec::new();
            for node in answering.drain(..) {
                let result = self.returns(node).known();
                let mut callables = result.map_or(Vec::new(), |value| self.values.callables(value));
                callables.retain(|callable| self.values.is_closure(*callable));
                self.graph[node].returned_closures = self.nodes_for(callables, generation);
                made.extend(&self.graph[node].returned_closures);
            }
            for (node, lost) in losses {
                let (closures, mut pointers): (Vec<_>, Vec<_>) =
                    lost.into_iter().partition(|callable| self.values.is_closure(*callable));
                // A closure's code is never called without its closure.
                pointers.retain(|_| self.module.image().ocaml.is_none());
                let [closures, pointers] =
                    [closures, pointers].map(|lost| self.nodes_for(lost, generation));
                made.extend(&closures);
                self.graph[node].lost = [&closures[..], &pointers].concat();
                self.graph[node].lost_closures = closures;
            }
            answering.extend(made.into_iter().filter(|node| seen.insert(*node)));
        }
    }

    fn nodes_for(&mut self, mut callables: Vec<Known>, generation: u32) -> Vec<NodeIndex> {
        callables.sort();
        callables.dedup();
        let node_for = |callable| match self.values.code(callable)? {
            (code, _) if generation >= MAX_GENERATIONS => Some(NodeIndex::new(code.index())),
            _ => self.called_blindly(callable),
        };
        callables.into_iter().filter_map(node_for).collect()
    }
}
