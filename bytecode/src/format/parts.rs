//! How each part of the payload is written and read back.

use crate::image::{Function, Image, Packing};
use crate::ocaml::{Constructor, Export, Interface, Label};
use crate::operand::{Constant, FunctionId, Offset, Shape, Slot, Tag};
use crate::site::{Line, LineId, Obstacle, Site};
use crate::wire::{Malformed, Reader, Wire};

pub fn write_image(image: &Image) -> Vec<u8> {
    let mut out = Vec::new();
    image.packing.write(&mut out);
    image.tags.write(&mut out);
    image.files.write(&mut out);
    image.lines.write(&mut out);
    image.functions.write(&mut out);
    image.ocaml.write(&mut out);
    out
}

pub fn read_image(reader: &mut Reader, has_packing: bool) -> Result<Image, Malformed> {
    Ok(Image {
        packing: if has_packing { Wire::read(reader)? } else { None },
        tags: Wire::read(reader)?,
        files: Wire::read(reader)?,
        lines: Wire::read(reader)?,
        functions: Wire::read(reader)?,
        ocaml: Wire::read(reader)?,
    })
}

/// The byte 0, or 1 and the part.
macro_rules! optional {
    ($($part:ident: $expected:literal,)*) => {$(
        impl Wire for Option<$part> {
            fn write(&self, out: &mut Vec<u8>) {
                out.push(self.is_some().into());
                self.iter().for_each(|part| part.write(out));
            }

            fn read(reader: &mut Reader) -> Result<Self, Malformed> {
                match reader.byte()? {
                    0 => Ok(None),
                    1 => $part::read(reader).map(Some),
                    _ => Err(reader.malformed($expected)),
                }
            }
        }
    )*};
}

optional! {
    Packing: "0, or 1 and the packed tags",
    Tag: "0, or 1 and a tag",
}

impl Wire for Option<Obstacle> {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(self.map_or(0, |obstacle| obstacle as u8));
    }

    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        match reader.byte()? {
            0 => Ok(None),
            code => {
                Obstacle::from_code(code).map(Some).ok_or_else(|| reader.malformed("an obstacle"))
            }
        }
    }
}

/// It comes last, so it needs no flag: a DataLang module just ends.
impl Wire for Option<Interface> {
    fn write(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|interface| interface.write(out));
    }

    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        if reader.is_at_end() { Ok(None) } else { Interface::read(reader).map(Some) }
    }
}

/// A shape starts with a kind byte, and a constant is a shape of kind 0 to 5.
impl Wire for Shape {
    fn write(&self, out: &mut Vec<u8>) {
        fn tagged(out: &mut Vec<u8>, kind: u8, contents: impl Wire) {
            out.push(kind);
            contents.write(out);
        }
        match *self {
            Shape::Constant(Constant::Unit) => out.push(0),
            Shape::Constant(Constant::Bool(value)) => out.push(1 + u8::from(value)),
            Shape::Constant(Constant::Int(value)) => tagged(out, 3, value),
            Shape::Constant(Constant::Tag(tag)) => tagged(out, 4, tag),
            Shape::Constant(Constant::Function(function)) => tagged(out, 5, function),
            Shape::Block(tag, size) => tagged(out, 6, (tag, size)),
            Shape::Tuple(size) => tagged(out, 7, size),
        }
    }

    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        Ok(match reader.byte()? {
            0 => Shape::Constant(Constant::Unit),
            kind @ (1 | 2) => Shape::Constant(Constant::Bool(kind == 2)),
            3 => Shape::Constant(Constant::Int(Wire::read(reader)?)),
            4 => Shape::Constant(Constant::Tag(Wire::read(reader)?)),
            5 => Shape::Constant(Constant::Function(Wire::read(reader)?)),
            6 => Shape::Block(Wire::read(reader)?, Wire::read(reader)?),
            7 => Shape::Tuple(Wire::read(reader)?),
            _ => return Err(reader.malformed("a constant or a shape")),
        })
    }
}

impl Wire for Constant {
    fn write(&self, out: &mut Vec<u8>) {
        Shape::Constant(*self).write(out);
    }

    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        match Shape::read(reader)? {
            Shape::Constant(constant) => Ok(constant),
            Shape::Block(..) | Shape::Tuple(_) => Err(reader.malformed("a constant")),
        }
    }
}

/// A record is its fields, in the order given.
macro_rules! records {
    ($($type:ident { $($field:tt),* })*) => {$(
        impl Wire for $type {
            fn write(&self, out: &mut Vec<u8>) {
                $(self.$field.write(out);)*
            }

            fn read(reader: &mut Reader) -> Result<Self, Malformed> {
                Ok($type { $($field: Wire::read(reader)?),* })
            }
        }
    )*};
}

records! {
    Slot { 0 } Offset { 0 } FunctionId { 0 } Tag { 0 } LineId { 0 }
    Line { file, number, text }
    Site { line, column, width, obstacle }
    Function { name, arity, code, sites }
    Label { name, parameters }
    Export { name, slot }
    Constructor { name, tag, fields }
    Interface { labels, exports, constructors }
    Packing { string, character, float }
}
