//! Advice on the mistakes of type that literals show. Such a program still runs.

use std::collections::VecDeque;

use super::Elaborator;
use super::scope::{Scope, Value};
use crate::diagnostic::Diagnostic;
use crate::ocaml::program::Provenance;
use crate::ocaml::syntax::{Argument, Constant, Expr, ExprKind, Label};
use crate::source::Span;

/// As much of a type as shows without inference.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Int,
    Float,
    Char,
    String,
    Bool,
    Unit,
    List,
    Array,
    Tuple,
    Function,
}

/// The sorts of a function's parameters, and that of its result.
type Signature = (&'static [Sort], Sort);

impl Sort {
    fn in_words(self) -> &'static str {
        match self {
            Sort::Int => "an integer",
            Sort::Float => "a float",
            Sort::Char => "a character",
            Sort::String => "a string",
            Sort::Bool => "a Boolean",
            Sort::Unit => "`()`",
            Sort::List => "a list",
            Sort::Array => "an array",
            Sort::Tuple => "a tuple",
            Sort::Function => "a function",
        }
    }

    fn conversion_to(self, wanted: Sort) -> Option<&'static str> {
        match (self, wanted) {
            (Sort::Int, Sort::String) => Some("string_of_int"),
            (Sort::Int, Sort::Float) => Some("float_of_int"),
            (Sort::Float, Sort::Int) => Some("int_of_float"),
            (Sort::Float, Sort::String) => Some("string_of_float"),
            (Sort::Bool, Sort::String) => Some("string_of_bool"),
            (Sort::Char, Sort::String) => Some("String.make 1"),
            (Sort::String, Sort::Int) => Some("int_of_string"),
            (Sort::Char, Sort::Int) => Some("Char.code"),
            _ => None,
        }
    }
}

fn library_signature(name: &str) -> Option<Signature> {
    use Sort::*;
    Some(match name {
        "^" | "String.cat" => (&[String, String], String),
        "@" | "List.append" | "List.rev_append" => (&[List, List], List),
        "print_string" | "print_endline" | "prerr_string" | "prerr_endline" => (&[String], Unit),
        "print_int" | "prerr_int" => (&[Int], Unit),
        "print_char" | "prerr_char" => (&[Char], Unit),
        "print_newline" | "prerr_newline" => (&[Unit], Unit),
        "string_of_int" | "Int.to_string" => (&[Int], String),
        "string_of_bool" => (&[Bool], String),
        "int_of_string" => (&[String], Int),
        "char_of_int" | "Char.chr" => (&[Int], Char),
        "+" | "-" | "*" | "/" | "mod" => (&[Int, Int], Int),
        "~-" | "abs" | "succ" | "pred" => (&[Int], Int),
        "+." | "-." | "*." | "/." | "**" => (&[Float, Float], Float),
        "~-." | "sqrt" => (&[Float], Float),
        "float_of_int" => (&[Int], Float),
        "int_of_float" => (&[Float], Int),
        "string_of_float" => (&[Float], String),
        "print_float" => (&[Float], Unit),
        "&&" | "||" => (&[Bool, Bool], Bool),
        "not" => (&[Bool], Bool),
        "List.length" => (&[List], Int),
        "List.rev" => (&[List], List),
        "String.concat" => (&[String, List], String),
        "String.make" => (&[Int, Char], String),
        "String.sub" => (&[String, Int, Int], String),
        _ => return None,
    })
}

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn advise_on_arguments(
        &mut self,
        scope: &Scope<'a>,
        head: &Expr<'a>,
        arguments: &VecDeque<Argument<'a>>,
    ) {
        let (ExprKind::Name(name, _), Some((parameters, _))) =
            (head.kind, self.signature_of(scope, head))
        else {
            return;
        };
        for (argument, wanted) in arguments.iter().zip(parameters) {
            self.expect_sort(scope, &argument.value, *wanted, || format!("`{name}` takes"));
        }
    }

    pub(super) fn advise_on_if(
        &mut self,
        scope: &Scope<'a>,
        condition: &Expr<'a>,
        yes: &Expr<'a>,
        no: Option<&Expr<'a>>,
    ) {
        self.expect_sort(scope, condition, Sort::Bool, || "`if` takes".into());
        let Some(no) = no else {
            return self.expect_sort(scope, yes, Sort::Unit, || {
                "an `if` without `else` has to give".into()
            });
        };
        if let Some(wanted) = self.sort_of(scope, yes) {
            self.expect_sort(scope, no, wanted, || "the other branch gives".into());
        }
    }

    /// `who` starts a sentence that goes on with the sort.
    fn expect_sort(
        &mut self,
        scope: &Scope<'a>,
        expr: &Expr<'a>,
        wanted: Sort,
        who: impl FnOnce() -> String,
    ) {
        if let Some(found) = self.sort_of(scope, expr).filter(|found| *found != wanted) {
            self.advice.push(mismatch(expr.span, &who(), wanted, found));
        }
    }

    fn sort_of(&mut self, scope: &Scope<'a>, expr: &Expr<'a>) -> Option<Sort> {
        // The library works on the machine's values, which no type describes.
        if self.is_in_library() {
            return None;
        }
        Some(match expr.kind {
            ExprKind::Constant(Constant::Int(_)) => Sort::Int,
            ExprKind::Constant(Constant::Float(_)) => Sort::Float,
            ExprKind::Constant(Constant::Char(_)) => Sort::Char,
            ExprKind::Constant(Constant::String(_)) => Sort::String,
            ExprKind::Construct(path, _) => match path.name {
                name if self.program.declarations.is_shared_constructor(name) => return None,
                "true" | "false" => Sort::Bool,
                "()" => Sort::Unit,
                "[]" | "::" => Sort::List,
                _ => return None,
            },
            ExprKind::Array(_) => Sort::Array,
            ExprKind::Tuple(_) => Sort::Tuple,
            ExprKind::Function(_) => Sort::Function,
            ExprKind::While(..) | ExprKind::For(_) => Sort::Unit,
            ExprKind::Apply(callee, arguments) => {
                let (parameters, result) = self.signature_of(scope, callee)?;
                let is_full = arguments.len() == parameters.len()
                    && arguments.iter().all(|argument| argument.label == Label::None);
                is_full.then_some(result)?
            }
            _ => return None,
        })
        // After an unknown `open`, a name of the library may mean something else.
        .filter(|_| scope.incomplete.is_none())
    }

    /// For a name that means here what it does in the library.
    fn signature_of(&mut self, scope: &Scope<'a>, callee: &Expr<'a>) -> Option<Signature> {
        let ExprKind::Name(path, _) = callee.kind else { return None };
        if self.is_in_library() {
            return None;
        }
        let signature = library_signature(&path.to_string())?;
        let is_standard = match (
            self.value_named(scope, callee)?,
            self.value_named(&self.stdlib.clone(), callee)?,
        ) {
            (Value::Primitive(here), Value::Primitive(standard)) => here == standard,
            (Value::Function(here), Value::Function(standard)) => {
                here == standard && self.program.function(here).provenance == Provenance::Library
            }
            _ => false,
        };
        is_standard.then_some(signature)
    }
}

fn mismatch(span: Span, who: &str, wanted: Sort, found: Sort) -> Diagnostic {
    let message = format!("{who} {}, and this is {}", wanted.in_words(), found.in_words());
    let help = match found.conversion_to(wanted) {
        Some(conversion) => format!("OCaml would refuse this; `{conversion}` converts it"),
        None => "OCaml would refuse this".into(),
    };
    Diagnostic::advice("ill-typed", message).at(span).help(help)
}
