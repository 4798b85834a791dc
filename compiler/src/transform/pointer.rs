//! Calls through a pointer. A generated function looks up the variant of what the pointer holds:
//!
//! ```text
//! k[@tailcall] (a, b)     match @dps_of_2 k with
//!                         | () -> dst.(idx) <- k (a, b)
//!                         | variant -> variant (dst, idx, a, b)
//! ```

use super::graph::Graph;
use super::prelude::Prelude;
use super::variant::{Namer, redirected};
use crate::core::*;
use crate::source::Span;

/// A generated function from pointers to their variants. For any other value it gives `()`.
pub struct Lookup {
    pub function: FunctionId,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub function: FunctionId,
    pub variant: FunctionId,
}

/// A function that a pointer may hold.
pub struct Pointee {
    pub function: FunctionId,
    parameters: usize,
    /// Whether the program itself makes such a pointer. If not, only a host can pass one.
    is_pointed_to: bool,
}

impl Pointee {
    pub fn of(program: &Program, graph: &Graph, id: FunctionId) -> Option<Pointee> {
        let (function, is_pointed_to) = (program.function(id), graph.is_pointed_to(id));
        let host_may_pass =
            program.properties.host_passes_pointers && function.origin == Origin::Source;
        let pointee =
            Pointee { function: id, parameters: function.parameters().len(), is_pointed_to };
        (is_pointed_to || host_may_pass).then_some(pointee)
    }

    /// Whether a call with so many arguments goes to its variant. A pointer that only a host might
    /// pass is not worth an adapter.
    pub fn takes(&self, count: usize) -> bool {
        self.parameters == count || self.is_pointed_to && (self.parameters == 1 || count == 1)
    }
}

/// A variant that takes `count` arguments where the entry's takes their tuple, or the reverse.
pub fn adapted<'a>(
    program: &mut Program<'a>,
    namer: &mut Namer<'a>,
    entry: Entry,
    count: usize,
) -> Entry {
    let function = *program.function(entry.function);
    let (span, own) = (function.span, function.parameters().len());
    if own == count {
        return entry;
    }
    let of_variant = program.function(entry.variant).parameters();
    let extra = &of_variant[..of_variant.len() - own];
    let hints: Vec<_> = extra.iter().flat_map(Pattern::variables).collect();
    let like = |variable: Variable| program.fresh(span, program.variables[variable.index()].text);
    let (extra, mut passed): (Vec<_>, Vec<_>) = hints.into_iter().map(like).unzip();

    let (mut patterns, fields): (Vec<_>, Vec<_>) =
        (0..own.max(count)).map(|_| program.fresh(span, "arg")).unzip();
    if count == 1 {
        patterns = vec![Pattern::Tuple(program.arena.alloc_slice_copy(&patterns))];
        passed.extend(fields);
    } else {
        passed.push(program.block(span, Tag::PAIR, &fields));
    }
    let call = program.call(passed[0], passed[0]);
    let body = redirected(program, (call, span), entry.variant, &passed);
    let adapter = namer.variant(program, entry.function, [&extra, &patterns], body);
    program.functions.push(adapter);
    Entry { variant: FunctionId(program.functions.len() as u32 - 1), ..entry }
}

pub fn define<'a>(program: &mut Program<'a>, name: &'a str, entries: &[Entry]) -> Function<'a> {
    let span = Span::default();
    let (parameter, pointer) = program.fresh(span, "pointer");
    let constant = |function| program.constant(span, Constant::Function(function));
    let body = entries.iter().rfold(program.constant(span, Constant::Unit), |otherwise, entry| {
        let test = Kind::Binary(BinaryOp::Eq, pointer, constant(entry.function));
        program.expr(span, Kind::If(program.expr(span, test), constant(entry.variant), otherwise))
    });
    Function::support(name, program.arena.alloc(parameter), body)
}

/// Calls the variant with the `extra` arguments first. If there is none, `finish` does with the
/// result of an ordinary call what the variant would have done.
pub fn call<'a>(
    program: &mut Program<'a>,
    (call, span): (Call<'a>, Span),
    (lookup, count): (FunctionId, usize),
    extra: &[&'a Expr<'a>],
    finish: impl FnOnce(&Program<'a>, &'a Expr<'a>) -> &'a Expr<'a>,
) -> &'a Expr<'a> {
    let mut prelude = Prelude::default();
    let call = Call { request: None, ..prelude.operands_of(program, call) };
    let ordinary = Call { barrier: Some(Obstacle::NoVariant), ..call };
    let ordinary = finish(program, program.expr(span, Kind::Call(ordinary)));

    let (found, variant) = program.fresh(span, "variant");
    let own = if count == 1 { vec![call.argument] } else { call.argument.children() };
    let argument = program.block(span, Tag::PAIR, &[extra, &own].concat());
    let transformed = program.expr(span, Kind::Call(Call { callee: variant, argument, ..call }));

    let lookup = program.call(program.constant(span, Constant::Function(lookup)), call.callee);
    let none = Pattern::Const(Constant::Unit, Spelling::Plain);
    let cases = vec![(none, ordinary), (found, transformed)];
    let dispatch = program.matching(span, program.expr(span, Kind::Call(lookup)), cases);
    prelude.before(program, dispatch)
}
