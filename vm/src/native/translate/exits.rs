//! The ways out of native code. See [`Pause`](crate::native::Pause).

use std::mem::offset_of;

use cranelift_codegen::ir::{InstBuilder, Signature, TrapCode, Value};
use cranelift_codegen::isa::CallConv;

use super::Translator;
use super::state::{Held, Kind};
use crate::ir::{Ending, Slot};
use crate::native::context::{self, Context};
use crate::native::sites::{ExitSite, Reason};
use crate::op::Pc;
use crate::trap::Cause;

impl Translator<'_> {
    /// Tells the context which exit this is. `passed` is the first slot of the frame that it passes.
    pub(super) fn note_exit(&mut self, reason: Reason, passed: u32) {
        let site = ExitSite {
            step: self.step(),
            frame_offset: self.running.base as i32 - passed as i32,
            within: self.running.within,
            reason,
        };
        let number = self.around.sites.add_exit(site);
        let number = self.code.number(number);
        self.code.store_context(offset_of!(Context, exit), number);
    }

    /// A pause takes nothing in registers, so that it has no say in which ones the fast path uses.
    fn prepare_pause(&mut self, reason: Reason) {
        self.note_exit(reason, 0);
        self.code.store_context(offset_of!(Context, frame), self.state.frame);
        self.code.store_context(offset_of!(Context, allocation), self.state.allocation);
    }

    fn call_pause(&mut self) {
        let signature = self.code.import(Signature::new(CallConv::Tail));
        let pause = self.code.number(context::pause as *const () as i64);
        self.code.cursor().ins().call_indirect(signature, pause, &[]);
    }

    /// Ends the current block with a pause that is not resumed.
    fn exit_for_good(&mut self, reason: Reason) {
        self.prepare_pause(reason);
        if let Some(shared) = self.last_exit {
            return self.code.jump(shared, &[]);
        }
        let shared = self.code.new_block(true);
        self.code.jump(shared, &[]);
        self.code.block = shared;
        self.call_pause();
        self.code.cursor().ins().trap(TrapCode::unwrap_user(1));
        self.last_exit = Some(shared);
    }

    fn trap(&mut self, cause: Cause, culprit: Value) {
        self.code.store_context(offset_of!(Context, word), culprit);
        self.exit_for_good(Reason::Trap(cause));
    }

    /// The run ends here, or at least this function does, so nothing is saved.
    pub(super) fn trap_if(&mut self, condition: Value, cause: Cause, culprit: Value) {
        let (trapping, going_on) = (self.code.branch(condition, true), self.code.block);
        self.code.block = trapping;
        self.trap(cause, culprit);
        self.code.block = going_on;
    }

    pub(super) fn end(&mut self, ending: Ending, slot: Slot) {
        let (cause, value) = match ending {
            Ending::Raise => (Cause::Raise, self.value(slot)),
            Ending::Exit => (Cause::Exit, self.int(slot)),
            Ending::Fail => (Cause::Failed, self.value(slot)),
            Ending::NoMatch => (Cause::NoMatch, self.value(slot)),
        };
        self.code.function.layout.set_cold(self.code.block);
        self.trap(cause, value);
        self.is_reachable = false;
    }

    /// The current operation must have changed nothing yet.
    pub(super) fn leave_if(&mut self, condition: Value) {
        let leaving = self.fork(condition, true);
        self.aside(leaving, |this| {
            this.state.save_all(&mut this.code);
            this.exit_for_good(Reason::Leave);
            this.is_reachable = false;
        });
    }

    /// Has the interpreter run from the current operation up to a later one.
    pub(super) fn interpret_until(&mut self, until: Pc) {
        self.state.save_all(&mut self.code);
        self.prepare_pause(Reason::Delegate { until });
        self.call_pause();
        self.state.frame = self.code.load_context(offset_of!(Context, frame));
        self.state.allocation = self.code.load_context(offset_of!(Context, allocation));
        self.state.forget_registers();
    }

    /// Has the interpreter run the current operation.
    pub(super) fn delegate(&mut self, result: Option<(Slot, Kind)>) {
        self.interpret_until(self.step().next());
        if let Some((to, kind)) = result {
            self.set(to, Held { kind, ..Held::IN_FRAME });
        }
    }
}
