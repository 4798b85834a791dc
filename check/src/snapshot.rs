//! A value with all that it reaches, copied out of a heap.

use std::collections::HashMap;
use std::fmt::Write;

use datalang_bytecode::Literal;
use datalang_bytecode::internal::LiteralItem;
use datalang_bytecode::ocaml::{CHAR, FLOAT};
use datalang_vm::{Config, Module, Vm};

/// How many more fields a value's text may have than the value, because blocks are shared.
const MAX_REPEATS: usize = 100_000;

pub enum Node<'a, V> {
    Constant(Constant),
    Block { identity: usize, tag: &'a str, fields: Vec<V> },
}

/// A heap, the reference's or the machine's.
pub trait Graph {
    type Value: Copy;
    fn node(&self, value: Self::Value) -> Node<'_, Self::Value>;
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Constant {
    Unit,
    Int(i64),
    /// Any other, as it is printed.
    Word(String),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Field {
    Constant(Constant),
    Block(usize),
}

/// Blocks are numbered as they are found, so two snapshots are equal exactly if their values are
/// the same up to a renaming of blocks.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Snapshot {
    root: Field,
    blocks: Vec<(String, Vec<Field>)>,
}

enum Visit<'s> {
    Enter(&'s Field),
    Leave(usize),
}

impl Snapshot {
    pub(crate) fn of<G: Graph>(graph: &G, root: G::Value) -> Snapshot {
        let mut numbers = HashMap::new();
        let mut field = |value, found: &mut Vec<_>| match graph.node(value) {
            Node::Constant(constant) => Field::Constant(constant),
            Node::Block { identity, tag, fields } => {
                let number = *numbers.entry(identity).or_insert(found.len());
                // Characters and most floats have no identity: the machine gives all equal ones the same.
                if tag == CHAR || tag == FLOAT {
                    numbers.remove(&identity);
                }
                if number == found.len() {
                    found.push((tag, fields));
                }
                Field::Block(number)
            }
        };
        let (mut found, mut blocks) = (Vec::new(), Vec::new());
        let root = field(root, &mut found);
        while let Some((tag, values)) = found.get_mut(blocks.len()).map(std::mem::take) {
            let fields = values.into_iter().map(|value| field(value, &mut found)).collect();
            blocks.push((tag.to_owned(), fields));
        }
        Snapshot { root, blocks }
    }

    fn fields(&self) -> impl Iterator<Item = &Field> {
        self.blocks.iter().flat_map(|(_, fields)| fields)
    }

    /// As `vm run` prints a result of this module. The machine's own printer does that.
    pub(crate) fn printed(&self, module: &Module) -> String {
        let print = || {
            let mut vm = Vm::new(module, Config::default()).ok()?;
            let handle = vm.build(&self.unfolded()?).ok()?;
            Some(vm.get(&handle).ok()?.to_string())
        };
        print().unwrap_or_else(|| self.labelled())
    }

    /// A tree that prints as the value does. Where that is too large, only its start is there.
    fn unfolded(&self) -> Option<Literal> {
        let room = self.fields().count() + MAX_REPEATS;
        let (mut items, mut entered) = (Vec::new(), 0);
        let mut is_open = vec![false; self.blocks.len()];
        let mut pending = vec![Visit::Enter(&self.root)];
        while let Some(visit) = pending.pop() {
            let word = |word: &str| LiteralItem::Tag(word.into());
            items.push(match visit {
                Visit::Enter(Field::Constant(Constant::Unit)) => LiteralItem::Unit,
                Visit::Enter(Field::Constant(Constant::Int(value))) => LiteralItem::Int(*value),
                Visit::Enter(Field::Constant(Constant::Word(text))) => word(text),
                Visit::Enter(&Field::Block(number)) if is_open[number] => word("<cycle>"),
                Visit::Enter(Field::Block(_)) if entered > room => word("…"),
                Visit::Enter(&Field::Block(number)) => {
                    let fields = &self.blocks[number].1;
                    entered += fields.len();
                    is_open[number] = true;
                    pending.push(Visit::Leave(number));
                    pending.extend(fields.iter().rev().map(Visit::Enter));
                    continue;
                }
                Visit::Leave(number) => {
                    is_open[number] = false;
                    let (tag, fields) = &self.blocks[number];
                    LiteralItem::Block(tag.clone(), fields.len())
                }
            });
        }
        Literal::from_items(items)
    }

    /// With all that tells it from another. A block that is reached twice gets a label:
    /// `{PAIR, #1={Box, 0}, #1}`.
    pub(crate) fn labelled(&self) -> String {
        let mut arrivals = vec![0usize; self.blocks.len()];
        for field in self.fields().chain([&self.root]) {
            if let Field::Block(number) = field {
                arrivals[*number] += 1;
            }
        }
        let (mut text, mut labels) = (String::new(), HashMap::new());
        let mut pending = vec![Visit::Enter(&self.root)];
        while let Some(visit) = pending.pop() {
            let Visit::Enter(field) = visit else {
                text.push('}');
                continue;
            };
            if !text.is_empty() {
                text += ", ";
            }
            match field {
                Field::Constant(Constant::Unit) => text += "[]",
                Field::Constant(Constant::Int(value)) => _ = write!(text, "{value}"),
                Field::Constant(Constant::Word(word)) => text += word,
                Field::Block(number) if let Some(label) = labels.get(number) => {
                    _ = write!(text, "#{label}")
                }
                &Field::Block(number) => {
                    if arrivals[number] > 1 {
                        labels.insert(number, labels.len() + 1);
                        _ = write!(text, "#{}=", labels.len());
                    }
                    let (tag, fields) = &self.blocks[number];
                    _ = write!(text, "{{{tag}");
                    pending.push(Visit::Leave(number));
                    pending.extend(fields.iter().rev().map(Visit::Enter));
                }
            }
        }
        text
    }
}
