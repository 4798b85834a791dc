//! Chooses the interpreter's step for each operation of the IR.

use std::collections::HashMap;
use std::ops::Range;

use datalang_bytecode::Module;
use datalang_bytecode::internal::{FunctionId, Intrinsic, LINK_WORDS, WORD_BYTES};

use super::cpu::Test;
use super::steps::{self, Direct, Indirect, Opcode, Step};
use super::switch::{FEW_CASES, SwitchTable};
use crate::ir::*;
use crate::op::{Distance, Op};
use crate::word::{Header, Word};

pub struct Encoded {
    pub opcode: Opcode,
    pub op: Op,
}

impl<S: Step> From<S> for Encoded {
    fn from(step: S) -> Self {
        Encoded { opcode: S::OPCODE, op: Op::new(step) }
    }
}

/// The nodes that make each step: one, or some neighbouring moves. A label is a group and no step.
pub fn groups(nodes: &[Node]) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        use Operation::{Const, Move};
        let ahead = |count: usize| nodes.get(start + count).map(|node| &node.operation);
        let length = match (ahead(0)?, ahead(1), ahead(2)) {
            (Move { .. }, Some(Move { .. }), Some(Move { .. })) => 3,
            (Move { .. }, Some(Move { .. } | Const { .. }), _) => 2,
            _ => 1,
        };
        start += length;
        Some(start - length..start)
    })
}

pub struct Encoder<'a> {
    pub module: &'a Module,
    pub function: &'a Function,
    /// Where each label is, and where this step will be.
    pub labels: &'a HashMap<Label, usize>,
    pub index: usize,
    pub switches: &'a mut Vec<SwitchTable>,
    pub calls: &'a mut Vec<(usize, Direct)>,
}

impl Encoder<'_> {
    pub fn encode(&mut self, group: &[Node]) -> Option<Encoded> {
        use Operation::*;
        Some(match group[0].operation {
            Label(_) => return None,
            Move { to, from } => moves(steps::Move { to, from }, &group[1..]),
            Const { to, value } => steps::Const { to, value }.into(),
            Unary { operator, to, operand } => unary(operator, to, operand),
            Binary { operator, to, left, right } => binary(operator, to, left, right),
            AddConst { to, operand, addend } => {
                steps::AddImm { to, operand, twice_addend: addend << 1 }.into()
            }
            Compare { relation, to, left, right } => compare(relation, to, left, right),

            Jump(label) => steps::Jump { target: self.distance(label) }.into(),
            JumpIf { condition, target } => jump_if(condition, self.distance(target)),
            Unpack { subject, shape, fields, otherwise } => {
                self.unpack(subject, shape, fields, otherwise)
            }
            Switch { subject, ref cases } => self.switch(subject, cases),

            Field { to, block, index } => steps::Field { to, block, index }.into(),
            Load { to, block, index: Index::Const(index) } => {
                steps::LoadImm { to, block, index }.into()
            }
            Load { to, block, index: Index::In(index) } => steps::Load { to, block, index }.into(),
            Store { block, index: Index::Const(index), value } => {
                steps::StoreImm { block, value, index }.into()
            }
            Store { block, index: Index::In(index), value } => {
                steps::Store { block, value, index }.into()
            }
            Global { to } => steps::Global { to }.into(),
            SetGlobal { value } => steps::SetGlobal { value }.into(),
            Block { to, header, fields } => block(to, header, fields),
            MakeBlock { to, size } => steps::MakeBlock { to, size }.into(),
            Pack { to, tag, first, count } => steps::Pack { to, tag, first, count }.into(),
            Operation::Intrinsic(call) => intrinsic(call),

            Call { function, result, .. } => {
                steps::Call { call: self.direct(function, Some(result)) }.into()
            }
            TailCall { function, .. } if function == self.function.id => {
                steps::Loop { call: self.direct(function, None) }.into()
            }
            TailCall { function, .. } => {
                steps::TailCall { call: self.direct(function, None) }.into()
            }
            Apply { callee, count, result, catches: false } => {
                steps::Apply { call: Indirect { callee, count, result } }.into()
            }
            Apply { callee, count, result, catches: true } => {
                steps::Catch { call: Indirect { callee, count, result } }.into()
            }
            TailApply { callee, count } => {
                steps::TailApply { call: Indirect { callee, count, result: Slot(0) } }.into()
            }
            Return { value } => steps::Return { value }.into(),
            End { ending: Ending::Raise, value } => steps::Raise { value }.into(),
            End { ending: Ending::Exit, value } => steps::Exit { value }.into(),
            End { ending: Ending::Fail, value } => steps::Fail { value }.into(),
            End { ending: Ending::NoMatch, value } => steps::NoMatch { value }.into(),

            Print { value } => steps::Print { value }.into(),
            Write { channel: Channel::Output, value } => steps::Write { value }.into(),
            Write { channel: Channel::Errors, value } => steps::WriteError { value }.into(),
            Read { to } => steps::Read { to }.into(),
        })
    }

    fn distance(&self, label: Label) -> Distance {
        Distance::between(self.index, self.labels[&label])
    }

    fn unpack(
        &self,
        subject: Slot,
        shape: Shape,
        fields: [Option<Slot>; UNPACKED_FIELDS],
        otherwise: Label,
    ) -> Encoded {
        let test = Test { header: shape.header(), subject, otherwise: self.distance(otherwise) };
        let is_wanted = fields.iter().any(Option::is_some);
        let [a, b, c, d] = fields.map(|field| field.unwrap_or(self.function.spare()));
        match (shape, if is_wanted { shape.header().size() } else { 0 }) {
            (Shape::Block(_), 1) => steps::Unpack1 { test, fields: [a] }.into(),
            (Shape::Block(_), 2) => steps::Unpack2 { test, fields: [a, b] }.into(),
            (Shape::Block(_), 3) => steps::Unpack3 { test, fields: [a, b, c] }.into(),
            (Shape::Block(_), 4) => steps::Unpack4 { test, fields: [a, b, c, d] }.into(),
            (Shape::Block(_), _) => steps::TestBlock { test }.into(),
            (Shape::Tuple(_), 2) => steps::UnpackPair { test, fields: [a, b] }.into(),
            (Shape::Tuple(_), 3) => steps::UnpackTriple { test, fields: [a, b, c] }.into(),
            (Shape::Tuple(_), _) => steps::TestTuple { test }.into(),
        }
    }

    fn switch(&mut self, subject: Slot, cases: &[(Key, Label)]) -> Encoded {
        let cases: Vec<_> = cases.iter().map(|&(key, label)| (key, self.distance(label))).collect();
        let owned = SwitchTable::new(&cases, Distance::between(0, 1));
        let (table, shift) = (owned.address(), owned.shift);
        self.switches.push(owned);
        if cases.len() <= FEW_CASES {
            steps::Switch { subject, table }.into()
        } else {
            steps::HashedSwitch { subject, shift, table }.into()
        }
    }

    fn direct(&mut self, function: FunctionId, result: Option<Slot>) -> Direct {
        let below = result.map_or(0, |result| result.0 + LINK_WORDS);
        let call = Direct {
            function,
            result: result.unwrap_or(Slot(0)),
            reach: (below + self.module.frame_words(function)) * WORD_BYTES as u32,
            target: Distance::between(0, 0),
        };
        self.calls.push((self.index, call));
        call
    }
}

fn moves(first: steps::Move, rest: &[Node]) -> Encoded {
    use Operation::{Const, Move};
    let mut rest = rest.iter().map(|node| &node.operation);
    match (rest.next(), rest.next()) {
        (Some(&Const { to, value }), _) => {
            steps::MoveConst { first, second: steps::Const { to, value } }.into()
        }
        (Some(&Move { to, from }), next) => {
            let second = steps::Move { to, from };
            match next {
                Some(&Move { to, from }) => {
                    steps::Move3 { first, second, third: steps::Move { to, from } }.into()
                }
                _ => steps::Move2 { first, second }.into(),
            }
        }
        _ => first.into(),
    }
}

fn unary(operator: Unary, to: Slot, operand: Slot) -> Encoded {
    match operator {
        Unary::Neg => steps::Neg { to, operand }.into(),
        Unary::Not => steps::Not { to, operand }.into(),
        Unary::IsInt => steps::IsInt { to, operand }.into(),
        Unary::Character => steps::Character { to, operand }.into(),
        Unary::Code => steps::Code { to, operand }.into(),
        Unary::FieldCount => steps::FieldCount { to, operand }.into(),
    }
}

fn intrinsic(call: IntrinsicCall) -> Encoded {
    match call.intrinsic {
        Intrinsic::LoadByte => steps::LoadByte { call }.into(),
        Intrinsic::StoreByte => steps::StoreByte { call }.into(),
        Intrinsic::FloatAdd | Intrinsic::FloatSub | Intrinsic::FloatMul | Intrinsic::FloatDiv => {
            steps::FloatArithmetic { call }.into()
        }
        Intrinsic::FloatLt | Intrinsic::FloatLe => steps::FloatOrder { call }.into(),
        _ => steps::Intrinsic { call }.into(),
    }
}

fn binary(operator: Binary, to: Slot, left: Slot, right: Slot) -> Encoded {
    match operator {
        Binary::Add => steps::Add { to, left, right }.into(),
        Binary::Sub => steps::Sub { to, left, right }.into(),
        Binary::Mul => steps::Mul { to, left, right }.into(),
        Binary::Div => steps::Div { to, left, right }.into(),
        Binary::Mod => steps::Mod { to, left, right }.into(),
        Binary::BitAnd => steps::BitAnd { to, left, right }.into(),
        Binary::BitXor => steps::BitXor { to, left, right }.into(),
        Binary::ShiftLeft => steps::ShiftLeft { to, left, right }.into(),
        Binary::ShiftRight => steps::ShiftRight { to, left, right }.into(),
    }
}

fn compare(relation: Relation, to: Slot, left: Slot, right: Slot) -> Encoded {
    match relation {
        Relation::Eq => steps::Eq { to, left, right }.into(),
        Relation::Ne => steps::Ne { to, left, right }.into(),
        Relation::Lt => steps::Lt { to, left, right }.into(),
        Relation::Le => steps::Le { to, left, right }.into(),
        Relation::Gt | Relation::Ge => compare(relation.mirrored(), to, right, left),
    }
}

fn jump_if(condition: Condition, target: Distance) -> Encoded {
    match condition {
        Condition::Boolean { operand, wanted: true } => {
            steps::JumpIfTrue { operand, target }.into()
        }
        Condition::Boolean { operand, wanted: false } => {
            steps::JumpIfFalse { operand, target }.into()
        }
        Condition::IsInt { operand, wanted: true } => steps::JumpIfInt { operand, target }.into(),
        Condition::IsInt { operand, wanted: false } => {
            steps::JumpIfNotInt { operand, target }.into()
        }
        Condition::IsFloat { operand, header, wanted } => {
            steps::JumpIfFloat { operand, header, wanted, target }.into()
        }
        Condition::IsCharacter { operand, wanted } => {
            steps::JumpIfCharacter { operand, wanted, target }.into()
        }
        Condition::Compare { relation, left, right } => {
            jump_on_slots(relation, left, right, target)
        }
        Condition::CompareConst { relation, left, right } => {
            jump_on_const(relation, left, right, target)
        }
    }
}

fn jump_on_slots(relation: Relation, left: Slot, right: Slot, target: Distance) -> Encoded {
    match relation {
        Relation::Eq => steps::JumpIfEq { left, right, target }.into(),
        Relation::Ne => steps::JumpIfNe { left, right, target }.into(),
        Relation::Lt => steps::JumpIfLt { left, right, target }.into(),
        Relation::Le => steps::JumpIfLe { left, right, target }.into(),
        Relation::Gt | Relation::Ge => jump_on_slots(relation.mirrored(), right, left, target),
    }
}

fn jump_on_const(relation: Relation, left: Slot, right: Word, target: Distance) -> Encoded {
    match relation {
        Relation::Eq => steps::JumpIfEqImm { left, right, target }.into(),
        Relation::Ne => steps::JumpIfNeImm { left, right, target }.into(),
        Relation::Lt => steps::JumpIfLtImm { left, right, target }.into(),
        Relation::Le => steps::JumpIfLeImm { left, right, target }.into(),
        Relation::Gt => steps::JumpIfGtImm { left, right, target }.into(),
        Relation::Ge => steps::JumpIfGeImm { left, right, target }.into(),
    }
}

fn block(to: Slot, header: Header, fields: Fields) -> Encoded {
    let [a, b, c, d, e] = match fields {
        Fields::Listed(listed) => listed,
        Fields::StartingAt(first) => return steps::BlockN { header, to, first }.into(),
    };
    match header.size() {
        1 => steps::Block1 { header, to, fields: [a] }.into(),
        2 => steps::Block2 { header, to, fields: [a, b] }.into(),
        3 => steps::Block3 { header, to, fields: [a, b, c] }.into(),
        4 => steps::Block4 { header, to, fields: [a, b, c, d] }.into(),
        _ => steps::Block5 { header, to, fields: [a, b, c, d, e] }.into(),
    }
}
