//! Sends each operation to the code that translates it.

use std::mem::offset_of;

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;
use datalang_bytecode::internal::{Intrinsic, Reach};

use super::Translator;
use super::branches::Odds;
use super::calls::Call;
use super::fold::Outcome;
use super::kind::Kind;
use super::state::{Held, Source};
use crate::ir::{Ending, IntrinsicCall, Operation, Slot};
use crate::native::context::Context;
use crate::native::helpers::{self, DECLINED};
use crate::word::Word;

impl Translator<'_> {
    pub(super) fn operation(&mut self, operation: &Operation) {
        self.work += 1;
        self.earlier_effects = self.code.effects;
        match self.known_in(&self.state).outcome(operation) {
            Some(Outcome::Jumps(target)) => self.jump(target),
            Some(Outcome::GoesOn(_))
                if operation.targets().count() > 0
                    && self.odds(self.running.node + 1) == Odds::Never =>
            {
                self.guess_never()
            }
            Some(Outcome::GoesOn(results)) => {
                results.into_iter().for_each(|(to, held)| self.set(to, held))
            }
            None if self.store_into_unbuilt(operation) => {}
            None => {
                if !takes_unbuilt_operands(operation) {
                    let body = self.running.body.clone();
                    self.build_as_small(body.operands(self.running.node));
                    self.build_slots(body.operands(self.running.node));
                }
                self.spent.size += usize::from(!matches!(operation, Operation::Move { .. }));
                self.emit(operation);
                self.delegate_unusual_ways();
            }
        }
    }

    fn emit(&mut self, operation: &Operation) {
        match *operation {
            Operation::Label(_) | Operation::Jump(_) => {
                unreachable!("their outcome is always known")
            }
            Operation::Const { to, value } => self.constant_float(to, value),
            Operation::Move { to, from } => {
                let held = self.copy(from);
                self.set(to, held);
            }
            Operation::JumpIf { .. } | Operation::Unary { .. } if self.check_bounds() => {}
            Operation::Unary { operator, to, operand } => self.unary(operator, to, operand),
            Operation::Binary { operator, to, left, right } => {
                self.binary(operator, to, left, right)
            }
            Operation::AddConst { to, operand, addend } => self.add_const(to, operand, addend),
            Operation::Compare { relation, to, left, right } => {
                self.compare(relation, to, left, right)
            }

            Operation::JumpIf { condition, target } => self.jump_if(condition, target),
            Operation::Unpack { subject, shape, fields, otherwise } => {
                self.unpack(subject, shape, &fields, otherwise)
            }
            Operation::Switch { subject, ref cases } => self.switch(subject, cases),

            Operation::Field { to, block, index } => self.load_fields(block, [(index, to)]),
            Operation::Load { to, block, index } => self.load(to, block, index),
            Operation::Store { block, index, value } => self.store(block, index, value),
            Operation::Global { to } => self.global(to),
            Operation::SetGlobal { value } => self.set_global(value),
            Operation::Block { to, header, fields } => self.new_block(to, header, fields),
            Operation::MakeBlock { to, size } => self.make_block(to, size),
            Operation::Intrinsic(call) => self.intrinsic(call),

            Operation::Call { function, count, result } => {
                self.call(function, Call { count, result: Some(result) })
            }
            Operation::TailCall { function, count } => {
                self.call(function, Call { count, result: None })
            }
            Operation::Apply { callee, count, result, .. } => {
                self.apply(callee, Call { count, result: Some(result) })
            }
            Operation::TailApply { callee, count } => {
                self.apply(callee, Call { count, result: None })
            }
            Operation::Return { value } => {
                let result = self.copy(value);
                self.return_value(result);
            }
            Operation::End { ending: Ending::Raise, value } if self.around.facts.catches => {
                self.raise(value)
            }
            Operation::End { .. } => self.leave(),

            Operation::Pack { .. }
            | Operation::Read { .. }
            | Operation::Print { .. }
            | Operation::Write { .. } => self.delegate(),
        }
    }

    fn intrinsic(&mut self, call: IntrinsicCall) {
        match call.intrinsic {
            Intrinsic::MakeBytes => self.make_bytes(call),
            Intrinsic::LoadByte => self.load_byte(call),
            Intrinsic::StoreByte => self.store_byte(call),
            Intrinsic::CopyBytes => self.copy_bytes(call),
            Intrinsic::CompareBytes => self.compare_bytes(call),
            Intrinsic::CopyFields => {
                self.call_unless_declined(call, helpers::copy_fields as *const ());
                self.state.forget_field(None);
                self.set(call.to, Held::constant(Word::UNIT));
            }
            _ => self.on_floats(call),
        }
    }

    /// `helper` takes the operands as they are, and may take the context after them.
    pub(super) fn call_unless_declined(&mut self, call: IntrinsicCall, helper: *const ()) -> Value {
        let slots = &call.operands[..call.intrinsic.arity()];
        let mut operands: Vec<_> = slots.iter().map(|slot| self.value(*slot)).collect();
        operands.push(self.code.context());
        let result = self.code.call_helper(helper, &operands);
        let has_declined = self.code.test_against(result, IntCC::Equal, DECLINED.0 as i64);
        self.unusual_if(has_declined);
        result
    }

    fn global(&mut self, to: Slot) {
        let held = self.state.recall(Source::Global).unwrap_or_else(|| {
            let global = self.code.load_context(offset_of!(Context, global));
            let held = Held::computed(
                global,
                self.around.facts.global_fields().map_or(Kind::Unknown, Kind::Globals),
            );
            self.state.remember(Source::Global, held);
            held
        });
        self.set(to, held);
    }

    fn set_global(&mut self, value: Slot) {
        if self.around.facts.relies_on_global {
            return self.leave();
        }
        let value = self.value(value);
        self.code.store_context(offset_of!(Context, global), value);
        self.state.loaded.clear();
    }
}

/// The others find all their operands on the heap. Building a block may move the others, so it has
/// to come before any address is taken.
fn takes_unbuilt_operands(operation: &Operation) -> bool {
    match operation {
        Operation::Move { .. }
        | Operation::Block { .. }
        | Operation::Return { .. }
        | Operation::End { .. } => true,
        Operation::Intrinsic(call) => call.intrinsic.reach() == Reach::Calculates,
        _ => false,
    }
}
