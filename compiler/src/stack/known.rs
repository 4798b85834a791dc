//! What the stack analysis knows of values: function pointers, and the closures that hold them.

use std::collections::HashMap;

use datalang_bytecode::internal::{Constant, FunctionId, Image, Shape, Tag};
use datalang_bytecode::ocaml::{ENVIRONMENT, is_closure_tag};

/// A loop can wrap closures in closures without end, so the deepest are forgotten.
const MAX_DEPTH: u32 = 8;

/// What is known of the parameters, or of the slots. In order of slot.
pub type Slots = Vec<(u32, Known)>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Known {
    Function(FunctionId),
    /// An index into [`Blocks`].
    Block(usize),
    /// What a lookup gives for a function that has no variant.
    NoVariant,
    /// What the lookup of this index gives for an unknown pointer.
    LookedUp(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Block {
    tag: Tag,
    fields: Vec<Option<Known>>,
    depth: u32,
}

/// Equal blocks have one number, so calls with equal closures are analysed once.
pub struct Blocks {
    /// For each tag, whether nothing ever stores into its blocks. Only those can be followed.
    is_constant: Vec<bool>,
    blocks: Vec<Block>,
    numbers: HashMap<Block, usize>,
}

impl Blocks {
    pub fn new(image: &Image) -> Self {
        let is_constant =
            |tag: &String| image.ocaml.is_some() && (is_closure_tag(tag) || tag == ENVIRONMENT);
        Blocks {
            is_constant: image.tags.iter().map(is_constant).collect(),
            blocks: Vec::new(),
            numbers: HashMap::new(),
        }
    }

    pub fn make(&mut self, tag: Tag, fields: impl Iterator<Item = Option<Known>>) -> Option<Known> {
        if !self.is_constant[tag.index()] {
            return None;
        }
        let fields: Vec<_> =
            fields.map(|field| field.filter(|own| self.depth(*own) < MAX_DEPTH)).collect();
        let depth = fields.iter().flatten().map(|field| self.depth(*field) + 1).max()?;
        let block = Block { tag, fields, depth };
        let number = self.numbers.entry(block).or_insert_with_key(|block| {
            self.blocks.push(block.clone());
            self.blocks.len() - 1
        });
        Some(Known::Block(*number))
    }

    fn block(&self, value: Known) -> Option<&Block> {
        if let Known::Block(number) = value { Some(&self.blocks[number]) } else { None }
    }

    fn depth(&self, value: Known) -> u32 {
        self.block(value).map_or(0, |block| block.depth)
    }

    /// `index` counts from 1.
    pub fn field(&self, value: Known, index: u32) -> Option<Known> {
        *self.block(value)?.fields.get(index as usize - 1)?
    }

    /// `None` if it may or may not.
    pub fn has_shape(&self, value: Known, shape: Shape) -> Option<bool> {
        let Block { tag, fields, .. } = match value {
            Known::Function(function) => {
                return Some(shape == Shape::Constant(Constant::Function(function)));
            }
            Known::NoVariant => return Some(shape == Shape::Constant(Constant::Unit)),
            Known::Block(_) | Known::LookedUp(_) => self.block(value)?,
        };
        let size = fields.len() as u32;
        Some(shape == Shape::Block(*tag, size) || shape == Shape::Tuple(size))
    }
}
