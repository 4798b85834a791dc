//! Symbolic values. A *public* one stands for two similar values, `v_s ≈ v_t`, one on each side.

use std::collections::HashMap;

use crate::code::{BinaryOp, Constant, UnaryOp};

/// Equal terms have equal numbers, and a term's parts have lower ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);

/// A name that a goal has made up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Constant(Constant),
    /// Any two similar values.
    Public(Symbol),
    /// Any value of the target's, even a private block of a caller. Nobody may look inside it.
    Opaque(Symbol),
    /// A block that one side has allocated.
    Location(Symbol),
    /// What a public block holds while the public heap is in one state. Field 0 is the tag.
    Field {
        heap: Symbol,
        block: Value,
        index: Value,
    },
    Unary(UnaryOp, Value),
    Binary(BinaryOp, Value, Value),
    /// `if a then b else c`, where `a` is a Boolean.
    Choice(Value, Value, Value),
}

/// A dictionary of terms. It holds no knowledge, so a search can hand it to the kernel.
#[derive(Clone, Default)]
pub struct Values {
    terms: Vec<(Term, bool)>,
    numbers: HashMap<Term, Value>,
}

impl Values {
    pub fn of(&mut self, term: Term) -> Value {
        if let Some(known) = self.numbers.get(&term) {
            return *known;
        }
        let is_public = match term {
            // That depends on whether both programs have the function.
            Term::Constant(Constant::Function(_)) => false,
            Term::Opaque(_) | Term::Location(_) => false,
            Term::Choice(_, yes, no) => self.is_plainly_public(yes) && self.is_plainly_public(no),
            Term::Constant(_) | Term::Public(_) | Term::Field { .. } => true,
            Term::Unary(..) | Term::Binary(..) => true,
        };
        let value = Value(self.terms.len() as u32);
        self.terms.push((term, is_public));
        self.numbers.insert(term, value);
        value
    }

    pub fn constant(&mut self, constant: Constant) -> Value {
        self.of(Term::Constant(constant))
    }

    pub fn term(&self, value: Value) -> Term {
        self.terms[value.0 as usize].0
    }

    /// Whether it is public by its form alone.
    pub fn is_plainly_public(&self, value: Value) -> bool {
        self.terms[value.0 as usize].1
    }
}
