//! Which calls are inlined. The callee keeps its frame, so this changes nothing in how much stack
//! a program takes.

use datalang_bytecode::internal::FunctionId;

use super::calls::Call;
use super::{Activation, Translator};

/// The operations that one function may take in.
pub const BUDGET: usize = 80;
/// The largest callee at each depth.
const MAX_SIZES: [usize; 5] = [20, 14, 8, 6, 6];
/// A larger loop gains nothing from being inlined, and its registers cost its caller.
const MAX_LOOP_SIZE: usize = 16;
/// Loops are translated twice, with a budget each, so they need a limit of their own.
const MAX_TOTAL_SIZE: usize = 1000;

impl Translator<'_> {
    /// Tells whether the call has been dealt with.
    pub(super) fn repeat_or_inline(&mut self, function: FunctionId, call: Call) -> bool {
        if call.result.is_none() && function == self.running.body.function.id {
            self.repeat();
        } else if self.would_inline(function, call.count) {
            self.inline(function, call);
        } else {
            return false;
        }
        true
    }

    pub(super) fn would_inline(&mut self, function: FunctionId, count: u32) -> bool {
        let around = &mut self.around;
        let is_worth_it = !self.code.is_cold() && self.size < MAX_TOTAL_SIZE;
        let Some(max_size) = MAX_SIZES.get(self.outer.len()).filter(|_| is_worth_it) else {
            return false;
        };
        let body = around.bodies.get(function, around.interpreter);
        body.is_some_and(|body| {
            body.returns
                && (!body.loops || body.size <= MAX_LOOP_SIZE)
                && body.arity == count
                && body.size <= self.budget.min(*max_size)
        })
    }

    pub(super) fn inline(&mut self, function: FunctionId, call: Call) {
        let body = self
            .around
            .bodies
            .get(function, self.around.interpreter)
            .expect("`would_inline` loaded it");
        let (base, within) = self.callee_frame(call);
        self.budget -= body.size;
        self.reach = self.reach.max(base + body.function.frame_words);
        self.drop_all_but_arguments(call);

        let caller = std::mem::replace(&mut self.running, Activation::new(body, base, within));
        self.outer.push(caller);
        self.activation();
        let caller = self.outer.pop().expect("it was pushed above");
        let callee = std::mem::replace(&mut self.running, caller);
        match call.result {
            Some(_) => self.merge_with(callee.returns),
            None => self.running.returns.extend(callee.returns),
        }
    }
}
