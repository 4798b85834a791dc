//! A raise jumps to its `catch`, if that is in the same compiled function. Otherwise the function
//! returns [`RAISING`], which each real call tests for.
//!
//! On its way, an exception leaves a trail of the calls that it ends. That is its backtrace, if no
//! handler wants it in the end.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::Translator;
use super::emit::words;
use super::kind::Kind;
use super::state::{Cell, Held, Unbuilt};
use crate::ir::{Operation, Shape, Slot};
use crate::native::context::{Context, RAISING};
use crate::native::profile::Guess;
use crate::op::Pc;

const TRAIL_ENTRY: i32 = size_of::<u32>() as i32;

#[derive(Clone, Copy)]
enum Trail {
    /// At this raise.
    Starts(Pc),
    GoesOn,
}

impl Translator<'_> {
    /// The slot has an exception, or the `{Raised, exception}` of one to pass on.
    pub(super) fn raise(&mut self, slot: Slot) {
        let raised = self.around.facts.raised;
        match self.known_in(&self.state).has_shape(slot, Shape::Block(raised)) {
            Some(true) => return self.pass_on(slot),
            Some(false) => {}
            None if self.state.number(self.held(slot)).is_some() => {}
            None => {
                let value = self.value(slot);
                let is_other = self.is_no_block(value);
                let other = self.fork(is_other, false);
                let header = self.code.load(value, 0);
                let is_raised = self.code.test_against(header, IntCC::Equal, raised.0 as i64);
                let passed_on = self.fork(is_raised, true);
                self.aside(passed_on, |this| this.pass_on(slot));
                self.merge_with([other]);
            }
        }
        let exception = self.copy(slot);
        self.unwind(exception, self.callers(), Trail::Starts(self.step()));
    }

    /// The trail goes on if this frame was the last to catch, and otherwise starts here.
    fn pass_on(&mut self, slot: Slot) {
        let here = self.code.plus(self.state.frame, words(self.running.base).into());
        let caught_in = self.code.load_context(offset_of!(Context, caught_in));
        let is_elsewhere = self.code.test(caught_in, IntCC::NotEqual, here);
        if self.may_guess() {
            self.guess_not(is_elsewhere);
        } else {
            let elsewhere = self.fork(is_elsewhere, false);
            self.aside(elsewhere, |this| {
                // The interpreter has set the outermost frame's trail aside.
                let outermost = this.around.facts.outermost_frame;
                let is_outermost = this.code.test_against(here, IntCC::Equal, outermost);
                this.leave_if(is_outermost);
                this.unwind_again(slot, Trail::Starts(this.step()));
            });
        }
        self.unwind_again(slot, Trail::GoesOn);
    }

    fn unwind_again(&mut self, slot: Slot, trail: Trail) {
        let exception = match self.state.fields(self.held(slot)) {
            Some(fields) => fields[0],
            None => {
                let block = self.value(slot);
                Held::computed(self.code.load(block, words(1)), Kind::Unknown)
            }
        };
        self.unwind(exception, self.callers(), trail);
    }

    /// After a real call. If it was a tail call, the running function is no longer among those that wait.
    pub(super) fn unwind_if_raising(&mut self, result: Value, is_tail: bool) {
        let is_raising = self.code.test_against(result, IntCC::Equal, RAISING.0 as i64);
        let raising = self.fork(is_raising, true);
        let waiting =
            (!is_tail).then_some(self.outer.len()).into_iter().chain(self.callers()).collect();
        self.aside(raising, |this| {
            let exception = this.code.load_context(offset_of!(Context, exception));
            this.unwind(Held::computed(exception, Kind::Unknown), waiting, Trail::GoesOn);
        });
    }

    /// `waiting` are the depths of the activations whose calls may end, innermost first.
    fn unwind(&mut self, exception: Held, waiting: Vec<usize>, trail: Trail) {
        let mut ended = Vec::new();
        for depth in waiting {
            let caller = self.activation_at(depth);
            let base = caller.base;
            ended.push(caller.step());
            if let Operation::Apply { result, catches: true, .. } =
                caller.body.function.nodes[caller.node].operation
            {
                self.extend_trail(trail, ended);
                self.catch(exception, base, result);
                return self.lead_past_call(depth);
            }
        }
        self.keep_only(exception);
        self.extend_trail(trail, ended);
        let exception = self.state.value(&mut self.code, Cell::Slot(0));
        self.code.store_context(offset_of!(Context, exception), exception);
        let raising = self.code.word(RAISING);
        self.return_natively(raising);
    }

    fn catch(&mut self, exception: Held, base: u32, result: Slot) {
        let catcher = self.code.plus(self.state.frame, words(base).into());
        self.code.store_context(offset_of!(Context, caught_in), catcher);
        if base == 0 {
            // What the outermost frame catches is kept apart, before the next raise overwrites it.
            let is_outermost =
                self.code.test_against(catcher, IntCC::Equal, self.around.facts.outermost_frame);
            self.report_if(is_outermost);
        }
        self.state.slots.truncate((base + result.0) as usize);
        self.set_unbuilt(
            base + result.0,
            Unbuilt { header: self.around.facts.raised, fields: vec![exception] },
        );
    }

    fn extend_trail(&mut self, trail: Trail, mut steps: Vec<Pc>) {
        let next = match trail {
            Trail::Starts(raise) => {
                steps.insert(0, raise);
                self.code.number(self.around.facts.trail)
            }
            Trail::GoesOn if steps.is_empty() => return,
            Trail::GoesOn => self.code.load_context(offset_of!(Context, trail)),
        };
        for (index, step) in (0..).zip(&steps) {
            let number = self.around.profile.number_of(Guess::Step(*step)) as i64;
            let entry = self.code.cursor().ins().iconst(I32, number);
            self.code.store(next, index * TRAIL_ENTRY, entry);
        }
        let end = self.code.plus(next, steps.len() as i64 * i64::from(TRAIL_ENTRY));
        self.code.store_context(offset_of!(Context, trail), end);
    }
}
