//! Labels, tests and jumps. A test whose outcome is known leaves no code.

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;

use super::Translator;
use super::arithmetic::condition_code;
use super::state::{Edge, Kind};
use crate::ir::{Condition, Key, Label, Relation, Shape, Slot};
use crate::word::{Header, Word};

/// More cases than this are halved before they are tried in order.
const FEW_CASES: usize = 6;

impl Translator<'_> {
    pub(super) fn label(&mut self, label: Label) {
        let mut edges = self.running.jumps.remove(&label).unwrap_or_default();
        edges.extend(self.take_edge());
        let running = &self.running;
        for edge in &mut edges {
            edge.state
                .retain(running.base, |slot| running.body.is_live_before(running.node, Slot(slot)));
        }
        self.merge_with(edges);
    }

    fn lead(&mut self, edge: Option<Edge>, target: Label) {
        self.running.jumps.entry(target).or_default().extend(edge);
    }

    pub(super) fn jump(&mut self, target: Label) {
        let edge = self.take_edge();
        self.lead(edge, target);
    }

    fn jump_on(&mut self, test: Value, target: Label) {
        let edge = self.fork(test, false);
        self.lead(Some(edge), target);
    }

    fn decided(&self, condition: Condition) -> Option<bool> {
        match condition {
            Condition::Boolean { operand, wanted } => match self.kind(operand) {
                Kind::Const(word) => word.as_bool().map(|value| value == wanted),
                _ => None,
            },
            Condition::IsInt { operand, wanted } => {
                let kind = self.kind(operand);
                (kind != Kind::Unknown).then_some(kind.is_int() == wanted)
            }
            Condition::CompareConst {
                relation: relation @ (Relation::Eq | Relation::Ne),
                left,
                right,
            } => match self.kind(left) {
                Kind::Const(word) => Some((word == right) == (relation == Relation::Eq)),
                Kind::Block(_) => Some(relation == Relation::Ne),
                _ => None,
            },
            Condition::CompareConst { .. } | Condition::Compare { .. } => None,
        }
    }

    pub(super) fn jump_if(&mut self, condition: Condition, target: Label) {
        match self.decided(condition) {
            Some(true) => return self.jump(target),
            Some(false) => return,
            None => {}
        }
        let test = match condition {
            Condition::Boolean { operand, wanted } => {
                let value = self.boolean(operand);
                self.code.test_against(value, IntCC::Equal, Word::bool(wanted).0 as i64)
            }
            Condition::IsInt { operand, wanted } => {
                return self.jump_on_int(operand, wanted, target);
            }
            Condition::Compare { relation, left, right } => self.relate(relation, left, right),
            Condition::CompareConst { relation, left, right } => {
                let left =
                    if relation.needs_integers() { self.int(left) } else { self.value(left) };
                self.code.test_against(left, condition_code(relation), right.0 as i64)
            }
        };
        self.jump_on(test, target);
    }

    fn jump_on_int(&mut self, operand: Slot, wanted: bool, target: Label) {
        let value = self.value(operand);
        let is_other = self.code.test_bits(value, 1, IntCC::Equal);
        // A program asks this to give integers a fast path.
        let other = self.fork(is_other, true);
        self.state.learn(value, Kind::Int);
        if wanted {
            self.jump(target);
            self.go_on_from(Some(other));
        } else {
            self.lead(Some(other), target);
        }
    }

    pub(super) fn unpack(
        &mut self,
        subject: Slot,
        shape: Shape,
        fields: &[Option<Slot>],
        otherwise: Label,
    ) {
        let kind = self.kind(subject);
        if !kind.may_be_block() {
            return self.jump(otherwise);
        }
        let block = self.value(subject);
        if kind == Kind::Unknown {
            let is_other = self.is_no_block(block);
            self.jump_on(is_other, otherwise);
        }
        let (found, wanted) = match shape {
            Shape::Block(header) => (self.code.load(block, 0), header.0),
            Shape::Tuple(header) => (self.code.load_half(block), u64::from(header.0 as u32)),
        };
        let differs = self.code.test_against(found, IntCC::NotEqual, wanted as i64);
        self.jump_on(differs, otherwise);
        self.state.learn(block, Kind::Block(shape.header().size() as u32));
        for (index, to) in (1..).zip(fields) {
            if let Some(to) = *to {
                self.load_field(to, block, index);
            }
        }
    }

    pub(super) fn switch(&mut self, subject: Slot, cases: &[(Key, Label)]) {
        let (headers, constants): (Vec<_>, Vec<_>) =
            cases.iter().partition(|(key, _)| Header(key.0).is_well_formed());
        let value = self.value(subject);
        if headers.is_empty() {
            return self.search(value, constants);
        }
        let is_other = self.is_no_block(value);
        let other = self.fork(is_other, false);
        let unmatched = self.aside(other, |this| this.search(value, constants));
        let header = self.code.load(value, 0);
        self.search(header, headers);
        self.merge_with(unmatched);
    }

    /// Goes on if no case has the key.
    fn search(&mut self, key: Value, mut cases: Vec<(Key, Label)>) {
        if cases.len() <= FEW_CASES {
            for (case, target) in cases {
                let is_equal = self.code.test_against(key, IntCC::Equal, case.0 as i64);
                self.jump_on(is_equal, target);
            }
            return;
        }
        cases.sort_by_key(|case| case.0);
        let upper = cases.split_off(cases.len() / 2);
        let is_upper =
            self.code.test_against(key, IntCC::UnsignedGreaterThanOrEqual, upper[0].0.0 as i64);
        let above = self.fork(is_upper, false);
        let unmatched = self.aside(above, |this| this.search(key, upper));
        self.search(key, cases);
        self.merge_with(unmatched);
    }
}
