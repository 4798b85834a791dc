//! The operations whose outcome follows from what is known. They leave no code.

use std::cmp::Ordering;

use datalang_bytecode::internal::Packing;

use super::kind::{Kind, Sort};
use super::state::{Held, State};
use crate::ir::{Binary, Condition, Index, Key, Label, Operation, Relation, Shape, Slot, Unary};
use crate::word::Word;

pub enum Outcome {
    Jumps(Label),
    GoesOn(Vec<(Slot, Held)>),
}

/// The running function's slots in a state.
pub struct Known<'a> {
    pub state: &'a State,
    pub base: u32,
    pub packing: Option<Packing>,
}

impl Known<'_> {
    pub fn outcome(&self, operation: &Operation) -> Option<Outcome> {
        let (to, value) = match *operation {
            Operation::Label(_) => return Some(Outcome::GoesOn(Vec::new())),
            Operation::Jump(target) => return Some(Outcome::Jumps(target)),
            Operation::JumpIf { condition, target } => {
                return Some(jump_or_go_on(self.holds(condition)?.then_some(target)));
            }
            Operation::Switch { subject, ref cases } => {
                let key = self.key(subject)?;
                return Some(jump_or_go_on(
                    cases.iter().find(|case| case.0 == key).map(|case| case.1),
                ));
            }
            Operation::Unpack { subject, shape, ref fields, otherwise } => {
                if !self.has_shape(subject, shape)? {
                    return Some(Outcome::Jumps(otherwise));
                }
                let wanted = (1..).zip(fields).filter_map(|(index, to)| Some((index, (*to)?)));
                let values = wanted.map(|(index, to)| Some((to, self.field(subject, index)?)));
                return values.collect::<Option<_>>().map(Outcome::GoesOn);
            }

            Operation::Const { value, .. } if plain_number(value).is_some() => return None,
            Operation::Const { to, value } => (to, Held::constant(value)),
            Operation::Unary { operator, to, operand } => {
                (to, Held::constant(self.unary(operator, operand)?))
            }
            Operation::AddConst { to, operand, addend } => {
                (to, Held::constant(Word::int(self.kind(operand).int()?.wrapping_add(addend))))
            }
            Operation::Binary { operator, to, left, right } => {
                let result = calculate(operator, self.kind(left).int()?, self.kind(right).int()?)?;
                (to, Held::constant(Word::int(result)))
            }
            Operation::Compare { relation, to, left, right } => (
                to,
                Held::constant(Word::bool(relate(relation, self.kind(left), self.kind(right))?)),
            ),
            Operation::Field { to, block, index } => (to, self.field(block, index.into())?),
            Operation::Load { to, block, index } => (to, self.field(block, self.index(index)?)?),
            _ => return None,
        };
        Some(Outcome::GoesOn(vec![(to, value)]))
    }

    /// An unbuilt float may turn out to be a word, so it does not count as a block.
    fn held(&self, slot: Slot) -> Held {
        let held = self.state.held(self.base + slot.0);
        self.state.number(held).map_or(held, |number| Held { kind: Kind::Float(number), ..held })
    }

    fn kind(&self, slot: Slot) -> Kind {
        self.held(slot).kind
    }

    pub fn index(&self, index: Index) -> Option<i64> {
        match index {
            Index::Const(index) => Some(index),
            Index::In(slot) => self.kind(slot).int(),
        }
    }

    /// Field 0 is the tag.
    fn field(&self, block: Slot, index: i64) -> Option<Held> {
        let block = self.held(block);
        match index {
            0 if block.kind.is_packed() => Some(Held::constant(Word::tag(self.packing?.string))),
            0 => Some(Held::constant(Word::tag(self.state.header(block)?.tag()))),
            _ => self.state.fields(block)?.get(usize::try_from(index).ok()? - 1).copied(),
        }
    }

    fn key(&self, slot: Slot) -> Option<Key> {
        let header = self.state.header(self.held(slot)).map(|header| header.0);
        header.or(self.kind(slot).constant().map(|word| word.0)).map(Key)
    }

    pub fn has_shape(&self, slot: Slot, shape: Shape) -> Option<bool> {
        if !self.kind(slot).may_be_block() {
            return Some(false);
        }
        let header = self.state.header(self.held(slot))?;
        Some(match shape {
            Shape::Block(wanted) => header == wanted,
            Shape::Tuple(wanted) => header.has_size_of(wanted),
        })
    }

    fn unary(&self, operator: Unary, operand: Slot) -> Option<Word> {
        let kind = self.kind(operand);
        Some(match operator {
            Unary::Neg => Word::int(kind.int()?.wrapping_neg()),
            Unary::Not => Word::bool(!kind.constant()?.as_bool()?),
            Unary::IsInt => Word::bool(is_of(kind, Sort::Int)?),
            Unary::FieldCount if !kind.may_be_block() => Word::int(0),
            Unary::FieldCount => Word::int(self.state.header(self.held(operand))?.length() as i64),
            Unary::Character => Word::character(kind.int()?),
            Unary::Code => Word::int(kind.constant()?.code()),
        })
    }

    fn holds(&self, condition: Condition) -> Option<bool> {
        match condition {
            Condition::Boolean { operand, wanted } => {
                Some(self.kind(operand).constant()?.as_bool()? == wanted)
            }
            Condition::IsInt { operand, wanted } => {
                Some(is_of(self.kind(operand), Sort::Int)? == wanted)
            }
            Condition::IsCharacter { operand, wanted } => {
                Some(is_of(self.kind(operand), Sort::Character)? == wanted)
            }
            Condition::IsFloat { operand, header, wanted } => {
                let is_float = match self.kind(operand) {
                    Kind::Small(_) | Kind::Float(_) => true,
                    Kind::Const(word) => word.as_small_float().is_some(),
                    _ => self.has_shape(operand, Shape::Block(header))?,
                };
                Some(is_float == wanted)
            }
            Condition::Compare { relation, left, right } => {
                relate(relation, self.kind(left), self.kind(right))
            }
            Condition::CompareConst { relation, left, right } => {
                relate(relation, self.kind(left), Kind::Const(right))
            }
        }
    }
}

/// A constant float is held as a number, as a computed one is. A NaN is not: Cranelift may swap a
/// constant operand, and of two NaNs the first is kept.
pub fn plain_number(word: Word) -> Option<f64> {
    word.as_small_float().map(f64::from_bits).filter(|number| !number.is_nan())
}

/// For the sorts that no float is of.
fn is_of(kind: Kind, sort: Sort) -> Option<bool> {
    if let Kind::Float(_) = kind { Some(false) } else { Some(kind.sort()? == sort) }
}

/// `None` for a division by zero. A shift takes its count modulo 64.
fn calculate(operator: Binary, left: i64, right: i64) -> Option<i64> {
    Some(match operator {
        Binary::Add => left + right,
        Binary::Sub => left - right,
        Binary::Mul => left.wrapping_mul(right),
        Binary::Div => left.checked_div(right)?,
        Binary::Mod => left.checked_rem(right)?,
        Binary::BitAnd => left & right,
        Binary::BitXor => left ^ right,
        Binary::ShiftLeft => left.wrapping_shl(right as u32),
        Binary::ShiftRight => left.wrapping_shr(right as u32),
    })
}

fn jump_or_go_on(target: Option<Label>) -> Outcome {
    target.map_or(Outcome::GoesOn(Vec::new()), Outcome::Jumps)
}

fn relate(relation: Relation, left: Kind, right: Kind) -> Option<bool> {
    Some(match relation {
        Relation::Eq => are_same(left, right)?,
        Relation::Ne => !are_same(left, right)?,
        Relation::Lt => order(left, right)?.is_lt(),
        Relation::Le => order(left, right)?.is_le(),
        Relation::Gt => order(left, right)?.is_gt(),
        Relation::Ge => order(left, right)?.is_ge(),
    })
}

fn are_same(left: Kind, right: Kind) -> Option<bool> {
    match (left, right) {
        // No cell has an unbuilt block without that being known.
        (Kind::Unbuilt(_), _) | (_, Kind::Unbuilt(_)) | (Kind::Const(_), Kind::Const(_)) => {
            Some(left == right)
        }
        _ if left.sort()? != right.sort()? => Some(false),
        _ => order(left, right).map(Ordering::is_eq),
    }
}

fn order(left: Kind, right: Kind) -> Option<Ordering> {
    match (left.int(), right.int()) {
        (Some(left), Some(right)) => Some(left.cmp(&right)),
        (None, Some(right)) => (left.least()? > right).then_some(Ordering::Greater),
        (Some(left), None) => (right.least()? > left).then_some(Ordering::Less),
        (None, None) => None,
    }
}
