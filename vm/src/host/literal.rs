//! Builds the host's values on the heap.

use datalang_bytecode::Literal;
use datalang_bytecode::internal::{Constant, LiteralItem, MAX_FIELDS, MAX_INT, MIN_INT};

use super::error::{Error, ErrorKind};
use crate::bytes;
use crate::config::Config;
use crate::exec::Machine;
use crate::word::{BlockPtr, Header, Word, bits_in};

enum Part {
    Immediate(Word),
    Block(Header),
    Packed(Vec<u8>),
}

impl Machine {
    /// The word is not rooted: it has to become a handle or an argument before the next collection.
    pub(super) fn build(&mut self, literal: &Literal, config: &Config) -> Result<Word, Error> {
        // All that can be refused is refused first, since room that is taken has to be filled.
        let mut parts = Vec::new();
        for item in literal.items() {
            let part = self.resolve(item)?;
            let part = self.packed(&part, &mut parts).unwrap_or(part);
            parts.push(part);
        }
        let words = |part: &Part| match part {
            Part::Immediate(_) => 0,
            Part::Block(header) => header.words(),
            Part::Packed(bytes) => Header::packed(bytes.len() as u32).words(),
        };
        let room = self.room_for_host(parts.iter().map(words).sum());
        let mut block = BlockPtr(room.map_err(|exhausted| Error::exhausted(exhausted, config))?);
        let mut values = Vec::new();
        for part in parts {
            let next = BlockPtr(block.field(words(&part)));
            // SAFETY: the room was counted from these same parts. Each block is written whole, which
            // gives the Heap invariant.
            let value = unsafe {
                match part {
                    Part::Immediate(word) => word,
                    Part::Block(header) => {
                        let first = values.len() - header.size();
                        block.set_header(header);
                        block
                            .field(1)
                            .copy_from_nonoverlapping(values[first..].as_ptr(), header.size());
                        values.truncate(first);
                        block.word()
                    }
                    Part::Packed(bytes) => {
                        block.set_header(Header::packed(bytes.len() as u32));
                        block.fill_packed(&bytes);
                        block.word()
                    }
                }
            };
            block = next;
            values.push(value);
        }
        Ok(values[0])
    }

    /// A string, a character or a float as the module keeps it. Its fields are taken off the earlier parts.
    fn packed(&self, part: &Part, earlier: &mut Vec<Part>) -> Option<Part> {
        let (packing, Part::Block(header)) = (self.symbols.packing?, part) else { return None };
        let first = earlier.len() - header.size();
        let as_byte = |part: &Part| {
            if let Part::Immediate(word) = part { bytes::as_byte(*word) } else { None }
        };
        let mut bytes = earlier[first..].iter().map(as_byte);
        let packed = match (header.tag(), header.size()) {
            (tag, _) if tag == packing.string => Part::Packed(bytes.collect::<Option<_>>()?),
            (tag, 1) if tag == packing.character => {
                Part::Immediate(Word::character(bytes.next()??.into()))
            }
            (tag, 2) if let [Part::Immediate(high), Part::Immediate(low)] = earlier[first..] => {
                Part::Immediate(self.symbols.float_as_word(tag, bits_in([high, low])?)?)
            }
            _ => return None,
        };
        earlier.truncate(first);
        Some(packed)
    }

    fn resolve(&mut self, item: &LiteralItem) -> Result<Part, Error> {
        let refuse = |message| Err(Error::new(ErrorKind::BadArgument, message));
        let constant = match *item {
            LiteralItem::Unit => Constant::Unit,
            LiteralItem::Bool(value) => Constant::Bool(value),
            LiteralItem::Int(value @ MIN_INT..=MAX_INT) => Constant::Int(value),
            LiteralItem::Int(value) => return refuse(format!("{value} does not fit in 63 bits")),
            LiteralItem::Tag(ref name) => Constant::Tag(self.symbols.tag(name)),
            LiteralItem::Function(ref name) => match self.symbols.function(name) {
                Some(function) => Constant::Function(function),
                None => {
                    return refuse(format!(
                        "the argument names `@{name}`, which the program does not define"
                    ));
                }
            },
            LiteralItem::Block(ref tag, size) if (1..=MAX_FIELDS as usize).contains(&size) => {
                return Ok(Part::Block(Header::new(self.symbols.tag(tag), size as u32)));
            }
            LiteralItem::Block(_, size) => {
                return refuse(format!("a block has 1 to {MAX_FIELDS} fields, not {size}"));
            }
        };
        Ok(Part::Immediate(Word::constant(constant)))
    }
}
