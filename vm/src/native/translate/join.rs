//! Where several ways through the code meet: at a label, after a slow path, and at a loop's start.

use cranelift_codegen::ir::Block;

use super::emit::Emitter;
use super::state::{Edge, Held, Kind, State};

/// How a slot arrives.
#[derive(Clone, Copy)]
pub enum Passing {
    /// Every way in has it like this already, or only has to save it.
    Unchanged(Held),
    Parameter {
        kind: Kind,
        is_saved: bool,
    },
}

pub struct Join {
    block: Block,
    state: State,
    /// The slots that come as the block's parameters, after the frame and the allocation pointer.
    parameters: Vec<u32>,
}

impl Join {
    pub fn new(
        code: &mut Emitter,
        is_cold: bool,
        slots: impl IntoIterator<Item = (u32, Passing)>,
    ) -> Join {
        let block = code.new_block(is_cold);
        // Cranelift drops a parameter that turns out to be the same on every way.
        let mut state = State {
            frame: code.parameter(block),
            allocation: code.parameter(block),
            slots: Vec::new(),
        };
        let mut parameters = Vec::new();
        for (slot, passing) in slots {
            let held = match passing {
                Passing::Unchanged(held) => held,
                Passing::Parameter { kind, is_saved } => {
                    parameters.push(slot);
                    Held { register: Some(code.parameter(block)), is_saved, kind }
                }
            };
            state.set(slot, held);
        }
        Join { block, state, parameters }
    }

    pub fn inside(&self) -> Edge {
        Edge { block: self.block, state: self.state.clone() }
    }

    /// Whether all that the code inside takes for known is true of this way in.
    pub fn accepts(&self, edge: &Edge) -> bool {
        self.state.live_slots().into_iter().all(|slot| {
            let expected = self.state.held(slot).kind;
            expected.common(edge.state.held(slot).kind) == expected
        })
    }

    pub fn enter(&self, code: &mut Emitter, Edge { block, mut state }: Edge) {
        code.block = block;
        for slot in self.state.live_slots() {
            if self.state.held(slot).is_saved {
                state.save(code, slot);
            }
        }
        let mut values = vec![state.frame, state.allocation];
        values.extend(self.parameters.iter().map(|slot| state.value(code, *slot)));
        code.jump(self.block, &values);
    }
}

/// Joins ways that go forward. The common ones decide where each value is, and the cold ones adapt.
pub fn merge(code: &mut Emitter, mut edges: Vec<Edge>) -> Option<Edge> {
    if edges.len() < 2 {
        return edges.pop();
    }
    let is_cold = |edge: &&Edge| code.function.layout.is_cold(edge.block);
    let all_are_cold = edges.iter().all(|edge| is_cold(&edge));
    let deciding: Vec<_> = edges.iter().filter(|edge| all_are_cold || !is_cold(edge)).collect();
    let passing = |slot: u32| {
        let first = edges[0].state.held(slot);
        let kind =
            edges.iter().fold(first.kind, |kind, edge| kind.common(edge.state.held(slot).kind));
        let is_saved = deciding.iter().all(|edge| edge.state.held(slot).is_saved);
        let is_wanted = deciding.iter().all(|edge| edge.state.held(slot).register.is_some());
        if first.register.is_some()
            && edges.iter().all(|edge| edge.state.held(slot).register == first.register)
        {
            Passing::Unchanged(Held { register: first.register, is_saved, kind })
        } else if matches!(kind, Kind::Const(_)) || (is_saved && !is_wanted) {
            Passing::Unchanged(Held { register: None, is_saved, kind })
        } else {
            Passing::Parameter { kind, is_saved }
        }
    };
    let slots: Vec<_> =
        edges[0].state.live_slots().into_iter().map(|slot| (slot, passing(slot))).collect();
    let join = Join::new(code, all_are_cold, slots);
    edges.into_iter().for_each(|edge| join.enter(code, edge));
    Some(join.inside())
}
