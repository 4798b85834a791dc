//! A store, with the barrier of `heap/barrier.rs`.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, Value};

use super::Translator;
use super::emit::Address;
use super::kind::Sort;
use crate::config::WriteBarrier;
use crate::ir::Slot;
use crate::native::context::Context;
use crate::native::helpers;
use crate::word::WORD;

impl Translator<'_> {
    pub(super) fn store_with_barrier(&mut self, block: Value, field: Address, value: Slot) {
        let (kind, value) = (self.kind(value), self.value(value));
        if self.around.facts.barrier == WriteBarrier::Call {
            return self.call_barrier(block, field, value);
        }
        if kind.may_be_block() {
            let storing = self.code.new_block(self.code.is_cold());
            if !kind.is(Sort::Block) {
                let is_other = self.is_no_block(value);
                self.code.branch_to(is_other, storing);
            }
            let is_old = self.test_young(block, IntCC::UnsignedGreaterThanOrEqual);
            let old = self.code.branch(is_old, true);
            self.code.jump(storing, &[]);
            // Cranelift would lay out the ways back from there among the code that runs.
            let done = self.code.new_block(true);
            self.code.block = old;
            self.remember(field, value, done);
            self.code.block = done;
            self.code.jump(storing, &[]);
            self.code.block = storing;
        }
        self.code.store(field.base, field.offset, value);
    }

    /// Compares an address's distance from the nursery's start with the nursery's size.
    fn test_young(&mut self, address: Value, relation: IntCC) -> Value {
        let young = self.around.facts.young;
        let distance = self.code.plus(address, young.start.wrapping_neg() as i64);
        self.code.test_against(distance, relation, young.bytes as i64)
    }

    /// Before a store of a block into an old one.
    fn remember(&mut self, field: Address, value: Value, done: Block) {
        let replaced = self.code.load(field.base, field.offset);
        let (was_other, unknown) = (self.is_no_block(replaced), self.code.new_block(true));
        self.code.branch_to(was_other, unknown);
        let is_remembered = self.test_young(replaced, IntCC::UnsignedLessThan);
        self.code.branch_to(is_remembered, done);
        self.code.jump(unknown, &[]);

        self.code.block = unknown;
        let is_old = self.test_young(value, IntCC::UnsignedGreaterThanOrEqual);
        self.code.branch_to(is_old, done);
        let entry = self.code.load_context(offset_of!(Context, remembered));
        let end = self.code.load_context(offset_of!(Context, remembered_end));
        let is_full = self.code.test(entry, IntCC::Equal, end);
        self.report_if(is_full);
        let entry = self.code.load_context(offset_of!(Context, remembered));
        let (address, next) =
            (self.code.plus(field.base, field.offset.into()), self.code.plus(entry, WORD as i64));
        self.code.store(entry, 0, address);
        self.code.store_context(offset_of!(Context, remembered), next);
        self.code.jump(done, &[]);
    }

    fn call_barrier(&mut self, block: Value, field: Address, value: Value) {
        let operands =
            [self.code.context(), block, self.code.plus(field.base, field.offset.into()), value];
        let stored = self.code.call_helper(helpers::store as *const (), &operands);
        let is_full = self.code.test_against(stored, IntCC::Equal, 0);
        self.leave_if(is_full);
    }
}
