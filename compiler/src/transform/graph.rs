//! What the transformations need to know of who calls whom.

use std::collections::HashSet;

use petgraph::Direction;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::frames::Frames;
use crate::core::*;

#[derive(Default)]
pub struct Graph {
    /// For each function, a number that it shares with those of its recursion.
    components: Vec<usize>,
    /// The functions that are used other than by calling them.
    pointed_to: HashSet<FunctionId>,
    /// A destination-passing variant takes no accumulator, so it leaves an operator's operands in
    /// place where the direct style moves them. These functions lead to such a difference.
    reordered_by_destination: HashSet<FunctionId>,
}

impl Graph {
    pub fn of(program: &Program) -> Graph {
        let mut graph = Graph::default();
        if !program.functions.iter().any(|function| function.attributes.transform()) {
            return graph;
        }
        let mut calls = DiGraph::<(), ()>::new();
        program.functions.iter().for_each(|_| _ = calls.add_node(()));
        for id in program.function_ids() {
            let mut pending = vec![program.function(id).body];
            while let Some(expr) = pending.pop() {
                match expr.kind {
                    Kind::Call(call) if let Some(callee) = call.known_callee() => {
                        calls.add_edge(node(id), node(callee), ());
                        pending.push(call.argument);
                    }
                    Kind::Const(Constant::Function(function), _) => {
                        graph.pointed_to.insert(function);
                    }
                    _ => pending.extend(expr.children()),
                }
            }
        }

        graph.components = vec![0; program.functions.len()];
        for (number, component) in kosaraju_scc(&calls).into_iter().enumerate() {
            component.iter().for_each(|node| graph.components[node.index()] = number);
        }

        let mut pending: Vec<_> =
            program.function_ids().filter(|id| moves_operands(program.function(*id))).collect();
        while let Some(id) = pending.pop() {
            let is_marked = program.function(id).attributes.tail_mod_cons.is_some();
            if is_marked && graph.reordered_by_destination.insert(id) {
                let callers = calls.neighbors_directed(node(id), Direction::Incoming);
                pending.extend(callers.map(|caller| FunctionId(caller.index() as u32)));
            }
        }
        graph
    }

    pub fn are_one_recursion(&self, caller: FunctionId, callee: FunctionId) -> bool {
        self.components[caller.index()] == self.components[callee.index()]
    }

    pub fn is_pointed_to(&self, function: FunctionId) -> bool {
        self.pointed_to.contains(&function)
    }

    /// Whether a call of the variant has its effects in the order of a call in direct style.
    pub fn variant_keeps_order(&self, frames: Frames, function: FunctionId) -> bool {
        frames == Frames::Arithmetic || !self.reordered_by_destination.contains(&function)
    }
}

fn node(function: FunctionId) -> NodeIndex {
    NodeIndex::new(function.index())
}

fn moves_operands(function: &Function) -> bool {
    let may_move = |expr: &Expr| match expr.kind {
        Kind::Binary(BinaryOp::Add | BinaryOp::Mul, left, right) => {
            !left.is_atom() && !right.is_atom()
        }
        _ => false,
    };
    function.attributes.tail_mod_arith.is_some() && function.body.descendants().any(may_move)
}
