//! Calls by name, real calls, and returns.

use cranelift_codegen::ir::{ExtFuncData, ExternalName, InstBuilder, UserExternalName, Value};
use datalang_bytecode::internal::{FunctionId, LINK_WORDS};

use super::Translator;
use super::emit::{in_call_order, signature, words};
use super::kind::Kind;
use super::state::{Cell, Held};
use crate::ir::Slot;
use crate::native::context::REGISTER_ARGUMENTS;
use crate::native::sites::CallSite;
use crate::stack::ShortLink;

/// A call, of which a tail call has no result's slot.
#[derive(Clone, Copy)]
pub struct Call {
    pub count: u32,
    pub result: Option<Slot>,
}

impl Call {
    pub fn first_argument(self) -> Slot {
        Slot(self.result.map_or(0, |result| result.0 + LINK_WORDS))
    }
}

#[derive(Clone, Copy)]
pub enum Destination {
    Of(FunctionId),
    At(Value),
}

impl Translator<'_> {
    pub(super) fn call(&mut self, function: FunctionId, call: Call) {
        if let Some(depth) = self.loop_of(function).filter(|_| call.result.is_none()) {
            self.repeat(depth);
        } else if let Some(body) = self.body_to_inline(function, call) {
            self.inline(body, call);
        } else {
            self.real_call(Destination::Of(function), call);
        }
    }

    /// The callee's first slot, and the call that its frame is linked to, unless that is the
    /// compiled function's own.
    pub(super) fn callee_frame(&mut self, call: Call) -> (u32, Option<ShortLink>) {
        let (base, within) = (self.running.base, self.running.within);
        if call.result.is_none() {
            return (base, within);
        }
        let distance = call.first_argument().0;
        let site = CallSite { call: self.step(), distance, within };
        (base + distance, Some(self.around.sites.add_call(site)))
    }

    /// Leaves the arguments, and the slots that are read after the call.
    pub(super) fn drop_all_but_arguments(&mut self, call: Call) {
        let (running, first) = (&self.running, call.first_argument().0);
        self.state.retain(running.base, |slot| {
            (first..first + call.count).contains(&slot)
                || (call.result.is_some() && running.body.is_live_across(running.node, Slot(slot)))
        });
    }

    pub(super) fn real_call(&mut self, destination: Destination, call: Call) {
        let (base, link) = self.callee_frame(call);
        self.drop_all_but_arguments(call);
        self.build_all();
        let in_registers = base..base + call.count.min(REGISTER_ARGUMENTS);
        for slot in self.state.live_slots().into_iter().filter(|slot| !in_registers.contains(slot))
        {
            self.state.save(&mut self.code, slot);
        }
        if let Some(link) = link {
            let word = self.code.word(link.word());
            self.code.store(self.state.frame, words(base - 1), word);
        }
        let frame_words = match destination {
            Destination::Of(function) => self.around.bodies.module.frame_words(function),
            Destination::At(_) => self.around.facts.largest_frame_words,
        };
        self.reach = self.reach.max(base + frame_words);

        let arguments: Vec<_> =
            in_registers.map(|slot| self.state.value(&mut self.code, Cell::Slot(slot))).collect();
        let frame = self.code.plus(self.state.frame, words(base).into());
        let operands = in_call_order(frame, self.state.allocation, &arguments);
        let Some([result, allocation, frame]) =
            self.transfer(destination, &operands, link.is_none())
        else {
            self.is_reachable = false;
            return;
        };

        self.spent.calls += usize::from(!self.code.is_cold());
        self.shortest_call = Some(self.shortest_call.map_or(base, |shortest| shortest.min(base)));
        self.state.slots.truncate((base - LINK_WORDS) as usize);
        self.state.forget_registers();
        (self.state.allocation, self.state.frame) =
            (allocation, self.code.plus(frame, (-words(base)).into()));
        if self.around.facts.may_raise(destination.function()) {
            self.unwind_if_raising(result, call.result.is_none());
        }
        let result = Held::computed(result, Kind::Unknown);
        match call.result {
            Some(slot) => self.set(slot, result),
            None => self.return_value(result),
        }
    }

    /// Gives what the callee returns, unless it takes this function's place.
    fn transfer(
        &mut self,
        destination: Destination,
        operands: &[Value],
        is_last: bool,
    ) -> Option<[Value; 3]> {
        let signature = self.code.import(signature(operands.len()));
        let call = match destination {
            Destination::At(address) if is_last => {
                self.code.cursor().ins().return_call_indirect(signature, address, operands)
            }
            Destination::At(address) => {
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
        if let Some(&caller) = self.callers().first() {
            let slot = self.running.base - LINK_WORDS;
            self.state.slots.truncate(slot as usize);
            self.state.set(slot, result);
            return self.lead_past_call(caller);
        }
        self.keep_only(result);
        let result = self.state.value(&mut self.code, Cell::Slot(0));
        self.return_natively(result);
    }

    /// Before the compiled function returns. The value is built, and is in the first slot.
    pub(super) fn keep_only(&mut self, value: Held) {
        self.state.slots = vec![Some(value)];
        self.build_all();
    }

    pub(super) fn return_natively(&mut self, result: Value) {
        self.code.cursor().ins().return_(&[result, self.state.allocation, self.state.frame]);
        self.is_reachable = false;
    }
}

impl Destination {
    fn function(self) -> Option<FunctionId> {
        if let Destination::Of(function) = self { Some(function) } else { None }
    }
}
