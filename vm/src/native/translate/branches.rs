//! Tests and jumps. A way that the interpreter was never seen to take is not translated.

use std::cmp::Reverse;

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;

use super::Translator;
use super::arithmetic::condition_code;
use super::kind::{Kind, Sort};
use crate::ir::{Condition, Key, Label, Relation, Shape, Slot};
use crate::word::{CHARACTER_BITS, Header, Word};

/// More cases than this are halved before they are tried in order.
const FEW_CASES: usize = 6;
/// A way that is taken less than once in so many times is laid out apart.
const RARE: u32 = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Odds {
    Never,
    Rare,
    Usual,
}

/// What a test has shown of a value.
type Lesson = Option<(Value, Kind)>;

impl Translator<'_> {
    /// Of going from the current node to a later one.
    pub(super) fn odds(&self, node: usize) -> Odds {
        let (here, there) = (self.visits(self.running.node), self.visits(node));
        // A recursion may have been watched only on its way down, and its end costs less than an exit.
        let ends_at_once =
            || self.running.within.is_none() && self.running.body.returns_at_once(node);
        if here > 0 && there == 0 && self.around.prunes && self.may_guess() && !ends_at_once() {
            Odds::Never
        } else if there < here / RARE && !self.running.body.loops {
            // The end of a loop is rare within it, but not within its caller.
            Odds::Rare
        } else {
            Odds::Usual
        }
    }

    pub(super) fn jump(&mut self, target: Label) {
        self.go_to(self.running.body.node_of(target));
    }

    fn go_to(&mut self, node: usize) {
        if self.odds(node) == Odds::Never { self.guess_never() } else { self.lead_to(node) }
    }

    fn jump_on(&mut self, test: Value, node: usize, lesson: Lesson) {
        let odds = self.odds(node);
        if odds == Odds::Never {
            return self.guess_not(test);
        }
        let mut edge = self.fork(test, odds == Odds::Rare);
        lesson.into_iter().for_each(|(value, kind)| edge.state.learn(value, kind));
        self.running.arrivals.entry(node).or_default().push(edge);
    }

    /// After the jumps of an operation.
    fn go_on(&mut self, lesson: Lesson) {
        match self.odds(self.running.node + 1) {
            Odds::Never => return self.guess_never(),
            Odds::Rare => self.code.turn_cold(),
            Odds::Usual => {}
        }
        lesson.into_iter().for_each(|(value, kind)| self.state.learn(value, kind));
    }

    pub(super) fn jump_if(&mut self, condition: Condition, target: Label) {
        let equality = |wanted: bool| if wanted { IntCC::Equal } else { IntCC::NotEqual };
        // The lesson is of the jump if `wanted`, and else of going on.
        let (test, lesson, wanted) = match condition {
            Condition::Boolean { operand, wanted } => {
                return self.test_boolean(operand, wanted, self.running.body.node_of(target));
            }
            Condition::IsInt { operand, wanted } => {
                let value = self.value(operand);
                (self.code.test_bits(value, 1, equality(!wanted)), Some((value, Kind::Int)), wanted)
            }
            Condition::IsCharacter { operand, wanted } => {
                let value = self.value(operand);
                let test = self.code.test_low_half(value, equality(wanted), CHARACTER_BITS);
                (test, Some((value, Kind::Character)), wanted)
            }
            Condition::IsFloat { operand, header, wanted } => {
                let (jump, next) = (self.running.body.node_of(target), self.running.node + 1);
                let (yes, no) = if wanted { (jump, next) } else { (next, jump) };
                return self.test_float(operand, header, yes, no);
            }
            Condition::Compare { relation, left, right } => {
                (self.relate(relation, left, right), None, true)
            }
            Condition::CompareConst { relation, left, right } => {
                let left =
                    if relation.needs_integers() { self.int(left) } else { self.value(left) };
                let test = self.code.test_against(left, condition_code(relation), right.0 as i64);
                let lesson = (!relation.needs_integers()).then_some((left, Kind::Const(right)));
                (test, lesson, relation == Relation::Eq)
            }
        };
        self.jump_on(test, self.running.body.node_of(target), lesson.filter(|_| wanted));
        self.go_on(lesson.filter(|_| !wanted));
    }

    /// A value that jumps is a Boolean, so only one that goes on needs a check.
    fn test_boolean(&mut self, operand: Slot, wanted: bool, node: usize) {
        let (value, is_known) = (self.value(operand), self.kind(operand).is(Sort::Bool));
        let [jumping, other] = [wanted, !wanted].map(Word::bool);
        let jumps = self.code.test_against(value, IntCC::Equal, jumping.0 as i64);
        self.jump_on(jumps, node, Some((value, Kind::Bool)));
        if !is_known {
            let is_neither = self.code.test_against(value, IntCC::NotEqual, other.0 as i64);
            self.leave_if(is_neither);
        }
        self.go_on(Some((value, Kind::Bool)));
    }

    /// Goes to one of two nodes.
    fn test_float(&mut self, operand: Slot, header: Header, yes: usize, no: usize) {
        let value = self.value(operand);
        if !self.kind(operand).is(Sort::Block) {
            let is_small = self.test_small(value, IntCC::Equal);
            self.jump_on(is_small, yes, None);
            let is_other = self.is_no_block(value);
            self.jump_on(is_other, no, None);
        }
        let found = self.code.load(value, 0);
        let is_equal = self.code.test_against(found, IntCC::Equal, header.0 as i64);
        self.jump_on(is_equal, yes, None);
        self.go_to(no);
    }

    pub(super) fn unpack(
        &mut self,
        subject: Slot,
        shape: Shape,
        fields: &[Option<Slot>],
        otherwise: Label,
    ) {
        if self.known_in(&self.state).has_shape(subject, shape) != Some(true) {
            let (block, otherwise) = (self.value(subject), self.running.body.node_of(otherwise));
            if !self.kind(subject).is(Sort::Block) {
                let is_other = self.is_no_block(block);
                self.jump_on(is_other, otherwise, None);
            }
            let header = self.code.load(block, 0);
            let (differs, kind) = match shape {
                Shape::Block(wanted) => (
                    self.code.test_against(header, IntCC::NotEqual, wanted.0 as i64),
                    Kind::Shaped(wanted),
                ),
                Shape::Tuple(wanted) => (
                    self.code.test_low_half(header, IntCC::NotEqual, wanted.0),
                    Kind::Block(wanted.size() as u32),
                ),
            };
            self.jump_on(differs, otherwise, None);
            self.go_on(Some((block, kind)));
        }
        if self.is_reachable {
            self.load_fields(
                subject,
                (1..).zip(fields).filter_map(|(index, to)| Some((index, (*to)?))),
            );
        }
    }

    pub(super) fn switch(&mut self, subject: Slot, cases: &[(Key, Label)]) {
        let mut cases: Vec<_> =
            cases.iter().map(|(key, label)| (*key, self.running.body.node_of(*label))).collect();
        cases.sort_by_key(|case| Reverse(self.visits(case.1)));
        if self.odds(self.running.node + 1) == Odds::Never {
            cases.retain(|case| self.odds(case.1) != Odds::Never);
        }
        let (headers, constants): (Vec<_>, Vec<_>) =
            cases.into_iter().partition(|(key, _)| Header(key.0).is_well_formed());
        let value = self.value(subject);
        if headers.is_empty() {
            return self.search(value, value, constants);
        }
        if !self.kind(subject).is(Sort::Block) {
            let is_other = self.is_no_block(value);
            if constants.is_empty() {
                self.jump_on(is_other, self.running.node + 1, None);
            } else {
                let other = self.fork(is_other, false);
                self.aside(other, |this| this.search(value, value, constants));
            }
        }
        let header = self.code.load(value, 0);
        self.search(value, header, headers);
    }

    /// The cases come with the commonest first. It goes on if none has the key.
    fn search(&mut self, subject: Value, key: Value, mut cases: Vec<(Key, usize)>) {
        let is_common =
            |case: &&(Key, usize)| self.visits(case.1) > self.visits(self.running.node) / 4;
        let tried = if cases.len() <= FEW_CASES {
            cases.len()
        } else {
            cases.iter().take(2).take_while(is_common).count()
        };
        for (Key(case), node) in cases.drain(..tried) {
            let is_equal = self.code.test_against(key, IntCC::Equal, case as i64);
            let kind =
                if key == subject { Kind::Const(Word(case)) } else { Kind::Shaped(Header(case)) };
            self.jump_on(is_equal, node, Some((subject, kind)));
        }
        if cases.is_empty() {
            return self.go_on(None);
        }
        let mut keys = Vec::from_iter(cases.iter().map(|case| case.0));
        keys.sort();
        let middle = keys[keys.len() / 2];
        let (upper, lower) = cases.into_iter().partition(|case| case.0 >= middle);
        let is_upper =
            self.code.test_against(key, IntCC::UnsignedGreaterThanOrEqual, middle.0 as i64);
        let above = self.fork(is_upper, false);
        self.aside(above, |this| this.search(subject, key, upper));
        self.search(subject, key, lower);
    }
}
