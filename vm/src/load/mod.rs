//! Translates stack bytecode to slot-addressed operations, once, at load time.
//!
//! Verified heights make each stack position a fixed frame slot. [`lower`] names the slots
//! directly, so `get` and `const` vanish; [`liveness`] removes most of the moves that remain and
//! finds what the collector must see; [`link`] lays the operations out.

mod link;
mod liveness;
mod lower;
mod moves;
mod node;
mod operands;
mod slot_set;

use datalang_bytecode::Module;
use datalang_bytecode::internal::{FunctionId, Instruction, Offset};
pub use slot_set::{SlotSet, SlotSets, TooComplex};

use crate::exec::{Op, Opcode, Pc, SwitchTable};
use crate::host::backtrace::Place;

/// A loaded module. It is never changed, so addresses into it hold.
pub struct Code {
    ops: Vec<Op>,
    /// One for each operation.
    details: Vec<Detail>,
    pub functions: Vec<Callee>,
    /// Operations point into these.
    _switches: Vec<SwitchTable>,
    pub slot_sets: SlotSets,
    /// In words, with its header.
    pub largest_block: usize,
}

/// What is known of an operation besides what running it needs.
#[derive(Clone, Copy)]
pub struct Detail {
    pub opcode: Opcode,
    pub function: FunctionId,
    pub offset: Offset,
    /// The slots to keep if a collection happens at this allocation, or during this call.
    pub live: SlotSet,
}

/// What an indirect call needs to know of a function.
#[derive(Clone, Copy)]
pub struct Callee {
    pub entry: Pc,
    pub arity: u32,
    pub frame_bytes: u32,
}

impl Code {
    pub fn load(module: &Module) -> Result<Code, TooComplex> {
        let functions = &module.image().functions;
        let instructions = functions.iter().flat_map(|function| &function.code);
        let mut slot_sets = SlotSets::new(instructions.clone().count());
        let mut linker = link::Linker::new();
        for id in (0..functions.len() as u32).map(FunctionId) {
            let mut body = lower::lower(module, id);
            liveness::optimise(&mut body, module.frame_words(id), &mut slot_sets)?;
            linker.add(id, body)?;
        }
        let block_size = |instruction: &Instruction| match *instruction {
            // An indirect call may have to pack its arguments.
            Instruction::Block(_, size)
            | Instruction::Apply(size)
            | Instruction::Catch(size)
            | Instruction::TailApply(size) => size,
            _ => 0,
        };
        let largest_block = instructions.map(block_size).max().unwrap_or(0) as usize + 1;
        Ok(linker.finish(module, slot_sets, largest_block))
    }

    /// The operation that the host's call returns to.
    pub fn halt(&self) -> Pc {
        Pc::new(self.ops.as_ptr())
    }

    pub fn index_of(&self, pc: Pc) -> usize {
        pc.index_from(self.halt())
    }

    pub fn detail(&self, pc: Pc) -> &Detail {
        &self.details[self.index_of(pc)]
    }

    /// The bytecode that an operation came from; `None` for the host's.
    pub fn place(&self, pc: Pc) -> Option<Place> {
        let Detail { function, offset, .. } = *self.detail(pc);
        (pc != self.halt()).then_some(Place { function, offset })
    }
}

#[cfg(test)]
mod tests {
    use datalang_compiler::{Options, Source, compile};

    use super::*;

    fn opcodes(text: &str, function: Option<FunctionId>) -> Vec<Opcode> {
        let module =
            compile(&Source::from_bytes("test.dl", text), &Options::default()).unwrap().module;
        let details = Code::load(&module).unwrap().details;
        let wanted = |detail: &&Detail| function.is_none_or(|function| detail.function == function);
        details.iter().filter(wanted).map(|detail| detail.opcode).collect()
    }

    #[test]
    fn the_host_stack_test_has_every_operation() {
        let present = opcodes(include_str!("../../tests/every_operation.dl"), None);
        let missing: Vec<_> =
            Opcode::ALL.iter().filter(|opcode| !present.contains(opcode)).collect();
        assert!(missing.is_empty(), "{missing:?}");
    }

    #[test]
    fn a_list_loop_needs_no_moves() {
        let text = "main |-> fun () -> 0
            sum |-> fun (xs, acc) -> match xs with [] -> acc | x :: xs -> @sum (xs, acc + x)";
        assert_eq!(
            opcodes(text, Some(FunctionId(1)))[..3],
            [Opcode::Unpack2, Opcode::Add, Opcode::Loop]
        );
    }
}
