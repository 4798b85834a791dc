//! Calls and returns.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{ExtFuncData, ExternalName, InstBuilder, UserExternalName, Value};
use datalang_bytecode::internal::{Constant, FunctionId, LINK_WORDS};

use super::Translator;
use super::emit::{in_call_order, signature, words};
use super::state::{Held, Kind};
use crate::ir::Slot;
use crate::native::context::REGISTER_ARGUMENTS;
use crate::native::sites::CallSite;
use crate::stack::ShortLink;
use crate::word::Word;

/// A call, of which a tail call has no result's slot.
#[derive(Clone, Copy)]
pub struct Call {
    pub count: u32,
    pub result: Option<Slot>,
}

#[derive(Clone, Copy)]
pub enum Callee {
    /// It is compiled, or is being compiled now.
    Direct(FunctionId),
    /// It may be compiled by the time of the call.
    Later(FunctionId),
    In(Slot),
}

#[derive(Clone, Copy)]
enum Destination {
    Of(FunctionId),
    In(Value),
}

impl Translator<'_> {
    pub(super) fn call(&mut self, function: FunctionId, count: u32, result: Option<Slot>) {
        let call = Call { count, result };
        if !self.repeat_or_inline(function, call) {
            let root = self.outer.first().unwrap_or(&self.running).body.function.id;
            let has_entry = function == root || self.around.targets[function.index()].arity > 0;
            self.real_call(
                if has_entry { Callee::Direct(function) } else { Callee::Later(function) },
                call,
            );
        }
    }

    /// A raise finds a `catch` by its callee's link, and needs the catcher's slots saved. So that
    /// call is always a real one.
    pub(super) fn apply(&mut self, callee: Slot, count: u32, result: Option<Slot>, catches: bool) {
        let call = Call { count, result };
        let known = if let Kind::Const(word) = self.kind(callee) { Some(word) } else { None };
        let expected = match known {
            Some(word) => word.as_function(),
            None => self.around.interpreter.last_callee(self.step()),
        };
        let Some(function) =
            expected.filter(|function| !catches && self.would_inline(*function, count))
        else {
            return self.real_call(Callee::In(callee), call);
        };
        let mut unexpected = None;
        if known.is_none() {
            let (found, wanted) =
                (self.value(callee), Word::constant(Constant::Function(function)));
            let differs = self.code.test_against(found, IntCC::NotEqual, wanted.0 as i64);
            let other = self.fork(differs, true);
            unexpected = self.aside(other, |this| this.real_call(Callee::In(callee), call));
        }
        self.inline(function, call);
        self.merge_with(unexpected);
    }

    /// The callee's first slot, and the call that its frame is linked to, unless that is the
    /// compiled function's own.
    pub(super) fn callee_frame(&mut self, call: Call) -> (u32, Option<ShortLink>) {
        let (base, within) = (self.running.base, self.running.within);
        let Some(result) = call.result else { return (base, within) };
        let distance = result.0 + LINK_WORDS;
        let site = CallSite { call: self.step(), distance, within };
        (base + distance, Some(self.around.sites.add_call(site)))
    }

    /// Leaves the arguments, and the slots that are read after the call.
    pub(super) fn drop_all_but_arguments(&mut self, call: Call) {
        let running = &self.running;
        let first = call.result.map_or(0, |result| result.0 + LINK_WORDS);
        self.state.retain(running.base, |slot| {
            (first..first + call.count).contains(&slot)
                || (call.result.is_some() && running.body.is_live_across(running.node, Slot(slot)))
        });
    }

    fn real_call(&mut self, callee: Callee, call: Call) {
        let (base, link) = self.callee_frame(call);
        let in_registers = base..base + call.count.min(REGISTER_ARGUMENTS);
        let running = &self.running;
        for slot in self.state.live_slots() {
            let is_outer = slot < running.base;
            let is_kept = is_outer
                || (call.result.is_some()
                    && running.body.is_live_across(running.node, Slot(slot - running.base)));
            if is_kept || (in_registers.end..base + call.count).contains(&slot) {
                self.state.save(&mut self.code, slot);
            }
        }
        // The callee may lie where the link goes, and `bounce` then has to save it again.
        if let Callee::In(slot) = callee {
            let held = self.state.copy(&mut self.code, self.running.base + slot.0);
            self.set(slot, held);
        }
        if let Some(link) = link {
            let word = self.code.word(link.word());
            self.code.store(self.state.frame, words(base - 1), word);
        }
        let (address, frame_words) = match callee {
            Callee::Direct(function) => {
                (Destination::Of(function), self.around.bodies.module.frame_words(function))
            }
            Callee::Later(_) | Callee::In(_) => (
                Destination::In(self.look_up(callee, call.count, base)),
                self.around.largest_frame_words,
            ),
        };
        self.reach = self.reach.max(base + frame_words);

        let arguments: Vec<_> =
            in_registers.map(|slot| self.state.value(&mut self.code, slot)).collect();
        let frame = self.code.plus(self.state.frame, words(base).into());
        let operands = in_call_order(frame, self.state.allocation, &arguments);
        let Some([result, allocation, frame]) = self.transfer(address, &operands, link.is_none())
        else {
            self.is_reachable = false;
            return;
        };

        self.shortest_call = Some(self.shortest_call.map_or(base, |shortest| shortest.min(base)));
        self.drop_all_but_arguments(call);
        self.state.slots.truncate((base - LINK_WORDS) as usize);
        self.state.forget_registers();
        (self.state.allocation, self.state.frame) =
            (allocation, self.code.plus(frame, (-words(base)).into()));
        let result = Held::computed(result, Kind::Unknown);
        match call.result {
            Some(slot) => self.set(slot, result),
            None => self.return_value(result),
        }
    }

    /// Gives what the callee returns, unless it takes this function's place.
    fn transfer(
        &mut self,
        address: Destination,
        operands: &[Value],
        is_last: bool,
    ) -> Option<[Value; 3]> {
        let signature = self.code.import(signature(operands.len()));
        let call = match address {
            Destination::In(address) if is_last => {
                self.code.cursor().ins().return_call_indirect(signature, address, operands)
            }
            Destination::In(address) => {
                self.code.cursor().ins().call_indirect(signature, address, operands)
            }
            Destination::Of(function) => {
                let name = self
                    .code
                    .function
                    .declare_imported_user_function(UserExternalName::new(0, function.0));
                let callee = ExtFuncData {
                    name: ExternalName::User(name),
                    signature,
                    colocated: true,
                    patchable: false,
                };
                let callee = self.code.function.import_function(callee);
                if is_last {
                    self.code.cursor().ins().return_call(callee, operands)
                } else {
                    self.code.cursor().ins().call(callee, operands)
                }
            }
        };
        (!is_last).then(|| self.code.results(call))
    }

    pub(super) fn return_value(&mut self, result: Held) {
        if self.running.within.is_some() {
            let slot = self.running.base - LINK_WORDS;
            self.state.slots.truncate(slot as usize);
            self.state.set(slot, result);
            let edge = self.take_edge();
            return self.running.returns.extend(edge);
        }
        self.state.set(0, result);
        let results =
            [self.state.value(&mut self.code, 0), self.state.allocation, self.state.frame];
        self.code.cursor().ins().return_(&results);
        self.is_reachable = false;
    }
}
