//! Writes values as text, at any depth and without recursion.

use std::collections::HashMap;
use std::fmt::{self, Write};

use datalang_bytecode::ocaml::ABSTRACT;

use super::notation::{Notation, write_whole};
use super::value::{Block, Value};

/// Fields that one print may write again, for blocks that it has written before, at no cost in fuel.
/// Only such repeats can make its text longer than the heap.
const FREE_REPEATS: u64 = 10_000_000;

/// A sparse bitmap of addresses.
#[derive(Default)]
struct BlockSet(HashMap<usize, u64>);

impl BlockSet {
    fn position(block: Block) -> (usize, u64) {
        let word = block.address() / size_of::<u64>();
        (word / 64, 1 << (word % 64))
    }

    fn contains(&self, block: Block) -> bool {
        let (chunk, bit) = Self::position(block);
        self.0.get(&chunk).is_some_and(|bits| bits & bit != 0)
    }

    fn toggle(&mut self, block: Block) {
        let (chunk, bit) = Self::position(block);
        *self.0.entry(chunk).or_default() ^= bit;
    }

    /// Whether conses lead from here to `()`. OCaml also writes a list that meets a block of this set, or
    /// goes round, as a list.
    fn starts_list(&self, first: Block) -> bool {
        // Brent's method: a cycle brings the walk back to a marker that moves at powers of two.
        let (mut cell, mut marker) = (first, first);
        for steps in 1u64.. {
            match cell.as_cons() {
                Some((_, Value::Unit)) => return true,
                Some((_, Value::Block(tail))) if tail != marker && !self.contains(tail) => {
                    cell = tail
                }
                Some((_, Value::Block(_))) => return first.is_ocaml(),
                _ => break,
            }
            if steps.is_power_of_two() {
                marker = cell;
            }
        }
        false
    }
}

/// A block that has been begun.
#[derive(Clone, Copy)]
enum Open<'vm> {
    /// And the last of its fields that has been begun.
    Fields(Block<'vm>, Notation, u32),
    /// Around a constructor's argument.
    Parenthesis,
    /// A list's first cell, and the one whose head is being written.
    List(Block<'vm>, Block<'vm>),
}

struct Printer<'o, 'vm> {
    out: &'o mut dyn Write,
    /// The blocks that are open around the current point.
    enclosing: BlockSet,
    open: Vec<Open<'vm>>,
    ration: Option<Ration>,
    /// Whether the next value is the argument of one of OCaml's constructors.
    at_argument: bool,
}

/// How many more fields may be written a second time.
struct Ration {
    written: BlockSet,
    repeats: u64,
}

impl<'o, 'vm> Printer<'o, 'vm> {
    fn new(out: &'o mut dyn Write, ration: Option<Ration>) -> Self {
        Printer {
            out,
            enclosing: BlockSet::default(),
            open: Vec::new(),
            ration,
            at_argument: false,
        }
    }

    fn write(&mut self, value: Value<'vm>) -> fmt::Result {
        let mut next = Some(value);
        loop {
            next = match next {
                Some(value) => self.begin(value, false)?,
                None => match self.open.pop() {
                    Some(open) => self.resume(open)?,
                    None => return Ok(()),
                },
            };
        }
    }

    fn enter(&mut self, block: Block) -> fmt::Result {
        self.enclosing.toggle(block);
        match &mut self.ration {
            Some(Ration { written, repeats }) if written.contains(block) => {
                *repeats = repeats.checked_sub(block.fields().len() as u64).ok_or(fmt::Error)?;
            }
            Some(Ration { written, .. }) => written.toggle(block),
            None => {}
        }
        Ok(())
    }

    /// Writes a value up to its first part, and gives that part. `in_chain` says that this is the
    /// tail of a cons that starts no list, so that the chain is not walked once for each cell.
    fn begin(
        &mut self,
        value: Value<'vm>,
        in_chain: bool,
    ) -> Result<Option<Value<'vm>>, fmt::Error> {
        let is_argument = std::mem::take(&mut self.at_argument);
        match value {
            Value::Int(negative @ ..0) if is_argument => write!(self.out, "({negative})")?,
            Value::Unit => self.out.write_str("[]")?,
            Value::Bool(value) => write!(self.out, "{value}")?,
            Value::Int(value) => write!(self.out, "{value}")?,
            Value::Tag(name) if name.starts_with(ABSTRACT) => self.out.write_str(ABSTRACT)?,
            Value::Tag(name) => self.out.write_str(name)?,
            Value::Function(name) => write!(self.out, "@{name}")?,
            Value::Block(block) if self.enclosing.contains(block) => {
                self.out.write_str("<cycle>")?
            }
            Value::Block(block) if !in_chain && self.enclosing.starts_list(block) => {
                self.out.write_char('[')?;
                self.open.push(Open::List(block, block));
                self.enter(block)?;
                return Ok(block.field(1));
            }
            Value::Block(block) => return self.begin_fields(block, is_argument),
        }
        Ok(None)
    }

    fn begin_fields(
        &mut self,
        block: Block<'vm>,
        is_argument: bool,
    ) -> Result<Option<Value<'vm>>, fmt::Error> {
        let notation = Notation::of(block);
        if notation == Notation::Whole {
            self.enter(block)?;
            self.enclosing.toggle(block);
            return write_whole(block, is_argument, self.out).map(|()| None);
        }
        if is_argument && notation.is_application() {
            self.out.write_char('(')?;
            self.open.push(Open::Parenthesis);
        }
        let first = notation.first_field();
        notation.before(block, first, self.out)?;
        self.open.push(Open::Fields(block, notation, first as u32));
        self.enter(block)?;
        self.at_argument = match notation {
            Notation::LocalException => is_argument,
            _ => notation == Notation::Applied,
        };
        Ok(block.field(first))
    }

    /// Goes on with an open block after one of its parts, and gives the next part to begin.
    fn resume(&mut self, open: Open<'vm>) -> Result<Option<Value<'vm>>, fmt::Error> {
        match open {
            Open::Parenthesis => self.out.write_char(')')?,
            Open::Fields(block, notation, done) => {
                if let Some(field) = block.field(done as usize + 1) {
                    notation.before(block, done as usize + 1, self.out)?;
                    self.open.push(Open::Fields(block, notation, done + 1));
                    return self.begin(field, block.as_cons().is_some());
                }
                self.enclosing.toggle(block);
                self.out.write_str(notation.closing())?;
            }
            Open::List(first, cell) => {
                match next_cell(cell) {
                    Some(next) if self.enclosing.contains(next) => {
                        self.out.write_str("; <cycle>")?
                    }
                    Some(next) => {
                        self.out.write_str("; ")?;
                        self.enter(next)?;
                        self.open.push(Open::List(first, next));
                        return Ok(next.field(1));
                    }
                    None => {}
                }
                std::iter::successors(Some(first), |own| next_cell(*own).filter(|_| *own != cell))
                    .for_each(|own| self.enclosing.toggle(own));
                self.out.write_char(']')?;
            }
        }
        Ok(None)
    }
}

fn next_cell(cell: Block) -> Option<Block> {
    match cell.field(2) {
        Some(Value::Block(next)) => Some(next),
        _ => None,
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Printer::new(out, None).write(*self)
    }
}

impl Value<'_> {
    /// Writes as `Display` does, and gives the fields that it wrote more than once. It stops with
    /// `None` where those would pass `max_repeats`, or where `out` fails.
    #[doc(hidden)]
    pub fn write_within(self, out: &mut dyn Write, max_repeats: u64) -> Option<u64> {
        let ration = Ration { written: BlockSet::default(), repeats: max_repeats };
        let mut printer = Printer::new(out, Some(ration));
        printer.write(self).ok()?;
        Some(max_repeats - printer.ration?.repeats)
    }

    /// What printing this costs in fuel, unless that is more than there is.
    #[doc(hidden)]
    pub fn fuel_to_print(self, fuel: u64) -> Option<u64> {
        struct Nowhere;

        impl Write for Nowhere {
            fn write_str(&mut self, _: &str) -> fmt::Result {
                Ok(())
            }

            fn write_fmt(&mut self, _: fmt::Arguments) -> fmt::Result {
                Ok(())
            }
        }

        let repeats = self.write_within(&mut Nowhere, fuel.saturating_add(FREE_REPEATS))?;
        Some(repeats.saturating_sub(FREE_REPEATS))
    }

    /// As `Display` writes it, but cut to about `bytes` and ended with `…` if it is longer.
    pub fn shortened(self, bytes: usize) -> String {
        struct Limited(String, usize);

        impl Write for Limited {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                let kept = text.floor_char_boundary(self.1 - self.0.len());
                self.0 += &text[..kept];
                if kept == text.len() { Ok(()) } else { Err(fmt::Error) }
            }
        }

        let mut text = Limited(String::new(), bytes);
        if write!(text, "{self}").is_err() { text.0 + "…" } else { text.0 }
    }
}
