//! What instructions refer to.

use crate::intrinsic::Intrinsic;

/// A position on the current frame's stack, counted from the first parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(pub u32);

/// The index of an instruction within its function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Offset(pub u32);

/// An index into the module's functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub u32);

/// An instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub function: FunctionId,
    pub offset: Offset,
}

/// An index into the module's tags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag(pub u32);

impl Tag {
    pub const CONS: Tag = Tag(0);
    pub const PAIR: Tag = Tag(1);
    /// The names that every tag table starts with.
    pub const PREDEFINED: [&str; 2] = ["CONS", "PAIR"];
    /// The name of the block that `catch` puts an exception in.
    pub const RAISED: &str = "Raised";
    /// The name of the exception that a call raises if it does not fit under the stack limit.
    pub const STACK_OVERFLOW: &str = "Stack_overflow";

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl FunctionId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Offset {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Any value but a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Constant {
    Unit,
    Bool(bool),
    Int(i64),
    Tag(Tag),
    Function(FunctionId),
}

/// The outermost layer of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Shape {
    Constant(Constant),
    /// A block with this tag and this many fields.
    Block(Tag, u32),
    /// A block with this many fields, whatever its tag.
    Tuple(u32),
}

impl Shape {
    /// The number of fields of a value of this shape.
    pub fn size(self) -> u32 {
        match self {
            Shape::Constant(_) => 0,
            Shape::Block(_, size) | Shape::Tuple(size) => size,
        }
    }
}

/// Any operand, so that the verifier and the disassembler treat all instructions alike.
#[derive(Clone, Copy)]
pub(crate) enum Operand<'a> {
    Count(u32),
    Slot(Slot),
    Target(Offset),
    Function(FunctionId),
    Tag(Tag),
    Constant(Constant),
    Shape(Shape),
    Intrinsic(Intrinsic),
    Cases(&'a [(Shape, Offset)]),
}

macro_rules! operand_from {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<&$type> for Operand<'_> {
            fn from(value: &$type) -> Self {
                Operand::$variant(*value)
            }
        }
    )*};
}

operand_from!(u32 => Count, Slot => Slot, Offset => Target, FunctionId => Function, Tag => Tag,
    Constant => Constant, Shape => Shape, Intrinsic => Intrinsic);

impl<'a> From<&'a Vec<(Shape, Offset)>> for Operand<'a> {
    fn from(cases: &'a Vec<(Shape, Offset)>) -> Self {
        Operand::Cases(cases)
    }
}
