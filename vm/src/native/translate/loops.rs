//! A function that comes back to itself by tail calls is a loop.
//!
//! Its start takes for known all that the way in and the ways back agree on. Those are not known
//! until a round has been translated, so a round that took too much for known is thrown away and
//! translated again. A small loop keeps its first round, which checks the arguments once for all.

use cranelift_codegen::ir::Block;
use datalang_bytecode::internal::FunctionId;

use super::join::{Join, common, unlike_blocks};
use super::kind::{BlockId, Kind};
use super::state::{Cell, Edge, Held, State};
use super::{Spent, Translator};
use crate::ir::Slot;
use crate::native::context::REGISTER_ARGUMENTS;

/// The most operations of a first round that is kept. Beside a call, a check costs little.
const MAX_COPIED: usize = 150;
const MAX_COPIED_WITH_CALLS: usize = 40;
/// After so many rounds, the start takes nothing for known.
const MAX_ATTEMPTS: usize = 5;

/// A point of the translation to go back to.
struct Mark {
    last_block: Block,
    spent: Spent,
}

impl Translator<'_> {
    /// Translates the running function, from its arguments to all its ends.
    pub(super) fn activation(&mut self) {
        self.running.node = 0;
        self.drop_dead_slots();
        if !self.running.body.loops {
            return self.walk();
        }
        self.state.renumber();
        let Some(entry) = self.take_edge() else { return };
        let mark = self.mark();
        let first = self.code.new_block(self.code.is_cold());
        let repeats = self.round(Edge { block: first, state: entry.state.clone() });

        let makes_calls = self.spent.calls > mark.spent.calls;
        let most = if makes_calls { MAX_COPIED_WITH_CALLS } else { MAX_COPIED };
        let is_small =
            self.spent.size - mark.spent.size <= most && self.spent.loops == mark.spent.loops;
        if repeats.is_empty()
            || (is_small && repeats.iter().any(|edge| knows_more(&edge.state, &entry.state)))
        {
            self.code.block = entry.block;
            self.code.jump(first, &[]);
            let repeats =
                repeats.into_iter().map(|edge| self.build_new_blocks(edge, &entry.state)).collect();
            if let Some(second) = self.merge(repeats) {
                self.iterate(second, Vec::new(), makes_calls);
            }
        } else {
            self.go_back_to(mark);
            self.iterate(entry, repeats.into_iter().map(|edge| edge.state).collect(), makes_calls);
        }
    }

    /// A block that a round makes for the next, such as a cell of a list, would only be built one
    /// round later. A float that it makes is mostly never built.
    fn build_new_blocks(&mut self, edge: Edge, entry: &State) -> Edge {
        let new = unlike_blocks(&[&edge.state, entry]).swap_remove(0);
        let is_no_float = |id: &BlockId| edge.state.unbuilt[id.0].number().is_none();
        let ids = Vec::from_iter(new.into_iter().filter(is_no_float));
        self.build_on(edge, &ids)
    }

    /// `expected` are states that are likely to come back to the start.
    fn iterate(&mut self, mut entry: Edge, mut expected: Vec<State>, makes_calls: bool) {
        self.spent.loops += 1;
        for attempt in 1.. {
            if attempt > MAX_ATTEMPTS {
                expected.push(knowing_nothing(&entry.state));
            }
            let unlike =
                unlike_blocks(&Vec::from_iter([&entry.state].into_iter().chain(&expected)));
            entry = self.build_on(entry, &unlike[0]);
            expected = expected
                .iter()
                .zip(&unlike[1..])
                .map(|(state, ids)| as_if_built(state, ids))
                .collect();

            let mark = self.mark();
            let start = self.loop_start(&entry, &expected, makes_calls);
            let repeats = self.round(start.inside());
            expected = vec![start.inside().state];
            expected.extend(repeats.iter().map(|edge| edge.state.clone()));
            let unlike = unlike_blocks(&Vec::from_iter(&expected));
            let fits = |(state, ids): (&State, &Vec<BlockId>)| {
                implies(&as_if_built(state, ids), &expected[0])
            };
            if unlike[0].is_empty() && expected.iter().zip(&unlike).all(fits) {
                start.enter(&mut self.code, entry);
                for (edge, ids) in repeats.into_iter().zip(&unlike[1..]) {
                    let edge = self.build_on(edge, ids);
                    start.enter(&mut self.code, edge);
                }
                return;
            }
            self.go_back_to(mark);
        }
    }

    /// The slots of outer frames wait in the stack, as they would during a real call. So does a
    /// parameter that never changes, if calls would keep pushing it out of its register.
    fn loop_start(&mut self, entry: &Edge, expected: &[State], makes_calls: bool) -> Join {
        let (body, base) = (&self.running.body, self.running.base);
        let waits = |slot: u32| match slot.checked_sub(base) {
            None => true,
            Some(parameter) => {
                body.is_invariant(Slot(parameter))
                    && (makes_calls || parameter >= 2 * REGISTER_ARGUMENTS)
            }
        };
        let is_cold = self.code.function.layout.is_cold(entry.block);
        let mut start = Join::new(&mut self.code, is_cold, &entry.state);
        for cell in entry.state.cells() {
            let mut held = common([&entry.state].into_iter().chain(expected), cell);
            held.kind = held.kind.without_block();
            match (held.kind, cell) {
                (Kind::Const(_) | Kind::Unbuilt(_), _) => start.keep(cell, held),
                (_, Cell::Slot(slot)) if waits(slot) => {
                    start.keep(cell, Held { is_saved: true, ..held })
                }
                _ => _ = start.pass(&mut self.code, cell, held),
            }
        }
        start
    }

    /// Translates one round, and gives the ways that lead to the next.
    fn round(&mut self, start: Edge) -> Vec<Edge> {
        self.go_on_from(Some(start));
        self.walk();
        self.running.node = 0;
        let mut repeats = std::mem::take(&mut self.running.repeats);
        for edge in &mut repeats {
            self.running.drop_dead_slots(&mut edge.state);
            edge.state.renumber();
        }
        repeats
    }

    /// The depth of the loop that a tail call of this function would go round.
    pub(super) fn loop_of(&self, function: FunctionId) -> Option<usize> {
        let all = self.outer.iter().chain([&self.running]).enumerate();
        let mut on_this_frame = all.filter(|(_, activation)| activation.base == self.running.base);
        let found = on_this_frame.find(|(_, activation)| {
            activation.body.loops && activation.body.function.id == function
        });
        found.map(|(depth, _)| depth)
    }

    pub(super) fn repeat(&mut self, depth: usize) {
        let edge = self.take_edge();
        self.activation_at(depth).repeats.extend(edge);
    }

    fn mark(&self) -> Mark {
        Mark { last_block: self.code.last_block(), spent: self.spent }
    }

    fn go_back_to(&mut self, mark: Mark) {
        self.code.remove_blocks_after(mark.last_block);
        self.spent = mark.spent;
        let layout = &self.code.function.layout;
        for activation in &mut self.outer {
            for edges in activation.arrivals.values_mut().chain([&mut activation.repeats]) {
                edges.retain(|edge| layout.is_block_inserted(edge.block));
            }
        }
    }
}

/// Only to compare with others: it has no addresses for these blocks.
fn as_if_built(state: &State, ids: &[BlockId]) -> State {
    let mut state = state.clone();
    ids.iter().for_each(|id| state.mark_built(*id, None));
    state.renumber();
    state
}

fn knowing_nothing(state: &State) -> State {
    let mut blank = State::empty(state.frame, state.allocation);
    blank.slots = state.slots.iter().map(|held| held.map(|_| Held::IN_FRAME)).collect();
    blank
}

/// Both have the same cells.
fn implies(state: &State, start: &State) -> bool {
    start.cells().into_iter().all(|cell| {
        let (found, taken) = (state.at(cell), start.at(cell));
        found.kind.implies(taken.kind) && (taken.likely.is_none() || taken.likely == found.likely)
    })
}

fn knows_more(later: &State, earlier: &State) -> bool {
    earlier.live_slots().into_iter().any(|slot| {
        let (before, after) = (earlier.held(slot).kind, later.held(slot).kind);
        before == Kind::Unknown && after != Kind::Unknown
    })
}
