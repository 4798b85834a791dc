//! A store, with the barrier of `heap/barrier.rs`.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, Value};
use cranelift_codegen::isa::CallConv;

use super::Translator;
use super::emit::Address;
use crate::config::WriteBarrier;
use crate::ir::Slot;
use crate::native::context::{self, Context};
use crate::word::{BLOCK_MASK, WORD};

impl Translator<'_> {
    pub(super) fn store_with_barrier(&mut self, block: Value, field: Address, value: Slot) {
        let may_be_young = self.kind(value).may_be_block();
        let value = self.value(value);
        if self.around.barrier == WriteBarrier::Call {
            return self.call_barrier(block, field, value);
        }
        if may_be_young {
            let is_old = self.test_young(block, IntCC::UnsignedGreaterThanOrEqual);
            let old = self.fork(is_old, true);
            let remembered = self.aside(old, |this| this.remember(field, value));
            self.merge_with(remembered);
        }
        self.code.store(field.base, field.offset, value);
    }

    /// Compares an address's distance from the nursery's start with the nursery's size.
    fn test_young(&mut self, address: Value, relation: IntCC) -> Value {
        let young = self.around.young;
        let distance = self.code.plus(address, young.start.wrapping_neg() as i64);
        self.code.test_against(distance, relation, young.bytes as i64)
    }

    fn is_young_block(&mut self, value: Value) -> Value {
        let is_block = self.code.test_bits(value, BLOCK_MASK as i64, IntCC::Equal);
        let is_young = self.test_young(value, IntCC::UnsignedLessThan);
        self.code.cursor().ins().band(is_block, is_young)
    }

    /// Before a store into an old block.
    fn remember(&mut self, field: Address, value: Value) {
        let is_young = self.is_young_block(value);
        let young = self.fork(is_young, true);
        let added = self.aside(young, |this| {
            let old_value = this.code.load(field.base, field.offset);
            let was_young = this.is_young_block(old_value);
            let known = this.fork(was_young, true);

            let entry = this.code.load_context(offset_of!(Context, remembered));
            let end = this.code.load_context(offset_of!(Context, remembered_end));
            let is_full = this.code.test(entry, IntCC::Equal, end);
            this.leave_if(is_full);
            let (address, next) = (
                this.code.plus(field.base, field.offset.into()),
                this.code.plus(entry, WORD as i64),
            );
            this.code.store(entry, 0, address);
            this.code.store_context(offset_of!(Context, remembered), next);
            this.merge_with([known]);
        });
        self.merge_with(added);
    }

    fn call_barrier(&mut self, block: Value, field: Address, value: Value) {
        let mut signature = Signature::new(CallConv::SystemV);
        signature.params = vec![AbiParam::new(I64); 4];
        signature.returns = vec![AbiParam::new(I64)];
        let signature = self.code.import(signature);
        let helper = self.code.number(context::store as *const () as i64);
        let operands =
            [self.code.context(), block, self.code.plus(field.base, field.offset.into()), value];
        let call = self.code.cursor().ins().call_indirect(signature, helper, &operands);
        let [stored] = self.code.results(call);
        let is_full = self.code.test_against(stored, IntCC::Equal, 0);
        self.leave_if(is_full);
    }
}
