//! The syntax tree: the program as written, with names still as text.

use crate::core::{Attributes, BinaryOp, Request, Spelling, UnaryOp};
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

pub struct Include<'a> {
    pub path: &'a str,
    pub span: Span,
}

pub struct Definition<'a> {
    pub attributes: Attributes,
    pub name: Name<'a>,
    pub parameter: Pattern<'a>,
    pub body: &'a Expr<'a>,
}

/// The definitions of all of a program's files.
#[derive(Default)]
pub struct Definitions<'a> {
    pub own: Vec<Definition<'a>>,
    /// The list library's, if it is included.
    pub library: Vec<Definition<'a>>,
}

#[derive(Clone, Copy)]
pub enum Atom<'a> {
    Unit(Spelling),
    Bool(bool),
    Int(i64),
    Tag(&'a str),
}

pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ExprKind<'a> {
    Atom(Atom<'a>),
    Variable(&'a str),
    Function(&'a str),
    /// Also a tuple or a cons, under their tags.
    Block(&'a str, &'a [&'a Expr<'a>]),
    List(&'a [&'a Expr<'a>]),
    Let(&'a Pattern<'a>, &'a Expr<'a>, &'a Expr<'a>),
    Sequence(&'a Expr<'a>, &'a Expr<'a>),
    If(&'a Expr<'a>, &'a Expr<'a>, &'a Expr<'a>),
    And(&'a Expr<'a>, &'a Expr<'a>),
    Or(&'a Expr<'a>, &'a Expr<'a>),
    Match(&'a Expr<'a>, &'a [Case<'a>]),
    Call(&'a Expr<'a>, &'a Expr<'a>),
    /// A callee with `[@tailcall]` or `[@tailcall false]`.
    Annotated(&'a Expr<'a>, Request),
    Load(&'a Expr<'a>, &'a Expr<'a>),
    Store(&'a Expr<'a>, &'a Expr<'a>, &'a Expr<'a>),
    Unary(UnaryOp, &'a Expr<'a>),
    Binary(BinaryOp, &'a Expr<'a>, &'a Expr<'a>),
}

#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub pattern: Pattern<'a>,
    pub guard: Option<&'a Expr<'a>>,
    pub body: &'a Expr<'a>,
}

#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    pub kind: PatternKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum PatternKind<'a> {
    Any,
    Variable(&'a str),
    Atom(Atom<'a>),
    Block(&'a str, &'a [Pattern<'a>]),
    Tuple(&'a [Pattern<'a>]),
    List(&'a [Pattern<'a>]),
    Or(&'a [Pattern<'a>]),
    Alias(&'a Pattern<'a>, Name<'a>),
}
