//! The reference semantics' values and heap. Nothing is ever freed or moved.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use datalang_bytecode::internal::LiteralItem;
use datalang_bytecode::ocaml::{CHAR, FLOAT};
use datalang_bytecode::{Literal, float};
use datalang_compiler::internal::{Constant, FunctionId, Notation, Program, Tag};

use crate::snapshot::{self, Graph, Node};

/// A block's number. Older blocks have smaller ones.
pub type Location = usize;

/// The block whose one field is the global value. No value points at it.
pub const GLOBAL: Location = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value {
    Const(Constant),
    Block(Location),
}

pub struct Block {
    pub tag: Tag,
    pub fields: Box<[Value]>,
}

pub struct Store<'a> {
    pub blocks: Vec<Block>,
    program: &'a Program<'a>,
    tags: Vec<&'a str>,
}

enum Task {
    Write(&'static str),
    Show(Value),
    Enter(Location),
    Leave(Location),
}

impl<'a> Store<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let global = Block { tag: Tag::PAIR, fields: [Value::Const(Constant::Unit)].into() };
        Store { blocks: vec![global], program, tags: program.tags.clone() }
    }

    pub fn allocate(&mut self, tag: Tag, fields: Box<[Value]>) -> Value {
        self.blocks.push(Block { tag, fields });
        Value::Block(self.blocks.len() - 1)
    }

    pub fn has_ocaml_tag(&self, value: Value, name: &str) -> bool {
        let Value::Block(location) = value else { return false };
        self.program.properties.notation == Notation::Ocaml
            && self.tags[self.blocks[location].tag.index()] == name
    }

    /// The tag and the bits of a character or a small float, which the machine keeps as one word.
    pub fn as_word(&self, value: Value) -> Option<(Tag, u64)> {
        let Value::Block(location) = value else { return None };
        let Block { tag, fields } = &self.blocks[location];
        let bits = match **fields {
            [Value::Const(Constant::Int(code))] if self.has_ocaml_tag(value, CHAR) => code as u64,
            [Value::Const(Constant::Int(high)), Value::Const(Constant::Int(low))]
                if self.program.properties.has_small_floats && self.has_ocaml_tag(value, FLOAT) =>
            {
                Some(float::from_halves([high, low])).filter(|bits| float::is_small(*bits))?
            }
            _ => return None,
        };
        Some((*tag, bits))
    }

    pub fn function(&self, name: &str) -> Option<FunctionId> {
        self.program.function_ids().find(|id| self.program.function(*id).name == name)
    }

    /// `None` if the literal names a function that the program lacks.
    pub fn build(&mut self, literal: &'a Literal) -> Option<Value> {
        let mut values = Vec::new();
        for item in literal.items() {
            let value = match item {
                LiteralItem::Unit => Value::Const(Constant::Unit),
                LiteralItem::Bool(value) => Value::Const(Constant::Bool(*value)),
                LiteralItem::Int(value) => Value::Const(Constant::Int(*value)),
                LiteralItem::Tag(name) => Value::Const(Constant::Tag(self.tag(name))),
                LiteralItem::Function(name) => {
                    Value::Const(Constant::Function(self.function(name)?))
                }
                LiteralItem::Block(name, size) => {
                    let (tag, fields) = (self.tag(name), values.split_off(values.len() - size));
                    self.allocate(tag, fields.into())
                }
            };
            values.push(value);
        }
        values.pop()
    }

    pub fn tag(&mut self, name: &'a str) -> Tag {
        let index = self.tags.iter().position(|tag| *tag == name).unwrap_or_else(|| {
            self.tags.push(name);
            self.tags.len() - 1
        });
        Tag(index as u32)
    }

    fn constant(&self, constant: Constant) -> String {
        match constant {
            Constant::Unit => "[]".into(),
            Constant::Bool(value) => value.to_string(),
            Constant::Int(value) => value.to_string(),
            Constant::Tag(tag) => self.tags[tag.index()].into(),
            Constant::Function(id) => format!("@{}", self.program.function(id).name),
        }
    }

    /// Counts the paths from a value in linear time, leaving out the fields that close a cycle.
    fn least_blocks_printed(&self, value: Value) -> u64 {
        let Value::Block(root) = value else { return 0 };
        let children = |location: Location| {
            self.blocks[location].fields.iter().filter_map(|field| match field {
                Value::Block(child) => Some(*child),
                Value::Const(_) => None,
            })
        };
        // A block counts 0 from when it is entered until it is left.
        let mut paths: HashMap<Location, u64> = HashMap::new();
        let mut pending = vec![(root, false)];
        while let Some((location, leaving)) = pending.pop() {
            if leaving {
                let below = children(location).map(|child| paths[&child]);
                paths.insert(location, below.fold(1, u64::saturating_add));
            } else if let Entry::Vacant(unseen) = paths.entry(location) {
                unseen.insert(0);
                pending.push((location, true));
                pending.extend(children(location).map(|child| (child, false)));
            }
        }
        paths[&root]
    }

    /// Writes a value as `@print` does, paying a step for each block looked at. Shared blocks can
    /// make the text exponentially long, so it gives up with `None` when the steps run out.
    pub fn print(&self, value: Value, out: &mut String, steps: &mut u64) -> Option<()> {
        if self.least_blocks_printed(value) > *steps {
            return None;
        }
        let mut enclosing = HashSet::new();
        let mut tasks = vec![Task::Write("\n"), Task::Show(value)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Write(text) => *out += text,
                Task::Enter(location) => _ = enclosing.insert(location),
                Task::Leave(location) => _ = enclosing.remove(&location),
                Task::Show(Value::Const(constant)) => *out += &self.constant(constant),
                Task::Show(Value::Block(location)) if enclosing.contains(&location) => {
                    *out += "<cycle>"
                }
                Task::Show(Value::Block(location)) => {
                    let (mut cells, mut rest) = (Vec::new(), Value::Block(location));
                    while let Value::Block(cell) = rest
                        && let Block { tag: Tag::CONS, fields } = &self.blocks[cell]
                        && let [head, tail] = **fields
                        && !enclosing.contains(&cell)
                        && cells.len() <= self.blocks.len()
                    {
                        cells.push((cell, head));
                        rest = tail;
                    }
                    let Block { tag, fields } = &self.blocks[location];
                    *steps = steps.checked_sub((cells.len() + fields.len()) as u64)?;
                    let (separator, close) = if rest == Value::Const(Constant::Unit) {
                        *out += "[";
                        ("; ", "]")
                    } else {
                        cells = fields.iter().map(|field| (location, *field)).collect();
                        let is_tuple = *tag == Tag::PAIR && fields.len() > 1;
                        *out += &if is_tuple {
                            "(".into()
                        } else {
                            format!("{{{}, ", self.tags[tag.index()])
                        };
                        (", ", if is_tuple { ")" } else { "}" })
                    };
                    tasks.extend(cells.iter().map(|(cell, _)| Task::Leave(*cell)));
                    for (index, (cell, part)) in cells.into_iter().rev().enumerate() {
                        let after = if index == 0 { close } else { separator };
                        tasks.extend([Task::Write(after), Task::Show(part), Task::Enter(cell)]);
                    }
                }
            }
        }
        Some(())
    }
}

impl Graph for Store<'_> {
    type Value = Value;

    fn node(&self, value: Value) -> Node<'_, Value> {
        match value {
            Value::Const(Constant::Unit) => Node::Constant(snapshot::Constant::Unit),
            Value::Const(Constant::Int(value)) => Node::Constant(snapshot::Constant::Int(value)),
            Value::Const(other) => Node::Constant(snapshot::Constant::Word(self.constant(other))),
            Value::Block(identity) => {
                let Block { tag, fields } = &self.blocks[identity];
                Node::Block { identity, tag: self.tags[tag.index()], fields: fields.to_vec() }
            }
        }
    }
}
