//! Where several ways through the code meet.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, Value};

use super::Translator;
use super::emit::Emitter;
use super::kind::{BlockId, Kind};
use super::state::{Cell, Edge, Held, Source, State};

pub struct Join {
    block: Block,
    state: State,
    /// The cells that come as the block's parameters, after the frame and the allocation pointer.
    parameters: Vec<Cell>,
}

impl Join {
    /// It starts out with the cells of `first`, which are then changed one by one.
    pub fn new(code: &mut Emitter, is_cold: bool, first: &State) -> Join {
        let block = code.new_block(is_cold);
        // Cranelift drops a parameter that turns out to be the same on every way.
        let (frame, allocation) = (code.parameter(block, I64), code.parameter(block, I64));
        Join {
            block,
            state: State {
                frame,
                allocation,
                loaded: Vec::new(),
                checkpoint: None,
                ..first.clone()
            },
            parameters: Vec::new(),
        }
    }

    /// Every way in has the cell like this already, or only has to save it.
    pub fn keep(&mut self, cell: Cell, held: Held) {
        self.state.put(cell, held);
    }

    pub fn pass(&mut self, code: &mut Emitter, cell: Cell, held: Held) -> Value {
        let parameter =
            code.parameter(self.block, if held.kind == Kind::Number { F64 } else { I64 });
        self.parameters.push(cell);
        self.state.put(cell, Held { register: Some(parameter), ..held });
        parameter
    }

    pub fn inside(&self) -> Edge {
        Edge { block: self.block, state: self.state.clone() }
    }

    pub fn enter(&self, code: &mut Emitter, Edge { block, mut state }: Edge) {
        code.block = block;
        for slot in self.state.live_slots() {
            if self.state.held(slot).is_saved {
                state.save(code, slot);
            }
        }
        let mut values = vec![state.frame, state.allocation];
        values.extend(self.parameters.iter().map(|cell| state.value(code, *cell)));
        code.jump(self.block, &values);
    }
}

/// What is known of a cell in all the states, with no word on where it is.
pub fn common<'a>(mut states: impl Iterator<Item = &'a State>, cell: Cell) -> Held {
    let first = states.next().expect("some way leads here").at(cell);
    let (mut kind, mut likely) = (first.kind, first.likely);
    for held in states.map(|state| state.at(cell)) {
        kind = kind.common(held.kind);
        likely = likely.filter(|_| likely == held.likely);
    }
    Held { register: None, is_saved: false, kind, likely }
}

fn loaded_on_all(edges: &[Edge], source: Source) -> Option<(Source, Held)> {
    let mut held = edges[0].state.recall(source)?;
    for edge in edges {
        let other = edge.state.recall(source).filter(|other| other.register == held.register)?;
        held.kind = held.kind.common(other.kind);
    }
    (held.register.is_some() || held.kind.constant().is_some()).then_some((source, held))
}

/// For each state, the blocks to build so that those that are left are alike in all: in the same
/// cells, with the same headers.
pub fn unlike_blocks(states: &[&State]) -> Vec<Vec<BlockId>> {
    let mut unlike = vec![Vec::new(); states.len()];
    if states.iter().all(|state| state.unbuilt.is_empty()) {
        return unlike;
    }
    while let Some(values) = first_difference(states, &unlike) {
        for ((state, held), found) in states.iter().zip(values).zip(&mut unlike) {
            found.extend(state.reached_from([held]));
            found.sort();
            found.dedup();
        }
    }
    unlike
}

/// Walks the states side by side, and takes the blocks that are `built` for any other value.
fn first_difference(states: &[&State], built: &[Vec<BlockId>]) -> Option<Vec<Held>> {
    let in_slot = |slot| states.iter().map(|state| state.held(slot)).collect();
    let mut waiting: Vec<Vec<Held>> = states[0].live_slots().into_iter().map(in_slot).collect();
    let mut matched: Vec<Vec<BlockId>> = Vec::new();
    while let Some(values) = waiting.pop() {
        let unbuilt =
            |(held, built): (&Held, &Vec<_>)| held.unbuilt().filter(|id| !built.contains(id));
        let ids: Vec<_> = values.iter().zip(built).filter_map(unbuilt).collect();
        if ids.is_empty() || (ids.len() == states.len() && matched.contains(&ids)) {
            continue;
        }
        let blocks = || states.iter().zip(&ids).map(|(state, id)| &state.unbuilt[id.0]);
        let is_taken = || matched.iter().any(|row| row.iter().zip(&ids).any(|(a, b)| a == b));
        if ids.len() < states.len() || is_taken() {
            return Some(values);
        }
        let first = &states[0].unbuilt[ids[0].0];
        if blocks()
            .any(|block| (block.header, block.fields.len()) != (first.header, first.fields.len()))
        {
            return Some(values);
        }
        let in_field = |index: usize| blocks().map(|block| block.fields[index]).collect();
        waiting.extend((0..first.fields.len()).map(in_field));
        matched.push(ids);
    }
    None
}

impl Translator<'_> {
    /// Joins ways that go forward. The common ones decide where each value is, and the cold ones adapt.
    pub(super) fn merge(&mut self, mut edges: Vec<Edge>) -> Option<Edge> {
        if edges.len() < 2 {
            return edges.pop();
        }
        edges.iter_mut().for_each(|edge| edge.state.renumber());
        let unlike = unlike_blocks(&Vec::from_iter(edges.iter().map(|edge| &edge.state)));
        let edges: Vec<_> =
            edges.into_iter().zip(unlike).map(|(edge, ids)| self.build_on(edge, &ids)).collect();

        let code = &mut self.code;
        let is_cold = |edge: &Edge| code.function.layout.is_cold(edge.block);
        let all_are_cold = edges.iter().all(is_cold);
        let deciding: Vec<_> = edges.iter().filter(|edge| all_are_cold || !is_cold(edge)).collect();
        let mut join = Join::new(code, all_are_cold, &edges[0].state);
        // Cells that hold one value on every way still do afterwards.
        let mut passed = Vec::new();
        for cell in edges[0].state.cells() {
            let is_saved = deciding.iter().all(|edge| edge.state.at(cell).is_saved);
            let is_wanted = deciding.iter().all(|edge| edge.state.at(cell).register.is_some());
            let held = Held { is_saved, ..common(edges.iter().map(|edge| &edge.state), cell) };
            let registers: Option<Vec<_>> =
                edges.iter().map(|edge| edge.state.at(cell).register).collect();
            let shared = registers.as_ref().and_then(|registers| {
                let earlier = passed.iter().find(|(others, _)| others == registers);
                let is_same = registers.iter().all(|register| *register == registers[0]);
                if is_same { Some(registers[0]) } else { earlier.map(|(_, parameter)| *parameter) }
            });
            if matches!(held.kind, Kind::Const(_) | Kind::Unbuilt(_)) || (is_saved && !is_wanted) {
                join.keep(cell, held);
            } else if shared.is_some() {
                join.keep(cell, Held { register: shared, ..held });
            } else {
                let parameter = join.pass(code, cell, held);
                passed.extend(registers.map(|registers| (registers, parameter)));
            }
        }
        join.state.loaded = edges[0]
            .state
            .loaded
            .iter()
            .filter_map(|known| loaded_on_all(&edges, known.0))
            .collect();
        edges.into_iter().for_each(|edge| join.enter(code, edge));
        Some(join.inside())
    }
}
