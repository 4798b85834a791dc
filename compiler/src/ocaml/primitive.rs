//! The `external`s that the compiler carries out itself.

use datalang_bytecode::internal::Sort;
use datalang_bytecode::ocaml;

use super::term::Question;
use crate::core::{BinaryOp, Intrinsic, UnaryOp};

/// The rank of a closure. A constructor's is 0 or more.
pub const CLOSURE_RANK: i64 = -1;
/// For a value that a question does not apply to.
pub const NO_ANSWER: i64 = -2;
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
    Set(Indexed, Bounds),
    CharOfCode,
    CodeOfChar,
    /// With the tag that it takes first, if it takes one.
    Intrinsic(Intrinsic, Option<&'static str>),
    /// Makes a block with this tag, of so many fields.
    Boxed(&'static str, usize),
    /// These two count from the tag, at 0.
    Load,
    Store,
    Tag(&'static str),
    Ask(Question),
    IsClosure,
    /// Whether a value has this tag and so many fields, in whatever form the machine keeps it.
    IsSealed(&'static str, usize),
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
    /// Of the function in its module that interprets a format as the program runs.
    pub name: &'static str,
    pub target: Target,
    /// Whether `@` starts a directive, as in `Format`.
    pub is_pretty: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// The first argument.
    Given,
    /// This value of the printer's module.
    Named(&'static str),
    /// A string, to which `%a` adds what its function returns.
    Text,
    /// A string, which `%a` gives its function a formatter for.
    Collector,
}

impl Printer {
    /// The one of the library that it prints through.
    pub fn module(self) -> &'static str {
        if self.is_pretty { "Pretty" } else { "Formats" }
    }
}

impl Primitive {
    /// By the names that OCaml has for them, so that other people's `external`s work too.
    pub fn standard(name: &str) -> Option<Primitive> {
        use Bounds::{Checked, Unchecked};
        use Primitive::*;
        Some(match name {
            "%negint" => Unary(UnaryOp::Neg),
            "%boolnot" => Unary(UnaryOp::Not),
            "%array_length" | "%string_length" | "%bytes_length" => Unary(UnaryOp::FieldCount),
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
            "%opaque" | "%bytes_to_string" | "%bytes_of_string" => Identity,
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
            "%string_safe_get" | "%bytes_safe_get" => Get(Indexed::String, Checked),
            "%string_unsafe_get" | "%bytes_unsafe_get" => Get(Indexed::String, Unchecked),
            "%array_safe_set" => Set(Indexed::Array, Checked),
            "%array_unsafe_set" => Set(Indexed::Array, Unchecked),
            "%bytes_safe_set" => Set(Indexed::String, Checked),
            "%bytes_unsafe_set" => Set(Indexed::String, Unchecked),
            "%addfloat" => Primitive::intrinsic("float_add")?,
            "%subfloat" => Primitive::intrinsic("float_sub")?,
            "%mulfloat" => Primitive::intrinsic("float_mul")?,
            "%divfloat" => Primitive::intrinsic("float_div")?,
            "%negfloat" => Primitive::intrinsic("float_neg")?,
            "%absfloat" => Primitive::intrinsic("float_abs")?,
            "%floatofint" => Primitive::intrinsic("float_of_int")?,
            "%intoffloat" => Primitive::intrinsic("float_to_int")?,
            _ => return None,
        })
    }

    fn intrinsic(name: &str) -> Option<Primitive> {
        let intrinsic = Intrinsic::named(name)?;
        let makes_float = matches!(intrinsic, Intrinsic::FloatOfInt | Intrinsic::FloatParse);
        let tag = if makes_float { ocaml::FLOAT } else { ocaml::STRING };
        Some(Primitive::Intrinsic(intrinsic, (intrinsic.operands()[0] == Sort::Tag).then_some(tag)))
    }

    /// Those that only the library may name.
    pub fn internal(name: &str) -> Option<Primitive> {
        use Primitive::*;
        let is_pretty = name.starts_with("Format.");
        let printer = |name, target| Format(Printer { name, target, is_pretty });
        Some(match name {
            "is_int" => Unary(UnaryOp::IsInt),
            "make_block" => Unary(UnaryOp::MakeBlock),
            "global" => Unary(UnaryOp::Global),
            "exit" => Unary(UnaryOp::Exit),
            "refuse" => Unary(UnaryOp::Fail),
            "write" => Effect(UnaryOp::Write),
            "write_error" => Effect(UnaryOp::WriteError),
            "same" => Binary(BinaryOp::Eq),
            "less" => Binary(BinaryOp::Lt),
            "load" => Load,
            "store" => Store,
            "rank" => Ask(Question::Rank),
            "layout" => Ask(Question::Layout),
            "name" => Ask(Question::Name),
            "is_char" => IsSealed(ocaml::CHAR, 1),
            "is_float" => IsSealed(ocaml::FLOAT, 2),
            "is_closure" => IsClosure,
            "place" => Place,
            "char_of_code" => CharOfCode,
            "code_of_char" => CodeOfChar,
            "make_float" => Boxed(ocaml::FLOAT, 2),
            "make_int64" => Boxed(ocaml::INT64, 2),
            "make_int32" => Boxed(ocaml::INT32, 1),
            "int64_tag" => Tag(ocaml::INT64),
            "int32_tag" => Tag(ocaml::INT32),
            "local_exception_tag" => Tag(ocaml::LOCAL_EXCEPTION),
            "failwith" => RaiseWith("Failure"),
            "invalid_arg" => RaiseWith("Invalid_argument"),
            "string_tag" => Tag(ocaml::STRING),
            "array_tag" => Tag(ocaml::ARRAY),
            "char_tag" => Tag(ocaml::CHAR),
            "suspended_tag" => Tag(ocaml::SUSPENDED),
            "forced_tag" => Tag(ocaml::FORCED),
            "environment_tag" => Tag(ocaml::ENVIRONMENT),
            "export_tag" => Tag(ocaml::EXPORT),
            "Printf.printf" => printer("printf", Target::Named("stdout")),
            "Printf.eprintf" => printer("eprintf", Target::Named("stderr")),
            "Format.printf" => printer("printf", Target::Named("std_formatter")),
            "Format.eprintf" => printer("eprintf", Target::Named("err_formatter")),
            "Printf.fprintf" | "Format.fprintf" => printer("fprintf", Target::Given),
            "Printf.sprintf" | "Format.sprintf" => printer("sprintf", Target::Text),
            "Format.asprintf" => printer("asprintf", Target::Collector),
            _ => return Primitive::intrinsic(name),
        })
    }

    pub fn arity(self) -> usize {
        use Primitive::*;
        match self {
            Unary(_) | Effect(_) | Offset(_) | Raise | RaiseWith(_) | Ignore | Identity
            | MakeReference | Field(_) | AddToReference(_) | CharOfCode | CodeOfChar | Tag(_)
            | Ask(_) | IsClosure | IsSealed(..) | Format(_) => 1,
            Binary(_) | Divide(_) | BitOr | ShortCircuit(_) | Compare(_) | Identical(_) | Apply
            | ReverseApply | SetReference | Get(..) | Load | Place => 2,
            Set(..) | Store => 3,
            Boxed(_, fields) => fields,
            // One that takes nothing but its tag is applied to `()`.
            Intrinsic(intrinsic, tag) => (intrinsic.arity() - usize::from(tag.is_some())).max(1),
        }
    }
}
