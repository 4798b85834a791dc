//! From the IR to Cranelift's, in one forward walk that knows where each value is and which checks
//! it has passed. A call that is inlined is the same walk, over the callee, one frame further up.

mod allocation;
mod arithmetic;
mod barrier;
mod branches;
mod calls;
mod emit;
mod exits;
mod fields;
mod inlining;
mod join;
mod lookup;
mod loops;
mod state;

use std::collections::HashMap;
use std::mem::offset_of;
use std::rc::Rc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, Block, Value};
use emit::{Emitter, signature, words};
use state::{Edge, Held, Kind, State};

use super::Interpreter;
use super::body::{Bodies, Body};
use super::context::{Context, REGISTER_ARGUMENTS, Target};
use super::sites::Sites;
use crate::config::WriteBarrier;
use crate::heap::Young;
use crate::ir::{Label, Operation, Slot};
use crate::op::Pc;
use crate::stack::ShortLink;

pub struct Surroundings<'a> {
    pub bodies: &'a mut Bodies,
    pub sites: &'a mut Sites,
    pub interpreter: &'a dyn Interpreter,
    pub targets: &'a [Target],
    /// No function that native code can enter has a larger frame.
    pub largest_frame_words: u32,
    pub young: Young,
    pub barrier: WriteBarrier,
}

pub struct Translation {
    pub function: clif::Function,
    /// With all that was inlined.
    pub size: usize,
    /// The fewest words of stack that it keeps during a real call, if it makes any.
    pub shortest_call: Option<u32>,
}

/// One function on one frame: the compiled one, or one that is inlined into it.
struct Activation {
    body: Rc<Body>,
    /// Its first slot.
    base: u32,
    /// The inlined call that made the frame.
    within: Option<ShortLink>,
    /// The node that is being translated.
    node: usize,
    /// The ways that lead to its labels, back to its start, and on to the inlined call's caller.
    jumps: HashMap<Label, Vec<Edge>>,
    repeats: Vec<Edge>,
    returns: Vec<Edge>,
}

struct Translator<'a> {
    around: Surroundings<'a>,
    code: Emitter,
    state: State,
    /// False after a jump or a return, until a label that something leads to.
    is_reachable: bool,
    running: Activation,
    /// Those that `running` is inlined into, outermost first.
    outer: Vec<Activation>,
    /// What all exits that never come back share.
    last_exit: Option<Block>,
    /// The operations translated so far, and those that may still be inlined.
    size: usize,
    budget: usize,
    /// How many words of stack the function and its callees' frames may reach.
    reach: u32,
    shortest_call: Option<u32>,
}

impl Activation {
    fn new(body: Rc<Body>, base: u32, within: Option<ShortLink>) -> Activation {
        Activation {
            body,
            base,
            within,
            node: 0,
            jumps: HashMap::new(),
            repeats: Vec::new(),
            returns: Vec::new(),
        }
    }
}

pub fn translate(around: Surroundings, body: Rc<Body>) -> Translation {
    let in_registers = body.arity.min(REGISTER_ARGUMENTS) as usize;
    let mut code = Emitter::new(signature(2 + in_registers.max(2)));
    let entry = code.block;
    let operands: Vec<_> =
        (0..code.function.signature.params.len()).map(|_| code.parameter(entry)).collect();
    // See `in_call_order`.
    let mut state = State { frame: operands[2], allocation: operands[3], slots: Vec::new() };
    let mut arguments = operands[..2].iter().chain(&operands[4..]);
    for slot in 0..body.arity {
        state.set(
            slot,
            arguments.next().map_or(Held::IN_FRAME, |value| Held::computed(*value, Kind::Unknown)),
        );
    }

    let start = code.new_block(false);
    code.block = start;
    let mut translator = Translator {
        around,
        code,
        state: state.clone(),
        is_reachable: true,
        running: Activation::new(body, 0, None),
        outer: Vec::new(),
        last_exit: None,
        size: 0,
        budget: inlining::BUDGET,
        reach: 0,
        shortest_call: None,
    };
    translator.activation();
    translator.go_on_from(Some(Edge { block: entry, state }));
    translator.check_stack();
    translator.code.jump(start, &[]);
    let Translator { code, size, shortest_call, .. } = translator;
    Translation { function: code.function, size, shortest_call }
}

impl Translator<'_> {
    /// One check at the entry covers every call that the function can make. If it fails, the
    /// interpreter takes over, and finds out whether one of them really overflows.
    fn check_stack(&mut self) {
        if self.reach <= self.running.body.function.frame_words && self.shortest_call.is_none() {
            return;
        }
        self.running.node = 0;
        let reached = self.code.plus(self.state.frame, words(self.reach).into());
        let end = self.code.load_context(offset_of!(Context, stack_end));
        let is_beyond = self.code.test(reached, IntCC::UnsignedGreaterThan, end);
        self.leave_if(is_beyond);
    }

    /// Translates the running function's nodes once.
    fn walk(&mut self) {
        let body = self.running.body.clone();
        self.size += body.size;
        self.running.node = 0;
        while let Some(node) = body.function.nodes.get(self.running.node) {
            if let Operation::Label(label) = node.operation {
                self.label(label);
            } else if self.is_reachable {
                self.drop_dead_slots();
                self.operation(&node.operation);
            }
            self.running.node += 1;
        }
    }

    fn operation(&mut self, operation: &Operation) {
        match *operation {
            Operation::Move { to, from } => {
                let held = self.state.copy(&mut self.code, self.running.base + from.0);
                self.set(to, held);
            }
            Operation::Const { to, value } => self.set(to, Held::constant(value)),
            Operation::Unary { operator, to, operand } => self.unary(operator, to, operand),
            Operation::Binary { operator, to, left, right } => {
                self.binary(operator, to, left, right)
            }
            Operation::AddConst { to, operand, addend } => self.add_const(to, operand, addend),
            Operation::Compare { relation, to, left, right } => {
                self.compare(relation, to, left, right)
            }

            Operation::Label(label) => self.label(label),
            Operation::Jump(target) => self.jump(target),
            Operation::JumpIf { condition, target } => self.jump_if(condition, target),
            Operation::Unpack { subject, shape, fields, otherwise } => {
                self.unpack(subject, shape, &fields, otherwise)
            }
            Operation::Switch { subject, ref cases } => self.switch(subject, cases),

            Operation::Field { to, block, index } => {
                let block = self.value(block);
                self.load_field(to, block, index);
            }
            Operation::Load { to, block, index } => self.load(to, block, index),
            Operation::Store { block, index, value } => self.store(block, index, value),
            Operation::Global { to } => {
                let global = self.code.load_context(offset_of!(Context, global));
                self.set(to, Held::computed(global, Kind::Unknown));
            }
            Operation::SetGlobal { value } => {
                let value = self.value(value);
                self.code.store_context(offset_of!(Context, global), value);
            }
            Operation::Block { .. } => self.allocate(),
            Operation::MakeBlock { to, size } => self.make_block(to, size),

            Operation::Call { function, count, result } => self.call(function, count, Some(result)),
            Operation::TailCall { function, count } => self.call(function, count, None),
            Operation::Apply { callee, count, result, catches } => {
                self.apply(callee, count, Some(result), catches)
            }
            Operation::TailApply { callee, count } => self.apply(callee, count, None, false),
            Operation::Return { value } => {
                let result = self.state.copy(&mut self.code, self.running.base + value.0);
                self.return_value(result);
            }
            Operation::End { ending, value } => self.end(ending, value),

            Operation::Read { to } => self.delegate(Some((to, Kind::Int))),
            Operation::Print { .. } | Operation::Write { .. } => self.delegate(None),
        }
    }

    fn drop_dead_slots(&mut self) {
        let Activation { body, base, node, .. } = &self.running;
        self.state.retain(*base, |slot| body.is_live_before(*node, Slot(slot)));
    }

    /// The interpreter's step for the node that is being translated.
    fn step(&self) -> Pc {
        self.running.body.steps[self.running.node]
    }

    fn kind(&self, slot: Slot) -> Kind {
        self.state.held(self.running.base + slot.0).kind
    }

    fn value(&mut self, slot: Slot) -> Value {
        self.state.value(&mut self.code, self.running.base + slot.0)
    }

    fn set(&mut self, slot: Slot, held: Held) {
        self.state.set(self.running.base + slot.0, held);
    }

    /// The way that goes off if the condition holds.
    fn fork(&mut self, condition: Value, is_rare: bool) -> Edge {
        Edge { block: self.code.branch(condition, is_rare), state: self.state.clone() }
    }

    /// Puts the way that is being translated aside, if there is one.
    fn take_edge(&mut self) -> Option<Edge> {
        let edge =
            self.is_reachable.then(|| Edge { block: self.code.block, state: self.state.clone() });
        self.is_reachable = false;
        edge
    }

    fn go_on_from(&mut self, edge: Option<Edge>) {
        self.is_reachable = edge.is_some();
        if let Some(Edge { block, state }) = edge {
            (self.code.block, self.state) = (block, state);
        }
    }

    /// Translates another way, up to its end, and comes back to this one.
    fn aside(&mut self, edge: Edge, translate: impl FnOnce(&mut Self)) -> Option<Edge> {
        let own = self.take_edge();
        self.go_on_from(Some(edge));
        translate(self);
        let end = self.take_edge();
        self.go_on_from(own);
        end
    }

    fn merge_with(&mut self, others: impl IntoIterator<Item = Edge>) {
        let edges = self.take_edge().into_iter().chain(others).collect();
        let merged = join::merge(&mut self.code, edges);
        self.go_on_from(merged);
    }
}
