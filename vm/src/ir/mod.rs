//! What the loader makes of a function, and what both engines start from: operations that name the
//! slots of a frame. Jumps go only forward, and a function loops by a tail call of itself.
//!
//! ```text
//! sum (xs, acc):  unpack xs, as a cons, into x and xs, else go to `end`
//!                 acc ← acc + x
//!                 tail call sum
//! ```

mod slot_set;
mod uses;

pub use datalang_bytecode::internal::Slot;
use datalang_bytecode::internal::{FunctionId, Intrinsic, Offset, Tag};
pub use slot_set::{SlotSet, SlotSets, TooComplex};
pub use uses::Role;

use crate::word::{Header, Word};

/// The most fields that a test loads as it goes.
pub const UNPACKED_FIELDS: usize = 4;
/// The most fields of a new block that can come from any slots.
pub const LISTED_FIELDS: usize = 5;

pub struct Function {
    pub id: FunctionId,
    pub frame_words: u32,
    pub nodes: Vec<Node>,
}

pub struct Node {
    pub operation: Operation,
    /// The instruction that this came from.
    pub offset: Offset,
    /// The slots to keep if a collection happens at this allocation, or during this call.
    pub live: SlotSet,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Label(pub Offset);

/// An operation reads all its operands before it writes any, and writes none if it jumps.
pub enum Operation {
    Move {
        to: Slot,
        from: Slot,
    },
    Const {
        to: Slot,
        value: Word,
    },
    Unary {
        operator: Unary,
        to: Slot,
        operand: Slot,
    },
    Binary {
        operator: Binary,
        to: Slot,
        left: Slot,
        right: Slot,
    },
    AddConst {
        to: Slot,
        operand: Slot,
        addend: i64,
    },
    Compare {
        relation: Relation,
        to: Slot,
        left: Slot,
        right: Slot,
    },

    Label(Label),
    Jump(Label),
    JumpIf {
        condition: Condition,
        target: Label,
    },
    Unpack {
        subject: Slot,
        shape: Shape,
        fields: [Option<Slot>; UNPACKED_FIELDS],
        otherwise: Label,
    },
    /// Goes on to the next operation if no case fits.
    Switch {
        subject: Slot,
        cases: Box<[(Key, Label)]>,
    },

    /// Unchecked: a test has just found a block this large.
    Field {
        to: Slot,
        block: Slot,
        index: u32,
    },
    Load {
        to: Slot,
        block: Slot,
        index: Index,
    },
    Store {
        block: Slot,
        index: Index,
        value: Slot,
    },
    Global {
        to: Slot,
    },
    SetGlobal {
        value: Slot,
    },
    Block {
        to: Slot,
        header: Header,
        fields: Fields,
    },
    MakeBlock {
        to: Slot,
        size: Slot,
    },

    /// Makes a packed block from neighbouring slots.
    Pack {
        to: Slot,
        tag: Tag,
        first: Slot,
        count: u32,
    },
    Intrinsic(IntrinsicCall),

    /// The link starts at `result`, and the arguments follow it.
    Call {
        function: FunctionId,
        count: u32,
        result: Slot,
    },
    Apply {
        callee: Slot,
        count: u32,
        result: Slot,
        catches: bool,
    },
    /// The arguments are the first slots.
    TailCall {
        function: FunctionId,
        count: u32,
    },
    TailApply {
        callee: Slot,
        count: u32,
    },
    Return {
        value: Slot,
    },
    End {
        ending: Ending,
        value: Slot,
    },

    Print {
        value: Slot,
    },
    Write {
        channel: Channel,
        value: Slot,
    },
    Read {
        to: Slot,
    },
}

#[derive(Clone, Copy)]
pub struct IntrinsicCall {
    pub intrinsic: Intrinsic,
    pub to: Slot,
    /// The last one is repeated to fill the array.
    pub operands: [Slot; Intrinsic::MAX_OPERANDS],
}

#[derive(Clone, Copy)]
pub enum Unary {
    Neg,
    Not,
    IsInt,
    FieldCount,
    /// Of an integer.
    Character,
    /// Unchecked: a test has just found a character.
    Code,
}

/// On integers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    BitAnd,
    BitXor,
    ShiftLeft,
    ShiftRight,
}

/// `Eq` and `Ne` take any values, and the others integers. `Gt` and `Ge` check the right one first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Clone, Copy)]
pub enum Condition {
    Boolean {
        operand: Slot,
        wanted: bool,
    },
    IsInt {
        operand: Slot,
        wanted: bool,
    },
    IsCharacter {
        operand: Slot,
        wanted: bool,
    },
    /// A small float, or a block with this header.
    IsFloat {
        operand: Slot,
        header: Header,
        wanted: bool,
    },
    Compare {
        relation: Relation,
        left: Slot,
        right: Slot,
    },
    /// The constant is one that the relation takes.
    CompareConst {
        relation: Relation,
        left: Slot,
        right: Word,
    },
}

#[derive(Clone, Copy)]
pub enum Shape {
    Block(Header),
    /// A block of this header's size, with any tag.
    Tuple(Header),
}

/// A constant's own word, or a block's header.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(pub u64);

#[derive(Clone, Copy)]
pub enum Index {
    /// At least 1.
    Const(i64),
    In(Slot),
}

/// Where a new block's fields are. Its header tells how many.
#[derive(Clone, Copy)]
pub enum Fields {
    Listed([Slot; LISTED_FIELDS]),
    StartingAt(Slot),
}

#[derive(Clone, Copy)]
pub enum Ending {
    Raise,
    Exit,
    Fail,
    NoMatch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Channel {
    Output,
    Errors,
}

impl Function {
    /// The frame's last slot, which the bytecode never reaches. It holds a value only within a run
    /// of moves, so any other operation may overwrite it.
    pub fn spare(&self) -> Slot {
        Slot(self.frame_words - 1)
    }
}

impl Relation {
    pub fn negated(self) -> Relation {
        match self {
            Relation::Eq => Relation::Ne,
            Relation::Ne => Relation::Eq,
            Relation::Lt => Relation::Ge,
            Relation::Le => Relation::Gt,
            Relation::Gt => Relation::Le,
            Relation::Ge => Relation::Lt,
        }
    }

    /// The same test with its operands swapped.
    pub fn mirrored(self) -> Relation {
        match self {
            Relation::Eq | Relation::Ne => self,
            Relation::Lt => Relation::Gt,
            Relation::Le => Relation::Ge,
            Relation::Gt => Relation::Lt,
            Relation::Ge => Relation::Le,
        }
    }

    pub fn needs_integers(self) -> bool {
        !matches!(self, Relation::Eq | Relation::Ne)
    }
}

impl Shape {
    pub fn header(self) -> Header {
        match self {
            Shape::Block(header) | Shape::Tuple(header) => header,
        }
    }
}
