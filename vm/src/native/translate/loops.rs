//! A function that calls itself last is a loop, and a small one is translated twice. The first
//! round checks its arguments. The second copy takes for known what the first one passes on, such
//! as that a counter is an integer, or that a destination is a block of two fields.

use super::Translator;
use super::join::{Join, Passing};
use super::state::{Edge, Held, Kind};
use crate::ir::Slot;
use crate::native::context::REGISTER_ARGUMENTS;

const MAX_SIZE_TO_COPY: usize = 40;

impl Translator<'_> {
    /// Translates the running function, from its arguments to all its ends.
    pub(super) fn activation(&mut self) {
        self.running.node = 0;
        self.drop_dead_slots();
        let body = self.running.body.clone();
        if !body.loops {
            return self.walk();
        }
        let Some(entry) = self.take_edge() else { return };
        let (base, budget) = (self.running.base, self.budget);
        let at_entry = |slot: u32| entry.state.held(slot).kind;
        let general = self.loop_start(&entry, |slot| {
            if body.is_invariant(Slot(slot - base)) { at_entry(slot) } else { Kind::Unknown }
        });
        general.enter(&mut self.code, entry);
        let mut repeats = self.round(&general);

        let layout = &self.code.function.layout;
        let usual: Vec<_> = repeats.iter().filter(|edge| !layout.is_cold(edge.block)).collect();
        let passed_on = |slot: u32| {
            let kinds = usual.iter().map(|edge| edge.state.held(slot).kind);
            kinds.reduce(Kind::common).unwrap_or(Kind::Unknown)
        };
        let inside = general.inside();
        let mut parameters = inside.state.live_slots().into_iter().filter(|slot| *slot >= base);
        let gains = !usual.is_empty()
            && parameters.any(|slot| passed_on(slot) != inside.state.held(slot).kind);
        if gains && body.size <= MAX_SIZE_TO_COPY && !body.calls {
            let special = self.loop_start(&inside, passed_on);
            self.budget = budget;
            repeats.extend(self.round(&special));
            for edge in repeats.extract_if(.., |edge| special.accepts(edge)) {
                special.enter(&mut self.code, edge);
            }
        }
        repeats.into_iter().for_each(|edge| general.enter(&mut self.code, edge));
    }

    /// The slots of outer frames wait in the stack, as they would during a real call. So does a
    /// parameter that never changes, if calls would keep pushing it out of its register.
    fn loop_start(&mut self, entry: &Edge, kind_of: impl Fn(u32) -> Kind) -> Join {
        let (body, base) = (&self.running.body, self.running.base);
        let passing = |slot: u32| {
            if slot < base {
                return Passing::Unchanged(Held {
                    kind: entry.state.held(slot).kind,
                    ..Held::IN_FRAME
                });
            }
            let (parameter, kind) = (Slot(slot - base), kind_of(slot));
            let waits = body.is_invariant(parameter)
                && (body.calls || parameter.0 >= 2 * REGISTER_ARGUMENTS);
            match kind {
                _ if waits => Passing::Unchanged(Held { kind, ..Held::IN_FRAME }),
                Kind::Const(word) => Passing::Unchanged(Held::constant(word)),
                _ => Passing::Parameter { kind, is_saved: false },
            }
        };
        let slots: Vec<_> =
            entry.state.live_slots().into_iter().map(|slot| (slot, passing(slot))).collect();
        let is_cold = self.code.function.layout.is_cold(entry.block);
        Join::new(&mut self.code, is_cold, slots)
    }

    /// Translates one round, and gives the ways that lead to the next.
    fn round(&mut self, start: &Join) -> Vec<Edge> {
        self.go_on_from(Some(start.inside()));
        self.walk();
        std::mem::take(&mut self.running.repeats)
    }

    pub(super) fn repeat(&mut self) {
        let edge = self.take_edge();
        self.running.repeats.extend(edge);
    }
}
