//! What a front end says of the programs that it makes. The later passes go by these, and never
//! ask which language a program was written in.

#[derive(Clone, Copy, Debug)]
pub struct Properties {
    pub order: Order,
    pub tmc_rules: TmcRules,
    /// The one that messages write source in.
    pub notation: Notation,
    /// No operator gets an operand of a wrong sort, and each `match` has a case for its value.
    pub is_well_typed: bool,
    /// The global block, and each field of it, is written once, before anything reads it.
    pub globals_are_immutable: bool,
    /// Whether the source never stores into a block with this tag.
    pub has_immutable_fields: fn(&str) -> bool,
    /// A host can pass a pointer to any function of the source, even if the program makes none.
    pub host_passes_pointers: bool,
    /// No function returns a `{Raised, e}`, so one that `@catch` gives was really raised.
    /// The prover takes this as an axiom.
    pub raised_is_reserved: bool,
    /// The machine keeps a float that [is small](datalang_bytecode::float::is_small) as a word, with no identity.
    pub has_small_floats: bool,
}

/// Which way the compiler goes, where the language leaves the order of operands open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    LeftToRight,
    RightToLeft,
}

/// Whose version of the transformation applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TmcRules {
    /// The paper's, with our further contexts.
    Paper,
    /// That of `ocamlc`, which differs in small ways that show in the order of effects. The further
    /// contexts apply only on request.
    Ocamlc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    DataLang,
    Ocaml,
}

impl Order {
    /// The indices of so many operands, in the order that they are evaluated.
    pub(crate) fn of_operands(self, count: usize) -> impl DoubleEndedIterator<Item = usize> {
        (0..count).map(move |step| if self == Order::LeftToRight { step } else { count - 1 - step })
    }
}
