//! A program as plain data, not yet verified.

use crate::instruction::Instruction;
use crate::ocaml::Interface;
use crate::operand::{FunctionId, Offset, Tag};
use crate::site::{Line, Site};

/// The most fields that a block may have, and so the most arguments of a call.
pub const MAX_FIELDS: u32 = 65_535;
/// The most fields that `make_block` gives a block.
pub const MAX_MADE_FIELDS: u32 = (1 << 29) - 1;
/// The most that `make_bytes` gives one.
pub const MAX_BYTES: u32 = u32::MAX;
/// The most values that a `slide` keeps, so that loading one takes constant time.
pub const MAX_SLID: u32 = 64;
pub const MAX_INT: i64 = (1 << 62) - 1;
pub const MIN_INT: i64 = -(1 << 62);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    pub packing: Option<Packing>,
    pub tags: Vec<String>,
    /// Source files, relative to the folder of the first.
    pub files: Vec<String>,
    pub lines: Vec<Line>,
    pub functions: Vec<Function>,
    /// `None` if the source was DataLang.
    pub ocaml: Option<Interface>,
}

/// The tags whose blocks the machine keeps in less room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    /// Each field takes one byte.
    pub string: Tag,
    /// With one field, it is a single word, and is not allocated.
    pub character: Tag,
    /// With two fields it is a float, and is a single word if it [is small](crate::float::is_small).
    pub float: Option<Tag>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub name: String,
    /// 1 takes the argument whole; more takes the fields of a tuple, which is then never built.
    pub arity: u32,
    pub code: Vec<Instruction>,
    /// In order of offset.
    pub sites: Vec<(Offset, Site)>,
}

impl Image {
    /// What the source calls a function; `None` if it is only the compiler's machinery.
    pub fn shown_name(&self, function: FunctionId) -> Option<&str> {
        match &self.ocaml {
            None => Some(&self.functions[function.index()].name),
            Some(interface) => {
                Some(&*interface.label(function).name).filter(|name| !name.is_empty())
            }
        }
    }

    /// An instruction's source, as `file:line:column`.
    pub fn position(&self, function: FunctionId, offset: Offset) -> Option<String> {
        let site = self.functions[function.index()].site(offset)?;
        let line = &self.lines[site.line.0 as usize];
        Some(format!("{}:{}:{}", self.files[line.file as usize], line.number, site.column))
    }
}

impl Function {
    pub fn site(&self, offset: Offset) -> Option<Site> {
        let index = self.sites.binary_search_by_key(&offset, |entry| entry.0).ok()?;
        Some(self.sites[index].1)
    }
}
