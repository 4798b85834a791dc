//! What is known of a value at a point of the code.

use cranelift_codegen::ir::Value;

use crate::word::{Header, Word};

/// One of the [`Unbuilt`](super::state::Unbuilt) blocks of a state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct BlockId(pub usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Unknown,
    Const(Word),
    Bool,
    Character,
    /// A function that takes so many arguments, and where its code was when it was looked up.
    Called {
        arity: u32,
        entry: Value,
    },

    Int,
    Positive,
    /// An integer that is at least 0, and below the length of that block.
    Position {
        block: Value,
    },
    /// One more than such a position, and so the index of a field.
    Index {
        block: Value,
        position: Value,
    },

    /// With at least so many fields.
    Block(u32),
    Packed,
    /// The machine's global value, with at least so many fields.
    Globals(u32),
    /// A store can change a tag, so this is known only until the next one that may.
    Shaped(Header),
    /// A float that is a word, and its number.
    Small(Value),
    /// A float with the usual tag, and its number. It may be a block, so this too lasts only until a store.
    Float(Value),
    Unbuilt(BlockId),
    /// The number in an unbuilt float. It is no word, and is in no slot.
    Number,
}

/// Two values of different sorts are not equal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Int,
    Bool,
    Character,
    Block,
    Other,
}

impl Kind {
    pub fn sort(self) -> Option<Sort> {
        use Kind::*;
        Some(match self {
            Unknown | Float(_) => return None,
            Int | Positive | Position { .. } | Index { .. } => Sort::Int,
            Bool => Sort::Bool,
            Character => Sort::Character,
            Block(_) | Packed | Globals(_) | Shaped(_) | Unbuilt(_) => Sort::Block,
            Const(word) if word.is_int() => Sort::Int,
            Const(word) if word.as_bool().is_some() => Sort::Bool,
            Const(word) if word.is_character() => Sort::Character,
            Const(_) | Called { .. } | Small(_) | Number => Sort::Other,
        })
    }

    pub fn is(self, sort: Sort) -> bool {
        self.sort() == Some(sort)
    }

    pub fn may_be_block(self) -> bool {
        self.sort().is_none_or(|sort| sort == Sort::Block)
    }

    pub fn constant(self) -> Option<Word> {
        if let Kind::Const(word) = self { Some(word) } else { None }
    }

    pub fn int(self) -> Option<i64> {
        self.constant().filter(|word| word.is_int()).map(Word::int_value)
    }

    /// The integer is at least this.
    pub fn least(self) -> Option<i64> {
        match self {
            Kind::Positive | Kind::Index { .. } => Some(1),
            Kind::Position { .. } => Some(0),
            _ => self.int(),
        }
    }

    pub fn header(self) -> Option<Header> {
        if let Kind::Shaped(header) = self { Some(header) } else { None }
    }

    /// For a block on the heap, the fields that it is sure to have.
    pub fn fields(self) -> Option<u32> {
        match self {
            Kind::Block(size) | Kind::Globals(size) => Some(size),
            Kind::Packed => Some(0),
            _ => self.header().map(|header| header.size() as u32),
        }
    }

    pub fn is_packed(self) -> bool {
        self == Kind::Packed || self.header().is_some_and(Header::is_packed)
    }

    /// What is true of both.
    pub fn common(self, other: Kind) -> Kind {
        let both = |holds: fn(Kind) -> bool| holds(self) && holds(other);
        if self == other {
            return self;
        }
        if let Some(header) = self.header().filter(|header| other.header() == Some(*header)) {
            return Kind::Shaped(header);
        }
        match self.sort().filter(|sort| other.is(*sort)) {
            Some(Sort::Int) if both(|kind| kind.least() >= Some(1)) => Kind::Positive,
            Some(Sort::Int) => Kind::Int,
            Some(Sort::Bool) => Kind::Bool,
            Some(Sort::Character) => Kind::Character,
            Some(Sort::Block) if both(Kind::is_packed) => Kind::Packed,
            Some(Sort::Block) => Kind::Block(self.fields().min(other.fields()).unwrap_or(0)),
            Some(Sort::Other) | None => Kind::Unknown,
        }
    }

    pub fn implies(self, other: Kind) -> bool {
        self.common(other) == other
    }

    /// What is still known after any field may have been stored into.
    pub fn without_contents(self) -> Kind {
        if let Kind::Float(_) = self { Kind::Unknown } else { self }
    }

    /// The same for any field or tag. A packed block's tag never changes.
    pub fn without_tag(self) -> Kind {
        match self.header() {
            Some(header) if !header.is_packed() => Kind::Block(header.size() as u32),
            _ => self.without_contents(),
        }
    }

    /// A call would have to keep the number, which costs more than to find it again.
    pub fn without_number(self) -> Kind {
        if let Kind::Small(_) = self { Kind::Unknown } else { self }
    }

    /// What is still known where the block that an integer counts in may have moved.
    pub fn without_block(self) -> Kind {
        if let Kind::Position { .. } | Kind::Index { .. } = self { Kind::Int } else { self }
    }
}
