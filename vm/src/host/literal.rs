//! Builds the host's values on the heap.

use datalang_bytecode::Literal;
use datalang_bytecode::internal::{Constant, LiteralItem, MAX_FIELDS, MAX_INT, MIN_INT};

use super::error::{Error, ErrorKind};
use crate::config::Config;
use crate::exec::Machine;
use crate::word::{BlockPtr, Header, Word};

enum Part {
    Immediate(Word),
    Block(Header),
}

impl Machine {
    /// The word is not rooted: it has to become a handle or an argument before the next collection.
    pub(super) fn build(&mut self, literal: &Literal, config: &Config) -> Result<Word, Error> {
        // All that can be refused is refused first, since room that is taken has to be filled.
        let parts =
            literal.items().iter().map(|item| self.resolve(item)).collect::<Result<Vec<_>, _>>()?;
        let words =
            |part: &Part| if let Part::Block(header) = part { header.size() + 1 } else { 0 };
        let room = self.room_for_host(parts.iter().map(words).sum());
        let mut block = BlockPtr(room.map_err(|exhausted| Error::exhausted(exhausted, config))?);
        let mut values = Vec::new();
        for part in parts {
            let value = match part {
                Part::Immediate(word) => word,
                Part::Block(header) => {
                    let fields = &values[values.len() - header.size()..];
                    // SAFETY: the room was counted from these same parts. Header and fields are
                    // all written, which gives the Heap invariant.
                    unsafe {
                        block.set_header(header);
                        block.field(1).copy_from_nonoverlapping(fields.as_ptr(), fields.len());
                    }
                    values.truncate(values.len() - header.size());
                    let next = BlockPtr(block.field(header.size() + 1));
                    std::mem::replace(&mut block, next).word()
                }
            };
            values.push(value);
        }
        Ok(values[0])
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
