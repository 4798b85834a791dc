//! Lays all functions out in one array, and turns labels and callees into distances.

use std::cell::Cell;
use std::collections::HashMap;

use datalang_bytecode::Module;
use datalang_bytecode::internal::{FunctionId, Instruction, Offset, WORD_BYTES};

use super::code::{Code, Detail, Sequel};
use super::cpu::Callee;
use super::encode::{Encoded, Encoder, groups};
use super::steps::{self, Direct};
use super::switch::SwitchTable;
use crate::ir::{Function, Operation, SlotSet, SlotSets, TooComplex};
use crate::load;
use crate::op::{Distance, Op, Pc};

#[derive(Default)]
struct Linker {
    ops: Vec<Op>,
    details: Vec<Detail>,
    sequels: Vec<Sequel>,
    entries: Vec<usize>,
    switches: Vec<SwitchTable>,
    /// They get their targets last, when all functions have a place.
    calls: Vec<(usize, Direct)>,
}

/// A function that has a `countdown` traps after so many calls.
pub fn link(
    module: &Module,
    countdown: impl Fn(FunctionId) -> Option<u32>,
) -> Result<Code, TooComplex> {
    let functions = &module.image().functions;
    let instructions = functions.iter().flat_map(|function| &function.code);
    let mut slot_sets = SlotSets::new(instructions.clone().count());
    let mut linker = Linker::default();
    linker.push(steps::Halt {}.into(), FunctionId(0), Offset(0), SlotSet::default());
    for id in (0..functions.len() as u32).map(FunctionId) {
        linker.entries.push(linker.ops.len());
        if let Some(calls) = countdown(id) {
            let tally = steps::Tally { countdown: Cell::new(calls) };
            linker.push(tally.into(), id, Offset(0), SlotSet::default());
        }
        linker.add(module, load::function(module, id, &mut slot_sets)?)?;
    }
    linker.resolve_calls();

    let Linker { ops, details, entries, switches, .. } = linker;
    let callee = |(id, entry): (FunctionId, usize)| Callee {
        entry: Pc::new(ops.as_ptr()).after(entry),
        arity: functions[id.index()].arity,
        frame_bytes: module.frame_words(id) * WORD_BYTES as u32,
    };
    let functions = (0..).map(FunctionId).zip(entries).map(callee).collect();
    let largest_block = instructions.map(block_size).max().unwrap_or(0) as usize + 1;
    Ok(Code { ops, details, functions, _switches: switches, slot_sets, largest_block })
}

fn block_size(instruction: &Instruction) -> u32 {
    match *instruction {
        // An indirect call may have to pack its arguments.
        Instruction::Block(_, size)
        | Instruction::Apply(size)
        | Instruction::Catch(size)
        | Instruction::TailApply(size) => size,
        _ => 0,
    }
}

impl Linker {
    fn push(&mut self, encoded: Encoded, function: FunctionId, offset: Offset, live: SlotSet) {
        self.ops.push(encoded.op);
        self.details.push(Detail { opcode: encoded.opcode, function, offset, live });
        self.sequels.push(Sequel { expected: self.ops.len(), returns_result: false });
    }

    fn add(&mut self, module: &Module, mut function: Function) -> Result<(), TooComplex> {
        let (mut labels, mut end) = (HashMap::new(), self.ops.len());
        for group in groups(&function.nodes) {
            match function.nodes[group.start].operation {
                Operation::Label(label) => _ = labels.insert(label, end),
                _ => end += 1,
            }
        }
        if end > Distance::MAX_OPS {
            return Err(TooComplex);
        }

        let mut last_written = None;
        for group in Vec::from_iter(groups(&function.nodes)) {
            let index = self.ops.len();
            let mut encoder = Encoder {
                module,
                function: &function,
                labels: &labels,
                index,
                switches: &mut self.switches,
                calls: &mut self.calls,
            };
            let Some(encoded) = encoder.encode(&function.nodes[group.clone()]) else { continue };
            let node = &mut function.nodes[group.start];
            self.push(encoded, function.id, node.offset, node.live);
            match node.operation {
                Operation::Jump(label) => self.sequels[index].expected = labels[&label],
                Operation::Return { value } => {
                    self.sequels[index - 1].returns_result = last_written == Some(value)
                }
                _ => {}
            }
            last_written = node.operation.destination().copied();
        }
        Ok(())
    }

    fn resolve_calls(&mut self) {
        for &(index, call) in &self.calls {
            let entry = self.entries[call.function.index()];
            self.ops[index] = Op::new(Direct { target: Distance::between(index, entry), ..call });
            self.sequels[index].expected = entry;
        }
        #[cfg(threaded)]
        super::threaded::thread(&mut self.ops, |index| self.details[index].opcode, &self.sequels);
    }
}

#[cfg(test)]
mod tests {
    use datalang_compiler::{Options, Source, compile};

    use super::*;
    use crate::exec::steps::Opcode;

    fn opcodes(name: &str, text: &str, function: Option<FunctionId>) -> Vec<Opcode> {
        let module = compile(&Source::from_bytes(name, text), &Options::default()).unwrap().module;
        let details = link(&module, |_| Some(0)).unwrap().details;
        let wanted = |detail: &&Detail| function.is_none_or(|function| detail.function == function);
        details.iter().filter(wanted).map(|detail| detail.opcode).collect()
    }

    #[test]
    fn the_host_stack_test_has_every_operation() {
        let mut present = opcodes("test.dl", include_str!("../../tests/every_operation.dl"), None);
        present.extend(opcodes("test.ml", include_str!("../../tests/packed_operations.ml"), None));
        let missing: Vec<_> =
            Opcode::ALL.iter().filter(|opcode| !present.contains(opcode)).collect();
        assert!(missing.is_empty(), "{missing:?}");
    }

    #[test]
    fn a_list_loop_needs_no_moves() {
        let text = "main |-> fun () -> 0
            sum |-> fun (xs, acc) -> match xs with [] -> acc | x :: xs -> @sum (xs, acc + x)";
        assert_eq!(
            opcodes("test.dl", text, Some(FunctionId(1)))[..4],
            [Opcode::Tally, Opcode::Unpack2, Opcode::Add, Opcode::Loop]
        );
    }
}
