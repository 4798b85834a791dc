//! Calls through a pointer. The callees that are expected are tested for, and called by name. Any
//! other is looked up in a table.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use datalang_bytecode::internal::{Constant, FunctionId, Tag};

use super::Translator;
use super::calls::{Call, Destination};
use super::emit::{HALF_BITS, words};
use super::kind::Kind;
use super::state::{Held, Unbuilt};
use crate::ir::Slot;
use crate::native::body::MAX_FRAME_WORDS;
use crate::native::context::Target;
use crate::word::{Header, Word};

/// A callee gets a test of its own if it has had one in so many of the calls.
const LEAST_SHARE: u32 = 4;

fn word_of(function: FunctionId) -> Word {
    Word::constant(Constant::Function(function))
}

impl Translator<'_> {
    pub(super) fn apply(&mut self, callee: Slot, call: Call) {
        let held = self.held(callee);
        if let Some(function) = held.kind.constant().and_then(Word::as_function) {
            return self.call_adapting(function, call);
        }
        let (pointer, seen) = (self.value(callee), self.around.profile.callees(self.step()));
        let calls = seen.iter().map(|callee| callee.1).fold(0, u32::saturating_add);
        let common =
            seen.iter().filter(|callee| callee.1 >= calls / LEAST_SHARE).map(|callee| callee.0);
        let mut expected = held.likely.map_or_else(|| common.collect(), |function| vec![function]);
        let is_all = self.may_guess() && (held.likely.is_some() || expected.len() == seen.len());
        let last = expected.pop_if(|_| is_all);

        for function in expected {
            let is_it = self.code.test_against(pointer, IntCC::Equal, word_of(function).0 as i64);
            let found = self.fork(is_it, false);
            self.aside(found, |this| this.call_adapting(function, call));
        }
        match last {
            Some(function) => {
                let is_other =
                    self.code.test_against(pointer, IntCC::NotEqual, word_of(function).0 as i64);
                self.guess_not(is_other);
                self.state.learn(pointer, Kind::Const(word_of(function)));
                self.call_adapting(function, call);
            }
            None => match held.kind {
                Kind::Called { arity, entry } if arity == call.count => {
                    self.real_call(Destination::At(entry), call)
                }
                _ => self.look_up(pointer, &seen, call),
            },
        }
    }

    fn arity(&self, function: FunctionId) -> u32 {
        self.around.bodies.module.image().functions[function.index()].arity
    }

    fn call_adapting(&mut self, function: FunctionId, call: Call) {
        if let Some(call) = self.adapt(call, self.arity(function)) {
            self.call(function, call);
        }
    }

    fn look_up(&mut self, pointer: Value, seen: &[(FunctionId, u32)], call: Call) {
        let is_other = self.code.test_low_half(pointer, IntCC::NotEqual, word_of(FunctionId(0)).0);
        self.guess_not(is_other);
        // The low half of a function's word is so small that it is shifted out.
        let shift = HALF_BITS - i64::from(size_of::<Target>().ilog2());
        let offset = self.code.cursor().ins().ushr_imm_s(pointer, shift);
        let target = self.code.plus(offset, self.around.facts.targets);
        let arity = self.code.load(target, offset_of!(Target, arity) as i32);
        let entry = self.code.load(target, offset_of!(Target, entry) as i32);

        let mut others = Vec::from_iter(seen.iter().map(|callee| self.arity(callee.0)));
        others.retain(|other| *other != call.count);
        others.sort();
        others.dedup();
        for other in others {
            let is_it = self.code.test_against(arity, IntCC::Equal, other.into());
            let found = self.fork(is_it, false);
            self.aside(found, |this| {
                if let Some(call) = this.adapt(call, other) {
                    this.real_call(Destination::At(entry), call);
                }
            });
        }
        let differs = self.code.test_against(arity, IntCC::NotEqual, call.count.into());
        self.guess_not(differs);
        self.state.learn(pointer, Kind::Called { arity: call.count, entry });
        self.real_call(Destination::At(entry), call);
    }

    /// Packs or unpacks a tuple, if the callee takes its argument another way. `None` if that is left
    /// to the interpreter.
    fn adapt(&mut self, call: Call, arity: u32) -> Option<Call> {
        let first = call.first_argument();
        match (call.count, arity) {
            _ if call.count == arity => {}
            (1, ..=MAX_FRAME_WORDS) => {
                for (slot, field) in (first.0..).zip(self.tuple_fields(first, arity)) {
                    self.set(Slot(slot), field);
                }
            }
            (_, 1) => {
                let fields =
                    (first.0..first.0 + call.count).map(|slot| self.copy(Slot(slot))).collect();
                let header = Header::new(Tag::PAIR, call.count);
                self.set_unbuilt(self.running.base + first.0, Unbuilt { header, fields });
            }
            _ => {
                self.leave();
                return None;
            }
        }
        Some(Call { count: arity, ..call })
    }

    fn tuple_fields(&mut self, slot: Slot, size: u32) -> Vec<Held> {
        if let Some(fields) =
            self.state.fields(self.held(slot)).filter(|fields| fields.len() == size as usize)
        {
            return fields.to_vec();
        }
        self.build_slots(&[slot]);
        let tuple = self.value(slot);
        let is_other = self.is_no_block(tuple);
        self.guess_not(is_other);
        let header = self.code.load(tuple, 0);
        let differs =
            self.code.test_low_half(header, IntCC::NotEqual, Header::new(Tag::PAIR, size).0);
        self.guess_not(differs);
        (1..=size)
            .map(|index| Held::computed(self.code.load(tuple, words(index)), Kind::Unknown))
            .collect()
    }
}
