//! The ways out of native code. See [`Pause`](crate::native::Pause).

use cranelift_codegen::ir::{InstBuilder, TrapCode, Value};

use super::Translator;
use super::emit::{in_call_order, signature};
use super::state::{Edge, Held, Kind};
use crate::ir::{Ending, Slot};
use crate::native::context;
use crate::native::sites::{ExitSite, Reason};
use crate::op::Pc;
use crate::trap::Cause;

impl Translator<'_> {
    /// `passed` is the first slot of the frame that the exit passes.
    pub(super) fn exit_number(&mut self, reason: Reason, passed: u32) -> Value {
        let site = ExitSite {
            step: self.step(),
            frame_offset: self.running.base as i32 - passed as i32,
            within: self.running.within,
            reason,
        };
        let number = self.around.sites.add_exit(site);
        self.code.number(number)
    }

    /// Gives the allocation pointer and the frame, as they are when it resumes.
    fn call_pause(&mut self, operands: &[Value]) -> (Value, Value) {
        let signature = self.code.import(signature(operands.len()));
        let pause = self.code.number(context::pause as *const () as i64);
        let call = self.code.cursor().ins().call_indirect(signature, pause, operands);
        let [_, allocation, frame] = self.code.results(call);
        (allocation, frame)
    }

    /// Ends the current block with a pause that is not resumed.
    fn exit_for_good(&mut self, reason: Reason, word: Value) {
        let number = self.exit_number(reason, 0);
        let operands = in_call_order(self.state.frame, self.state.allocation, &[number, word]);
        if let Some(shared) = self.last_exit {
            return self.code.jump(shared, &operands);
        }
        let shared = self.code.new_block(true);
        self.code.jump(shared, &operands);
        self.code.block = shared;
        let parameters: Vec<_> = operands.iter().map(|_| self.code.parameter(shared)).collect();
        self.call_pause(&parameters);
        self.code.cursor().ins().trap(TrapCode::unwrap_user(1));
        self.last_exit = Some(shared);
    }

    /// The run ends here, or at least this function does, so nothing is saved.
    pub(super) fn trap_if(&mut self, condition: Value, cause: Cause, culprit: Value) {
        let (trapping, going_on) = (self.code.branch(condition, true), self.code.block);
        self.code.block = trapping;
        self.exit_for_good(Reason::Trap(cause), culprit);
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
        self.exit_for_good(Reason::Trap(cause), value);
        self.is_reachable = false;
    }

    /// The current operation must have changed nothing yet.
    pub(super) fn leave_if(&mut self, condition: Value) {
        let leaving = self.fork(condition, true);
        self.aside(leaving, |this| {
            this.state.save_all(&mut this.code);
            this.exit_for_good(Reason::Leave, this.state.frame);
            this.is_reachable = false;
        });
    }

    /// Has the interpreter run from the current operation up to a later one.
    pub(super) fn interpret_until(&mut self, until: Pc) {
        self.state.save_all(&mut self.code);
        let number = self.exit_number(Reason::Delegate { until }, 0);
        let operands = in_call_order(self.state.frame, self.state.allocation, &[number]);
        (self.state.allocation, self.state.frame) = self.call_pause(&operands);
        self.state.forget_registers();
    }

    /// Has the interpreter run the current operation.
    pub(super) fn delegate(&mut self, result: Option<(Slot, Kind)>) {
        self.interpret_until(self.step().next());
        if let Some((to, kind)) = result {
            self.set(to, Held { kind, ..Held::IN_FRAME });
        }
    }

    /// The way on which the interpreter has run the current operation, because a condition held.
    pub(super) fn delegate_if(
        &mut self,
        condition: Value,
        result: Option<(Slot, Kind)>,
    ) -> Option<Edge> {
        let rare = self.fork(condition, true);
        self.aside(rare, |this| this.delegate(result))
    }
}
