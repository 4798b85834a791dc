//! The `external`s that the compiler carries out itself.

use datalang_bytecode::ocaml;

use crate::core::{BinaryOp, UnaryOp};

/// The rank of a closure, and that of all else that is no variant. A constructor's is 0 or more.
pub const CLOSURE_RANK: i64 = -1;
pub const NO_RANK: i64 = -2;
/// The rank of `{PLACE, constructor, index}` is the answer to [`Primitive::Place`].
pub const PLACE: &str = "<place>";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Primitive {
    Unary(UnaryOp),
    /// One whose result is `()`.
    Effect(UnaryOp),
    Binary(BinaryOp),
    Offset(i64),
    /// It raises `Division_by_zero`.
    Divide(BinaryOp),
    BitOr,
    /// The left operand that decides.
    ShortCircuit(bool),
    /// `=`, `<>`, `<` and the like, on any type.
    Compare(BinaryOp),
    /// `==` or `!=`
    Identical(BinaryOp),
    Raise,
    /// Raises this exception with its argument.
    RaiseWith(&'static str),
    Ignore,
    Identity,
    Apply,
    ReverseApply,
    MakeReference,
    Field(usize),
    SetReference,
    AddToReference(i64),
    Get(Indexed, Bounds),
    Set(Bounds),
    CharOfCode,
    /// These two count from the tag, at 0.
    Load,
    Store,
    Tag(&'static str),
    Rank,
    IsClosure,
    /// Of a constructor that shares its rank, and an index: one of the types that have it.
    Place,
    Format(Printer),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Indexed {
    Array,
    String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bounds {
    Checked,
    Unchecked,
}

/// A function like `printf`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Printer {
    pub target: Target,
    /// Whether `@` starts a directive, as in `Format`.
    pub is_pretty: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// The first argument.
    Given,
    /// This value of the library's `Formats`.
    Named(&'static str),
    /// A string, to which `%a` adds what its function returns.
    Text,
    /// A string, which `%a` gives its function a formatter for.
    Collector,
}

impl Primitive {
    /// By the names that OCaml has for them, so that other people's `external`s work too.
    pub fn standard(name: &str) -> Option<Primitive> {
        use Bounds::{Checked, Unchecked};
        use Primitive::*;
        Some(match name {
            "%negint" => Unary(UnaryOp::Neg),
            "%boolnot" => Unary(UnaryOp::Not),
            "%array_length" | "%string_length" => Unary(UnaryOp::FieldCount),
            "%addint" => Binary(BinaryOp::Add),
            "%subint" => Binary(BinaryOp::Sub),
            "%mulint" => Binary(BinaryOp::Mul),
            "%andint" => Binary(BinaryOp::BitAnd),
            "%xorint" => Binary(BinaryOp::BitXor),
            "%lslint" => Binary(BinaryOp::ShiftLeft),
            "%asrint" => Binary(BinaryOp::ShiftRight),
            "%orint" => BitOr,
            "%succint" => Offset(1),
            "%predint" => Offset(-1),
            "%divint" => Divide(BinaryOp::Div),
            "%modint" => Divide(BinaryOp::Mod),
            "%sequand" => ShortCircuit(false),
            "%sequor" => ShortCircuit(true),
            "%equal" => Compare(BinaryOp::Eq),
            "%notequal" => Compare(BinaryOp::Ne),
            "%lessthan" => Compare(BinaryOp::Lt),
            "%lessequal" => Compare(BinaryOp::Le),
            "%greaterthan" => Compare(BinaryOp::Gt),
            "%greaterequal" => Compare(BinaryOp::Ge),
            "%eq" => Identical(BinaryOp::Eq),
            "%noteq" => Identical(BinaryOp::Ne),
            "%raise" | "%raise_notrace" | "%reraise" => Raise,
            "%ignore" => Ignore,
            "%opaque" => Identity,
            "%apply" => Apply,
            "%revapply" => ReverseApply,
            "%makemutable" => MakeReference,
            "%field0" => Field(0),
            "%field1" => Field(1),
            "%setfield0" => SetReference,
            "%incr" => AddToReference(1),
            "%decr" => AddToReference(-1),
            "%array_safe_get" => Get(Indexed::Array, Checked),
            "%array_unsafe_get" => Get(Indexed::Array, Unchecked),
            "%string_safe_get" => Get(Indexed::String, Checked),
            "%string_unsafe_get" => Get(Indexed::String, Unchecked),
            "%array_safe_set" => Set(Checked),
            "%array_unsafe_set" => Set(Unchecked),
            _ => return None,
        })
    }

    /// Those that only the library may name.
    pub fn internal(name: &str) -> Option<Primitive> {
        use Primitive::*;
        let printer = |target| Format(Printer { target, is_pretty: name.starts_with("Format.") });
        Some(match name {
            "is_int" => Unary(UnaryOp::IsInt),
            "make_block" => Unary(UnaryOp::MakeBlock),
            "global" => Unary(UnaryOp::Global),
            "read" => Unary(UnaryOp::Read),
            "exit" => Unary(UnaryOp::Exit),
            "refuse" => Unary(UnaryOp::Fail),
            "write" => Effect(UnaryOp::Write),
            "write_error" => Effect(UnaryOp::WriteError),
            "same" => Binary(BinaryOp::Eq),
            "less" => Binary(BinaryOp::Lt),
            "load" => Load,
            "store" => Store,
            "rank" => Rank,
            "is_closure" => IsClosure,
            "place" => Place,
            "char_of_code" => CharOfCode,
            "failwith" => RaiseWith("Failure"),
            "invalid_arg" => RaiseWith("Invalid_argument"),
            "string_tag" => Tag(ocaml::STRING),
            "array_tag" => Tag(ocaml::ARRAY),
            "char_tag" => Tag(ocaml::CHAR),
            "suspended_tag" => Tag(ocaml::SUSPENDED),
            "forced_tag" => Tag(ocaml::FORCED),
            "environment_tag" => Tag(ocaml::ENVIRONMENT),
            "export_tag" => Tag(ocaml::EXPORT),
            "Printf.printf" => printer(Target::Named("stdout")),
            "Printf.eprintf" => printer(Target::Named("stderr")),
            "Format.printf" => printer(Target::Named("std_formatter")),
            "Format.eprintf" => printer(Target::Named("err_formatter")),
            "Printf.fprintf" | "Format.fprintf" => printer(Target::Given),
            "Printf.sprintf" | "Format.sprintf" => printer(Target::Text),
            "Format.asprintf" => printer(Target::Collector),
            _ => return None,
        })
    }

    pub fn arity(self) -> usize {
        use Primitive::*;
        match self {
            Unary(_) | Effect(_) | Offset(_) | Raise | RaiseWith(_) | Ignore | Identity
            | MakeReference | Field(_) | AddToReference(_) | CharOfCode | Tag(_) | Rank
            | IsClosure | Format(_) => 1,
            Binary(_) | Divide(_) | BitOr | ShortCircuit(_) | Compare(_) | Identical(_) | Apply
            | ReverseApply | SetReference | Get(..) | Load | Place => 2,
            Set(_) | Store => 3,
        }
    }
}
