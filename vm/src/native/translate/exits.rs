//! The ways out of native code. See [`Pause`](crate::native::Pause).
//!
//! A check that fails does not say why. It leaves, and the interpreter runs into the same fault.
//! Neighbouring checks with no effect between them share one exit, from before the first.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, TrapCode, Value};

use super::Translator;
use super::emit::{Emitter, words};
use super::kind::Kind;
use super::state::{Checkpoint, Held, State};
use crate::native::context::{Context, MAX_PASSED};
use crate::native::policy::MAX_REPLAYED;
use crate::native::profile::Guess;
use crate::native::sites::{ExitSite, Reason};
use crate::native::snapshot::{Contents, Part, Snapshot};

/// A pause that is not resumed.
pub fn last_exit(code: &mut Emitter) -> Block {
    code.block = code.new_block(true);
    code.pause();
    code.cursor().ins().trap(TrapCode::unwrap_user(1));
    code.block
}

fn passed_at(index: usize) -> usize {
    offset_of!(Context, passed) + words(index as u32) as usize
}

/// The registers that no saved slot stands for, each once, of those values that are `wanted`.
fn unsaved(state: &State, wanted: impl Fn(Kind) -> bool) -> Vec<Value> {
    let values = state.cells().into_iter().map(|cell| state.at(cell));
    let values =
        values.filter(|held| !held.is_saved && held.kind.constant().is_none() && wanted(held.kind));
    let mut registers: Vec<_> = values.filter_map(|held| held.register).collect();
    registers.sort();
    registers.dedup();
    registers
}

/// With the roots of a state, and nothing to rebuild.
fn roots(state: &State, passed_roots: usize) -> Snapshot {
    let is_root = |slot: &u32| state.held(*slot).is_saved && state.held(*slot).kind.may_be_block();
    let saved_roots = state.live_slots().into_iter().filter(is_root).collect();
    Snapshot { saved_roots, passed_roots, slots: Vec::new(), blocks: Vec::new() }
}

/// Also gives the values to pass.
fn snapshot(state: &State, may_be_small: bool) -> (Snapshot, Vec<Value>) {
    let mut passed = unsaved(state, Kind::may_be_block);
    let mut snapshot = roots(state, passed.len());
    passed.extend(unsaved(state, |kind| !kind.may_be_block()));
    let position =
        |register| passed.iter().position(|value| Some(*value) == register).expect("it is passed");
    let part = |held: &Held| match held.kind {
        Kind::Const(word) => Part::Const(word),
        Kind::Unbuilt(id) => Part::Block(id.0),
        _ => Part::Passed(position(held.register)),
    };
    let unsaved_slots = state.live_slots().into_iter().filter(|slot| !state.held(*slot).is_saved);
    snapshot.slots = unsaved_slots.map(|slot| (slot, part(&state.held(slot)))).collect();
    for block in &state.unbuilt {
        let contents = match block.number() {
            Some(number) => Contents::Float { bits: position(Some(number)), may_be_small },
            None => Contents::Fields(block.fields.iter().map(part).collect()),
        };
        snapshot.blocks.push((block.header, contents));
    }
    (snapshot, passed)
}

impl Translator<'_> {
    /// A pause takes nothing in registers, so that it has no say in which ones the fast path uses.
    fn prepare_pause(&mut self, reason: Reason) {
        let site = ExitSite {
            step: self.step(),
            base: self.running.base,
            within: self.running.within,
            reason,
        };
        let number = self.around.sites.add_exit(site);
        let number = self.code.number(number);
        self.code.store_context(offset_of!(Context, exit), number);
        self.code.store_context(offset_of!(Context, frame), self.state.frame);
        self.code.store_context(offset_of!(Context, allocation), self.state.allocation);
    }

    fn pass(&mut self, values: &[Value]) {
        assert!(values.len() <= MAX_PASSED, "the limits on frames and on inlining see to it");
        for (index, value) in values.iter().enumerate() {
            self.code.store_context(passed_at(index), *value);
        }
    }

    /// A cold block that hands the run to the interpreter, at the current operation or at an earlier
    /// one. The current one must have changed nothing yet.
    fn checkpoint(&mut self) -> Block {
        let is_valid = |known: &Checkpoint| {
            known.effects == self.code.effects && self.work - known.work <= MAX_REPLAYED
        };
        if let Some(known) = self.state.checkpoint.filter(is_valid) {
            return known.block;
        }
        let mut state = self.state.clone();
        state.renumber();
        let (snapshot, passed) = snapshot(&state, self.has_small_floats());
        let block = self.on_the_way_out(self.last_exit, |this| {
            this.pass(&passed);
            this.prepare_pause(Reason::Leave { snapshot, compiled: this.root() });
        });
        self.state.checkpoint =
            Some(Checkpoint { block, effects: self.earlier_effects, work: self.work });
        block
    }

    /// A cold block that leads to `next`. What it does is no effect of the way that goes on.
    fn on_the_way_out(&mut self, next: Block, fill: impl FnOnce(&mut Self)) -> Block {
        let (block, going_on, effects) =
            (self.code.new_block(true), self.code.block, self.code.effects);
        self.code.block = block;
        fill(self);
        self.code.jump(next, &[]);
        (self.code.block, self.code.effects) = (going_on, effects);
        block
    }

    fn end_in(&mut self, exit: Block) {
        self.code.jump(exit, &[]);
        self.is_reachable = false;
    }

    pub(super) fn leave(&mut self) {
        let exit = self.checkpoint();
        self.end_in(exit);
    }

    pub(super) fn leave_if(&mut self, condition: Value) {
        let exit = self.checkpoint();
        self.code.branch_to(condition, exit);
    }

    fn wrong_guess(&mut self, guess: Guess) -> Block {
        let (exit, number) = (self.checkpoint(), self.around.profile.number_of(guess));
        self.on_the_way_out(exit, |this| {
            let number = this.code.number(number as i64);
            this.code.store_context(offset_of!(Context, wrong_guess), number);
        })
    }

    /// Leaves where the profile says that the run never comes. If it often does, the function is
    /// compiled again.
    pub(super) fn guess_never(&mut self) {
        let exit = self.wrong_guess(Guess::Step(self.step()));
        self.end_in(exit);
    }

    pub(super) fn guess_not(&mut self, condition: Value) {
        self.refute_if(condition, Guess::Step(self.step()));
    }

    pub(super) fn refute_if(&mut self, condition: Value, guess: Guess) {
        let exit = self.wrong_guess(guess);
        self.code.branch_to(condition, exit);
    }

    /// Whether no guess about the current operation has been wrong.
    pub(super) fn may_guess(&self) -> bool {
        !self.around.profile.was_wrong(Guess::Step(self.step()))
    }

    /// If the condition holds, the interpreter runs the current operation.
    pub(super) fn unusual_if(&mut self, condition: Value) {
        if self.may_guess() {
            return self.guess_not(condition);
        }
        let edge = self.fork(condition, true);
        self.unusual.push(edge);
    }

    pub(super) fn delegate_unusual_ways(&mut self) {
        let unusual = std::mem::take(&mut self.unusual);
        if !unusual.is_empty() {
            self.lead_on();
            self.merge_with(unusual);
            self.delegate();
        }
    }

    /// Has the interpreter run the current operation.
    pub(super) fn delegate(&mut self) {
        self.build_all();
        for slot in self.state.live_slots() {
            self.state.save(&mut self.code, slot);
        }
        self.prepare_pause(Reason::Delegate);
        self.code.pause();
        self.state.frame = self.code.load_context(offset_of!(Context, frame));
        self.state.allocation = self.code.load_context(offset_of!(Context, allocation));
        self.state.forget_registers();
        if let Some(to) = self.running.body.destination(self.running.node) {
            self.set(to, Held::IN_FRAME);
        }
    }

    /// Lets the driver catch up with the remembered set and the trail. No block moves.
    pub(super) fn report_if(&mut self, condition: Value) {
        let (reporting, going_on) = (self.code.branch(condition, true), self.code.block);
        self.code.block = reporting;
        self.prepare_pause(Reason::Report);
        self.code.pause_keeping_registers();
        self.code.jump(going_on, &[]);
        self.code.block = going_on;
    }

    /// Moves the allocation pointer on by so many bytes, after a collection if it takes one. So only
    /// the addresses in the state are still good afterwards.
    pub(super) fn reserve(&mut self, bytes: Value) {
        let (moving, going_on) = (self.moving(), self.code.new_block(self.code.is_cold()));
        self.find_room(bytes, &moving, going_on);
        self.go_on_with_moved(going_on, moving);
    }

    /// Gives the `usual` values, unless the condition holds. It then reserves the bytes, and gives what
    /// `fill` makes of the address after them.
    pub(super) fn reserve_if(
        &mut self,
        condition: Value,
        bytes: i32,
        usual: &[Value],
        fill: impl FnOnce(&mut Self, Value) -> Vec<Value>,
    ) -> Vec<Value> {
        let (moving, going_on) = (self.moving(), self.code.new_block(self.code.is_cold()));
        let reserving = self.code.branch(condition, true);
        let machine = [self.state.frame, self.state.allocation];
        self.code.jump(going_on, &[&machine, &moving[..], usual].concat());

        self.code.block = reserving;
        let (bytes, filling) = (self.code.number(bytes.into()), self.code.new_block(true));
        self.find_room(bytes, &moving, filling);
        self.code.block = filling;
        let count = machine.len() + moving.len();
        let mut values = Vec::from_iter((0..count).map(|_| self.code.parameter(filling, I64)));
        values.extend(fill(self, values[1]));
        self.code.jump(going_on, &values);

        self.go_on_with_moved(going_on, moving);
        usual.iter().map(|_| self.code.parameter(going_on, I64)).collect()
    }

    /// The registers that a collection may change.
    fn moving(&mut self) -> Vec<Value> {
        self.state.loaded.clear();
        unsaved(&self.state, Kind::may_be_block)
    }

    /// Jumps on with the frame, the new allocation pointer, and the `moving` values.
    fn find_room(&mut self, bytes: Value, moving: &[Value], going_on: Block) {
        let end = self.code.cursor().ins().iadd(self.state.allocation, bytes);
        let limit = self.code.load_context(offset_of!(Context, allocation_end));
        let is_full = self.code.test(end, IntCC::UnsignedGreaterThan, limit);
        let collecting = self.code.branch(is_full, true);
        self.code.jump(going_on, &[&[self.state.frame, end], moving].concat());

        self.code.block = collecting;
        self.pass(moving);
        self.code.store_context(offset_of!(Context, word), bytes);
        self.prepare_pause(Reason::Collect(roots(&self.state, moving.len())));
        self.code.pause_keeping_registers();
        let start = self.code.load_context(offset_of!(Context, allocation));
        // Passed on like this, the frame is one register again, and not a callee's less a distance.
        let frame = self.code.load_context(offset_of!(Context, frame));
        let mut moved = vec![frame, self.code.cursor().ins().iadd(start, bytes)];
        moved.extend((0..moving.len()).map(|index| self.code.load_context(passed_at(index))));
        self.code.jump(going_on, &moved);
    }

    fn go_on_with_moved(&mut self, going_on: Block, moving: Vec<Value>) {
        self.code.block = going_on;
        self.state.frame = self.code.parameter(going_on, I64);
        self.state.allocation = self.code.parameter(going_on, I64);
        let renamed: Vec<_> =
            moving.into_iter().map(|old| (old, self.code.parameter(going_on, I64))).collect();
        let new = |old: Value| renamed.iter().find(|pair| pair.0 == old).map(|pair| pair.1);
        for held in self.state.each_held() {
            match &mut held.kind {
                Kind::Position { block } | Kind::Index { block, .. } => {
                    *block = new(*block).unwrap_or(*block)
                }
                kind if kind.may_be_block() => held.register = held.register.and_then(new),
                _ => {}
            }
        }
    }
}
