//! The cases of a `match`, as rows of tests that are still to be made.

use std::collections::HashMap;
use std::iter::Peekable;

use datalang_bytecode::internal::{Shape, Slot};

use super::Next;
use super::emitter::Label;
use crate::core::*;

/// How many of a row's tests are searched for one to share.
const LOOKAHEAD: usize = 32;

#[derive(Clone, Copy)]
pub enum Subject<'s> {
    Slot(Slot),
    /// A tuple that was never built, as the slots of its fields.
    Spread(&'s [Slot]),
}

/// What is left to do for one case, or for one side of a `|`.
pub struct Row<'s, 'a> {
    /// The next is last.
    pub tests: Vec<Test<'s, 'a>>,
    pub bindings: Vec<(Variable, Subject<'s>)>,
    pub action: Action<'s, 'a>,
}

#[derive(Clone, Copy)]
pub enum Test<'s, 'a> {
    Shape(Slot, Shape, &'a [Pattern<'a>]),
    Or(Alternatives<'s, 'a>),
    Impossible,
}

#[derive(Clone, Copy)]
pub struct Alternatives<'s, 'a> {
    pub subject: Subject<'s>,
    pub sides: &'a [Pattern<'a>],
    pub variables: &'a [Variable],
}

#[derive(Clone, Copy)]
pub enum Action<'s, 'a> {
    Run(Case<'a>, Next),
    /// Copy the variables to the slots that all sides agree on, and go on with the enclosing row.
    Rejoin(&'s HashMap<Variable, Slot>, Label),
}

impl<'s, 'a> Row<'s, 'a> {
    pub fn new(subject: Subject<'s>, pattern: &Pattern<'a>, action: Action<'s, 'a>) -> Self {
        let mut row = Row { tests: vec![], bindings: vec![], action };
        row.add(subject, pattern);
        row
    }

    pub fn add(&mut self, subject: Subject<'s>, mut pattern: &Pattern<'a>) {
        while let Pattern::Alias(inner, variable) = *pattern {
            self.bindings.push((variable, subject));
            pattern = inner;
        }
        let size = |fields: &[Pattern]| fields.len() as u32;
        let test = match (*pattern, subject) {
            (Pattern::Any | Pattern::Alias(..), _) => return,
            (Pattern::Variable(variable), _) => return self.bindings.push((variable, subject)),
            (Pattern::Or(sides, variables), _) => {
                Test::Or(Alternatives { subject, sides, variables })
            }
            (Pattern::Const(value, _), Subject::Slot(slot)) => {
                Test::Shape(slot, Shape::Constant(value), &[])
            }
            (Pattern::Block(tag, fields), Subject::Slot(slot)) => {
                Test::Shape(slot, Shape::Block(tag, size(fields)), fields)
            }
            (Pattern::Tuple(fields), Subject::Slot(slot)) => {
                Test::Shape(slot, Shape::Tuple(size(fields)), fields)
            }
            (
                Pattern::Tuple(fields) | Pattern::Block(Tag::PAIR, fields),
                Subject::Spread(slots),
            ) if fields.len() == slots.len() => {
                let pairs = slots.iter().zip(fields).rev();
                return pairs.for_each(|(slot, field)| self.add(Subject::Slot(*slot), field));
            }
            (Pattern::Const(..) | Pattern::Block(..) | Pattern::Tuple(_), Subject::Spread(_)) => {
                Test::Impossible
            }
        };
        self.tests.push(test);
    }

    /// Takes out this row's test of `slot`, if it excludes or equals `like`. A tuple overlaps
    /// tagged blocks, so the two kinds cannot be told apart by one test.
    fn take_test(&mut self, slot: Slot, like: Shape) -> Option<(Shape, &'a [Pattern<'a>])> {
        let is_tuple = |shape| matches!(shape, Shape::Tuple(_));
        let mut recent = self.tests.iter().enumerate().rev().take(LOOKAHEAD);
        let (index, found) = recent.find_map(|(index, test)| match *test {
            Test::Shape(own, shape, fields) if own == slot && is_tuple(shape) == is_tuple(like) => {
                Some((index, (shape, fields)))
            }
            _ => None,
        })?;
        self.tests.remove(index);
        Some(found)
    }
}

/// Rows that expect one shape, each with its patterns for the fields.
pub type Branch<'s, 'a> = (Shape, Vec<(Row<'s, 'a>, &'a [Pattern<'a>])>);

/// Takes the following rows for as long as they test `slot` too, and sorts them by shape.
pub fn gather<'s, 'a>(
    slot: Slot,
    first: Branch<'s, 'a>,
    rows: &mut Peekable<impl Iterator<Item = Row<'s, 'a>>>,
) -> Vec<Branch<'s, 'a>> {
    let like = first.0;
    let mut indices = HashMap::from([(like, 0)]);
    let mut branches = vec![first];
    while let Some((shape, fields)) = rows.peek_mut().and_then(|row| row.take_test(slot, like)) {
        let index = *indices.entry(shape).or_insert_with(|| {
            branches.push((shape, Vec::new()));
            branches.len() - 1
        });
        branches[index].1.extend(rows.next().map(|row| (row, fields)));
    }
    branches
}
