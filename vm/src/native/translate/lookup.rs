//! Finds the entry of a callee that was not compiled when its caller was, or that comes as a value.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use datalang_bytecode::internal::{Constant, FunctionId};

use super::Translator;
use super::calls::Callee;
use super::state::Kind;
use crate::native::context::{self, Target};
use crate::native::sites::Reason;
use crate::word::Word;

impl Translator<'_> {
    /// The callee's entry if it is a compiled function of this many arguments, and else `bounce`.
    /// `base` is the callee's first slot.
    pub(super) fn look_up(&mut self, callee: Callee, count: u32, base: u32) -> Value {
        let (found, bouncing) =
            (self.code.new_block(self.code.is_cold()), self.code.new_block(true));
        let (address, entry) = (self.code.parameter(found), self.code.parameter(found));
        let pointer = match callee {
            Callee::In(slot) => Some((self.value(slot), self.kind(slot))),
            Callee::Direct(_) | Callee::Later(_) => None,
        };
        if let Some((_, Kind::Called { count: earlier, entry })) = pointer
            && earlier == count
        {
            let had_none = self.code.test_against(entry, IntCC::Equal, 0);
            let again = self.code.branch(had_none, true);
            self.code.jump(found, &[entry, entry]);
            self.code.block = again;
        }

        let target = self.target(callee, bouncing);
        let arity = self.code.load(target, offset_of!(Target, arity) as i32);
        let differs = self.code.test_against(arity, IntCC::NotEqual, i64::from(count));
        self.code.branch_to(differs, bouncing);
        let loaded = self.code.load(target, offset_of!(Target, entry) as i32);
        self.code.jump(found, &[loaded, loaded]);

        self.code.block = bouncing;
        self.state.clone().save_all(&mut self.code);
        self.note_exit(Reason::Call, base);
        let (bounce, none) =
            (self.code.number(context::bounce as *const () as i64), self.code.number(0));
        self.code.jump(found, &[bounce, none]);

        self.code.block = found;
        // This is used only after the call, which no value but a function survives.
        if let Some((word, Kind::Unknown)) = pointer {
            self.state.learn(word, Kind::Called { count, entry });
        }
        address
    }

    /// The address of the callee's `Target`.
    fn target(&mut self, callee: Callee, if_no_function: Block) -> Value {
        let targets = self.around.targets;
        let word = match callee {
            Callee::In(slot) => self.value(slot),
            Callee::Direct(function) | Callee::Later(function) => {
                return self.code.number(&raw const targets[function.index()] as i64);
            }
        };
        // Turned so, every other kind of word is larger than any function's index.
        let first = Word::constant(Constant::Function(FunctionId(0)));
        let cleared = self.code.plus(word, -(first.0 as i64));
        let index = self.code.cursor().ins().rotr_imm_s(cleared, 32);
        let is_other =
            self.code.test_against(index, IntCC::UnsignedGreaterThanOrEqual, targets.len() as i64);
        self.code.branch_to(is_other, if_no_function);
        let offset = self.code.cursor().ins().imul_imm_s(index, size_of::<Target>() as i64);
        self.code.plus(offset, targets.as_ptr() as i64)
    }
}
