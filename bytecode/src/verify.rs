//! The verifier. The machine's `unsafe` code cites these rules by number.
//!
//! - **V1** Tags start with `CONS` and `PAIR`. Tags and function names are distinct, and no text
//!   holds a control character.
//! - **V2** Every tag, function, file and line exists. Integers fit in 63 bits. Sizes, arities,
//!   argument counts and field indices are between 1 and 65,535. A slide keeps at most 64. The two
//!   packed tags differ, and are none that the machine itself makes blocks of.
//! - **V3** The stack never underflows, and every slot named is below its top. So a slot is
//!   written before it is read.
//! - **V4** Jumps go forward, to a label no higher than the stack. So each instruction has one
//!   height, and only calls can loop.
//! - **V5** Every instruction is reachable, and the last does not fall through.
//! - **V6** A direct call passes as many arguments as its function takes.
//! - **V7** The cases of a switch are distinct constants or tagged blocks.

use std::collections::HashSet;

use crate::image::{Function, Image, MAX_FIELDS, MAX_INT, MAX_SLID, MIN_INT, Packing};
use crate::instruction::Instruction;
use crate::ocaml::Interface;
use crate::operand::{Constant, Offset, Operand, Shape, Tag};

/// Keeps every frame offset, in bytes, well within 32 bits.
const MAX_HEIGHT: u32 = 1 << 24;

/// A rule of the verifier that a module breaks, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("invalid bytecode in {place}: {violation}")]
pub struct VerifyError {
    place: String,
    violation: Violation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
enum Violation {
    #[error("the tags do not start with CONS and PAIR (rule V1)")]
    PredefinedTags,
    #[error("a name is repeated (rule V1)")]
    RepeatedName,
    #[error("some text holds a control character (rule V1)")]
    ControlCharacter,
    #[error("{0} is out of range (rule V2)")]
    OutOfRange(&'static str),
    #[error("the stack underflows (rule V3)")]
    Underflow,
    #[error("a slot is above the top of the stack (rule V3)")]
    SlotAboveTop,
    #[error("a jump does not go forward to a label (rule V4)")]
    BadTarget,
    #[error("a label is higher than the stack that reaches it (rule V4)")]
    LabelTooHigh,
    #[error("the instruction is unreachable (rule V5)")]
    Unreachable,
    #[error("the code runs past its end (rule V5)")]
    FallsOffEnd,
    #[error("a call passes the wrong number of arguments (rule V6)")]
    WrongArity,
    #[error("the cases of a switch overlap (rule V7)")]
    OverlappingCases,
}

type Check = Result<(), Violation>;

fn require(holds: bool, violation: Violation) -> Check {
    if holds { Ok(()) } else { Err(violation) }
}

/// Gives each function's greatest stack height.
pub(crate) fn verify(image: &Image) -> Result<Vec<u32>, VerifyError> {
    check_tables(image)
        .map_err(|violation| VerifyError { place: "the tables".into(), violation })?;
    let check = |function: &Function| {
        let mut walk = Walk::new(image, function);
        walk.run().map_err(|violation| VerifyError {
            place: format!("`{}` at offset {}", function.name, walk.offset),
            violation,
        })
    };
    image.functions.iter().map(check).collect()
}

fn check_tables(image: &Image) -> Check {
    require(image.tags.iter().take(2).eq(Tag::PREDEFINED), Violation::PredefinedTags)?;
    let names = || image.functions.iter().map(|function| &function.name);
    require(distinct(image.tags.iter()) && distinct(names()), Violation::RepeatedName)?;
    let lines = image.lines.iter().map(|line| &line.text);
    let labels = image.ocaml.iter().flat_map(Interface::texts);
    for text in image.tags.iter().chain(&image.files).chain(names()).chain(lines).chain(labels) {
        require(!text.contains(char::is_control), Violation::ControlCharacter)?;
    }
    let labelled = image.ocaml.as_ref().is_none_or(|own| own.labels.len() == image.functions.len());
    require(labelled, Violation::OutOfRange("the number of labels"))?;
    if let Some(Packing { string, character, float }) = image.packing {
        let packable = Tag::PREDEFINED.len()..image.tags.len();
        let is_packable =
            |tag: Tag| packable.contains(&tag.index()) && image.tags[tag.index()] != Tag::RAISED;
        let is_third = |tag: Tag| is_packable(tag) && tag != string && tag != character;
        let is_sound = is_packable(string)
            && is_packable(character)
            && string != character
            && float.is_none_or(is_third);
        require(is_sound, Violation::OutOfRange("a packed tag"))?;
    }
    let files_exist = image.lines.iter().all(|line| (line.file as usize) < image.files.len());
    require(files_exist, Violation::OutOfRange("a file"))
}

fn distinct<T: Eq + std::hash::Hash>(mut items: impl Iterator<Item = T>) -> bool {
    let mut seen = HashSet::new();
    items.all(|item| seen.insert(item))
}

fn check_size(size: u32, what: &'static str) -> Check {
    require((1..=MAX_FIELDS).contains(&size), Violation::OutOfRange(what))
}

/// One pass over a function is enough, since jumps only go forward.
struct Walk<'a> {
    image: &'a Image,
    function: &'a Function,
    offset: usize,
    height: u32,
    jumped_to: Vec<bool>,
}

impl<'a> Walk<'a> {
    fn new(image: &'a Image, function: &'a Function) -> Self {
        let jumped_to = vec![false; function.code.len()];
        Walk { image, function, offset: 0, height: function.arity, jumped_to }
    }

    fn run(&mut self) -> Result<u32, Violation> {
        check_size(self.function.arity, "the arity")?;
        self.check_sites()?;
        let mut max_height = self.height;
        let mut falls_in = true;
        for (offset, instruction) in self.function.code.iter().enumerate() {
            self.offset = offset;
            require(falls_in || self.jumped_to[offset], Violation::Unreachable)?;
            if let (Instruction::Label(height), true) = (instruction, falls_in) {
                require(*height <= self.height, Violation::LabelTooHigh)?;
            }
            self.step(instruction)?;
            require(self.height <= MAX_HEIGHT, Violation::OutOfRange("the stack's height"))?;
            max_height = max_height.max(self.height);
            falls_in = instruction.falls_through();
        }
        require(!falls_in, Violation::FallsOffEnd)?;
        Ok(max_height)
    }

    fn check_sites(&self) -> Check {
        let sites = &self.function.sites;
        let in_range = sites.iter().all(|(offset, site)| {
            offset.index() < self.function.code.len()
                && (site.line.0 as usize) < self.image.lines.len()
        });
        let ordered = sites.is_sorted_by(|a, b| a.0 < b.0);
        require(in_range && ordered, Violation::OutOfRange("a source position"))
    }

    fn step(&mut self, instruction: &Instruction) -> Check {
        let after = instruction.height_after(self.height).ok_or(Violation::Underflow)?;
        // Slots and labels must exist in what the instruction leaves of the stack.
        self.height -= instruction.stack_effect().0;
        for operand in instruction.operands() {
            self.check_operand(operand)?;
        }
        self.height = after;
        match *instruction {
            Instruction::Block(_, size) => check_size(size, "a block's size"),
            Instruction::Slide(_, kept) => {
                require(kept <= MAX_SLID, Violation::OutOfRange("what a slide keeps"))
            }
            Instruction::Field(_, index) => check_size(index, "a field's index"),
            Instruction::Apply(count)
            | Instruction::TailApply(count)
            | Instruction::Catch(count) => check_size(count, "the number of arguments"),
            Instruction::Call(function, count) | Instruction::TailCall(function, count) => {
                let arity = self.image.functions[function.index()].arity;
                require(count == arity, Violation::WrongArity)
            }
            _ => Ok(()),
        }
    }

    fn check_operand(&mut self, operand: Operand) -> Check {
        match operand {
            Operand::Count(_)
            | Operand::Intrinsic(_)
            | Operand::Constant(Constant::Unit | Constant::Bool(_)) => Ok(()),
            Operand::Slot(slot) => require(slot.0 < self.height, Violation::SlotAboveTop),
            Operand::Target(target) => self.check_jump(target),
            Operand::Function(function) | Operand::Constant(Constant::Function(function)) => {
                let exists = function.index() < self.image.functions.len();
                require(exists, Violation::OutOfRange("a function"))
            }
            Operand::Tag(tag) | Operand::Constant(Constant::Tag(tag)) => {
                require(tag.index() < self.image.tags.len(), Violation::OutOfRange("a tag"))
            }
            Operand::Constant(Constant::Int(value)) => {
                require((MIN_INT..=MAX_INT).contains(&value), Violation::OutOfRange("an integer"))
            }
            Operand::Shape(Shape::Constant(value)) => self.check_operand(Operand::Constant(value)),
            Operand::Shape(Shape::Tuple(size)) => check_size(size, "a block's size"),
            Operand::Shape(Shape::Block(tag, size)) => {
                self.check_operand(Operand::Tag(tag))?;
                check_size(size, "a block's size")
            }
            Operand::Cases(cases) => {
                for &(shape, target) in cases {
                    require(!matches!(shape, Shape::Tuple(_)), Violation::OverlappingCases)?;
                    self.check_operand(Operand::Shape(shape))?;
                    self.check_jump(target)?;
                }
                require(distinct(cases.iter().map(|case| case.0)), Violation::OverlappingCases)
            }
        }
    }

    fn check_jump(&mut self, target: Offset) -> Check {
        let Some(Instruction::Label(height)) = self.function.code.get(target.index()) else {
            return Err(Violation::BadTarget);
        };
        require(target.index() > self.offset, Violation::BadTarget)?;
        self.jumped_to[target.index()] = true;
        require(*height <= self.height, Violation::LabelTooHigh)
    }
}
