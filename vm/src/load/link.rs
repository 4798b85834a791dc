//! Lays all functions out in one array, and turns labels and callees into distances.

use std::collections::HashMap;

use datalang_bytecode::Module;
use datalang_bytecode::internal::{FunctionId, LINK_WORDS, Offset, WORD_BYTES};

use super::node::{Body, Item, Node};
use super::{Callee, Code, Detail, SlotSet, SlotSets, TooComplex};
use crate::exec::{OPERANDS, Op, Opcode, Pc, SwitchTable, thread};

/// Keeps the distance of every jump and call within 32 bits.
const MAX_OPS: usize = i32::MAX as usize / size_of::<Op>();

pub struct Linker {
    ops: Vec<Op>,
    details: Vec<Detail>,
    entries: Vec<usize>,
    /// Each switch's operation, and its keys with their targets.
    switches: Vec<(usize, Vec<(u64, usize)>)>,
}

impl Linker {
    pub fn new() -> Self {
        let halt = Detail {
            opcode: Opcode::Halt,
            function: FunctionId(0),
            offset: Offset(0),
            live: SlotSet::default(),
        };
        Linker {
            ops: vec![Op::new([0; OPERANDS], 0)],
            details: vec![halt],
            entries: vec![],
            switches: vec![],
        }
    }

    pub fn add(&mut self, function: FunctionId, body: Body) -> Result<(), TooComplex> {
        let entry = self.ops.len();
        self.entries.push(entry);
        let (nodes, labels) = pack(body.items);
        if entry + nodes.len() > MAX_OPS {
            return Err(TooComplex);
        }
        for Node { opcode, operands, immediate, target, offset, live } in nodes {
            let (index, mut op) = (self.ops.len(), Op::new(operands, immediate));
            if let Some(target) = target {
                op.set_target(index, entry + labels[&target]);
            }
            if opcode.is_switch() {
                let cases = body.switches[immediate as usize].iter();
                self.switches.push((
                    index,
                    cases.map(|(key, target)| (*key, entry + labels[target])).collect(),
                ));
            }
            self.ops.push(op);
            self.details.push(Detail { opcode, function, offset, live });
        }
        Ok(())
    }

    pub fn finish(self, module: &Module, slot_sets: SlotSets, largest_block: usize) -> Code {
        let Linker { mut ops, details, entries, switches } = self;
        let bytes = |words: u32| words * WORD_BYTES as u32;
        let mut successors: Vec<_> = (1..=ops.len()).collect();
        for (index, (op, detail)) in ops.iter_mut().zip(&details).enumerate() {
            if let Opcode::Call | Opcode::TailCall | Opcode::Loop = detail.opcode {
                let [result, _, callee, ..] = op.operands;
                let below = if detail.opcode == Opcode::Call { result + LINK_WORDS } else { 0 };
                op.immediate = bytes(below + module.frame_words(FunctionId(callee))).into();
                op.set_target(index, entries[callee as usize]);
            }
            if let Opcode::Call | Opcode::TailCall | Opcode::Loop | Opcode::Jump = detail.opcode {
                successors[index] = op.target(index);
            }
        }
        thread(&mut ops, |index| details[index].opcode, &successors);

        let first = ops.as_ptr();
        let pc = |index: usize| Pc::new(first.wrapping_add(index));
        let callee = |(id, entry): (FunctionId, usize)| Callee {
            entry: pc(entry),
            arity: module.image().functions[id.index()].arity,
            frame_bytes: bytes(module.frame_words(id)),
        };
        let table = |(index, cases): (usize, Vec<(u64, usize)>)| {
            let cases: Vec<_> = cases.into_iter().map(|(key, target)| (key, pc(target))).collect();
            let table = SwitchTable::new(&cases, pc(index + 1));
            (ops[index].immediate, ops[index].operands[1]) = (table.address(), table.shift);
            table
        };
        Code {
            functions: (0..).map(FunctionId).zip(entries).map(callee).collect(),
            _switches: switches.into_iter().map(table).collect(),
            ops,
            details,
            slot_sets,
            largest_block,
        }
    }
}

/// Joins neighbouring moves into one operation, and finds where each label ends up.
fn pack(items: Vec<Item>) -> (Vec<Node>, HashMap<Offset, usize>) {
    let (mut nodes, mut labels) = (Vec::<Node>::new(), HashMap::new());
    let mut after_label = false;
    for item in items {
        match item {
            Item::Removed => {}
            Item::Label(label) => {
                labels.insert(label, nodes.len());
                after_label = true;
            }
            Item::Node(node) => {
                let last = nodes.last_mut().filter(|_| !std::mem::take(&mut after_label));
                if !last.is_some_and(|last| absorb(last, &node)) {
                    nodes.push(node);
                }
            }
        }
    }
    (nodes, labels)
}

fn absorb(last: &mut Node, next: &Node) -> bool {
    let used = last.opcode.roles().len();
    last.opcode = match (last.opcode, next.opcode) {
        (Opcode::Move, Opcode::Move) => Opcode::Move2,
        (Opcode::Move2, Opcode::Move) => Opcode::Move3,
        (Opcode::Move, Opcode::Const) => Opcode::MoveConst,
        _ => return false,
    };
    let added = next.opcode.roles().len();
    last.operands[used..used + added].copy_from_slice(&next.operands[..added]);
    last.immediate = next.immediate;
    true
}
