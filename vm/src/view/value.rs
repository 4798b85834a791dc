//! Reading values. They borrow the machine, so no collection can happen while one exists.

use std::collections::HashMap;
use std::fmt;

use datalang_bytecode::Module;
use datalang_bytecode::internal::{FunctionId, Packing, Tag};

use crate::bytes;
use crate::word::{BlockPtr, Header, Word};

/// The names behind tags and function pointers.
pub struct Symbols {
    pub module: Module,
    functions: HashMap<String, FunctionId>,
    /// The module's, then any that only the host has used.
    tags: Vec<String>,
    tag_ids: HashMap<String, Tag>,
    pub raised: Tag,
    pub packing: Option<Packing>,
}

impl Symbols {
    pub fn new(module: &Module) -> Symbols {
        let tags = module.image().tags.clone();
        let mut symbols = Symbols {
            module: module.clone(),
            functions: module
                .function_names()
                .map(String::from)
                .zip((0..).map(FunctionId))
                .collect(),
            tag_ids: tags.iter().cloned().zip((0..).map(Tag)).collect(),
            tags,
            raised: Tag::PAIR,
            packing: module.image().packing,
        };
        symbols.raised = symbols.tag(Tag::RAISED);
        symbols
    }

    #[inline(always)]
    pub fn tag_in(&self, header: Header) -> Tag {
        match self.packing {
            Some(packing) if header.is_packed() => packing.string,
            _ => header.tag(),
        }
    }

    #[inline(always)]
    pub fn small_floats(&self) -> Option<Tag> {
        self.packing?.float
    }

    /// Also of a character or a small float, which are kept without one.
    ///
    /// # Safety
    /// The word satisfies the Heap invariant.
    #[inline(always)]
    pub unsafe fn header_of(&self, word: Word) -> Option<Header> {
        if word.as_small_float().is_some() {
            return Some(Header::new(self.small_floats()?, 2));
        }
        if word.is_character() {
            return Some(Header::new(self.packing?.character, 1));
        }
        // SAFETY: the caller's promise.
        word.as_block().map(|block| unsafe { block.header() })
    }

    /// The float of this tag and these bits, unless it has to be a block.
    #[inline(always)]
    pub fn float_as_word(&self, tag: Tag, bits: u64) -> Option<Word> {
        Word::small_float(bits).filter(|_| self.small_floats() == Some(tag))
    }

    pub fn is_ocaml(&self) -> bool {
        self.module.image().ocaml.is_some()
    }

    pub fn function(&self, name: &str) -> Option<FunctionId> {
        self.functions.get(name).copied()
    }

    pub fn function_name(&self, function: FunctionId) -> &str {
        &self.module.image().functions[function.index()].name
    }

    pub fn tag(&mut self, name: &str) -> Tag {
        self.tag_ids.get(name).copied().unwrap_or_else(|| {
            let tag = Tag(self.tags.len() as u32);
            self.tags.push(name.into());
            self.tag_ids.insert(name.into(), tag);
            tag
        })
    }
}

/// A DataLang value. `Display` writes it as `@print` does, or as OCaml does if the program was
/// OCaml. `==` is DataLang's `=`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value<'vm> {
    /// `()`, which is also `[]`.
    Unit,
    /// `true` or `false`.
    Bool(bool),
    /// A 63-bit integer.
    Int(i64),
    /// A tag, such as `Leaf`.
    Tag(&'vm str),
    /// A function's name, without its `@`.
    Function(&'vm str),
    /// A tuple, a list cell or any other block.
    Block(Block<'vm>),
}

/// A block on a machine's heap. Two are equal if they are the same block.
///
/// OCaml's strings, characters and floats are blocks of integers here, however the machine keeps them.
#[derive(Clone, Copy)]
pub struct Block<'vm> {
    /// Its address, a character or a small float.
    word: Word,
    symbols: &'vm Symbols,
}

impl<'vm> Value<'vm> {
    /// # Safety
    /// `word` satisfies the Heap invariant in the machine that owns `symbols`.
    pub(crate) unsafe fn new(word: Word, symbols: &'vm Symbols) -> Self {
        if word.is_int() {
            Value::Int(word.int_value())
        } else if word.as_block().is_some()
            || word.is_character()
            || word.as_small_float().is_some()
        {
            Value::Block(Block { word, symbols })
        } else if let Some(tag) = word.as_tag() {
            Value::Tag(&symbols.tags[tag.index()])
        } else if let Some(function) = word.as_function() {
            Value::Function(symbols.function_name(function))
        } else {
            word.as_bool().map_or(Value::Unit, Value::Bool)
        }
    }
}

impl<'vm> Block<'vm> {
    /// # Safety
    /// As for [`Value::new`].
    pub(crate) unsafe fn new(pointer: BlockPtr, symbols: &'vm Symbols) -> Self {
        Block { word: pointer.word(), symbols }
    }

    fn header(self) -> Header {
        // SAFETY: Heap invariant: the block was live when this was made, and the borrow of the
        // machine has kept it from running since.
        let header = unsafe { self.symbols.header_of(self.word) };
        header.expect("only a module with packed tags has blocks that are words")
    }

    /// `CONS` for a list cell, `PAIR` for a tuple.
    pub fn tag(self) -> &'vm str {
        &self.symbols.tags[self.symbols.tag_in(self.header()).index()]
    }

    /// The values after the tag. There is at least one.
    pub fn fields(self) -> impl ExactSizeIterator<Item = Value<'vm>> {
        (1..self.header().length() + 1).map(move |index| self.field(index).unwrap_or(Value::Unit))
    }

    /// Field `index`, as `block.(index)` reads it: 0 is the tag.
    pub fn field(self, index: usize) -> Option<Value<'vm>> {
        if index == 0 {
            return Some(Value::Tag(self.tag()));
        }
        let index = i64::try_from(index - 1).ok()?;
        // SAFETY: Heap invariant, as in `header`.
        unsafe { Some(Value::new(bytes::load(self.word, index).ok()?, self.symbols)) }
    }

    /// Head and tail, if this is a list cell.
    pub fn as_cons(self) -> Option<(Value<'vm>, Value<'vm>)> {
        let mut fields = (self.header() == Header::new(Tag::CONS, 2)).then(|| self.fields())?;
        fields.next().zip(fields.next())
    }

    pub(super) fn is_ocaml(self) -> bool {
        self.symbols.is_ocaml()
    }

    /// Tells blocks apart, until the next collection.
    #[doc(hidden)]
    pub fn address(self) -> usize {
        self.word.0 as usize
    }
}

impl PartialEq for Block<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.word == other.word
    }
}

impl Eq for Block<'_> {}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl fmt::Debug for Block<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Value::Block(*self).fmt(out)
    }
}
