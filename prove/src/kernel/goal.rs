//! The judgement `ownership ∗ facts ⊢ source ≳ target { postcondition }`. A clone takes constant time.

use std::rc::Rc;

use rpds::{List, RedBlackTreeMap, RedBlackTreeSet, Vector};

use super::value::{Symbol, Value};
use crate::code::{Constant, Expr, Operator, Side, Tag, Variable};

#[derive(Clone)]
pub struct Goal {
    pub source: Thread,
    pub target: Thread,
    pub facts: Facts,
    /// The state of the public heap. Whatever may change that gives it a new name.
    pub heap: Symbol,
    pub post: Post,
    /// No symbol from this one on is in use.
    pub unused: Symbol,
}

/// Besides this, the results are similar, and so is what the source's cells were filled with.
#[derive(Clone, Default)]
pub struct Post {
    pub result: Option<Sort>,
    pub others: Rc<[(Value, Sort)]>,
    /// What a caller has passed by a protocol. It need not be public to be given back.
    pub lent: Rc<[Value]>,
}

/// One side: an expression in its evaluation context, and the points-to assertions that it owns.
#[derive(Clone)]
pub struct Thread {
    pub focus: Focus,
    /// Innermost first.
    pub frames: List<Frame>,
    pub blocks: RedBlackTreeMap<Value, Block>,
    /// The destinations that a caller has lent. `None` is a content that nobody may read.
    pub cells: RedBlackTreeMap<Cell, Option<Value>>,
}

#[derive(Clone)]
pub struct Block {
    pub tag: Tag,
    pub fields: Vector<Option<Value>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub block: Value,
    pub index: Value,
}

/// Stands for the paper's substitution.
pub type Bindings = RedBlackTreeMap<Variable, Value>;

#[derive(Clone)]
pub struct Closure {
    pub expr: Expr,
    pub bindings: Bindings,
}

#[derive(Clone)]
pub enum Focus {
    /// Never a variable or a constant, which are values already.
    Expression(Closure),
    Operation(Operation),
    /// The innermost frame, if any, is then no operand.
    Value(Value),
}

/// An operation between two of its operands.
#[derive(Clone)]
pub struct Operation {
    pub operator: Operator,
    pub closure: Closure,
    pub pending: RedBlackTreeSet<usize>,
    pub done: RedBlackTreeMap<usize, Value>,
}

#[derive(Clone)]
pub enum Frame {
    Operand(Operation, usize),
    /// `match □ with …`
    Cases(Closure),
    /// The guard of a case, whose pattern has made the bindings `inside`.
    Guard {
        cases: Closure,
        subject: Value,
        case: usize,
        inside: Bindings,
    },
}

/// What is known of values. None of it can stop being true.
#[derive(Clone, Default)]
pub struct Facts {
    /// The bijection: the public value that a location has become.
    pub published: RedBlackTreeMap<Value, Value>,
    pub is: RedBlackTreeMap<Value, Class>,
    pub is_not: RedBlackTreeSet<(Value, Class)>,
    /// The public fields that both sides have loaded, and that therefore exist.
    pub loaded: RedBlackTreeSet<Cell>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Constant(Constant),
    Sort(Sort),
    /// A block with so many fields.
    Block(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    Int,
    Bool,
}

impl Goal {
    pub fn on(&self, side: Side) -> &Thread {
        match side {
            Side::Source => &self.source,
            Side::Target => &self.target,
        }
    }

    pub fn on_mut(&mut self, side: Side) -> &mut Thread {
        match side {
            Side::Source => &mut self.source,
            Side::Target => &mut self.target,
        }
    }

    pub fn fresh(&mut self) -> Symbol {
        self.unused.0 += 1;
        Symbol(self.unused.0 - 1)
    }

    pub fn forget_heap(&mut self) {
        self.heap = self.fresh();
    }
}

impl Thread {
    /// With no context, and owning nothing.
    pub fn bare(focus: Focus) -> Thread {
        Thread { focus, frames: List::new(), blocks: Default::default(), cells: Default::default() }
    }

    /// Puts a value in the place of the focus.
    pub fn give(&mut self, value: Value) {
        let Some(Frame::Operand(operation, index)) = self.frames.first() else {
            self.focus = Focus::Value(value);
            return;
        };
        let mut operation = operation.clone();
        operation.fill(*index, value);
        self.frames.drop_first_mut();
        self.focus = Focus::Operation(operation);
    }
}

impl Operation {
    pub fn fill(&mut self, index: usize, value: Value) {
        self.pending.remove_mut(&index);
        self.done.insert_mut(index, value);
    }
}

impl Closure {
    /// A part of it that is in the same scope.
    pub fn part(&self, expr: Expr) -> Closure {
        Closure { expr, bindings: self.bindings.clone() }
    }

    pub fn closed(expr: Expr) -> Closure {
        Closure { expr, bindings: Bindings::new() }
    }
}

impl Class {
    pub const TRUE: Class = Class::Constant(Constant::Bool(true));
    pub const FALSE: Class = Class::Constant(Constant::Bool(false));

    pub fn sort(self) -> Option<Sort> {
        match self {
            Class::Sort(sort) => Some(sort),
            Class::Constant(Constant::Int(_)) => Some(Sort::Int),
            Class::Constant(Constant::Bool(_)) => Some(Sort::Bool),
            Class::Constant(_) | Class::Block(_) => None,
        }
    }
}
