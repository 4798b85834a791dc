//! From core to bytecode. A variable is the stack slot that its value was computed in.

mod compact;
mod emitter;
mod expression;
mod matching;
mod row;
mod sites;

use datalang_bytecode::internal::{self as bytecode, Image, Instruction, Slot};
use emitter::{Emitter, Label, Mark};
use row::Subject;
use sites::Lines;

use crate::core::*;
use crate::source::{SourceMap, Span};
use crate::transform::CallReport;

/// What follows an expression.
#[derive(Clone, Copy)]
enum Next {
    Return,
    /// Leave the value in the label's top slot, and jump there.
    Join(Label),
}

struct Generator<'r, 'a> {
    program: &'r Program<'a>,
    calls: &'r [CallReport],
    /// Where each variable in scope is.
    slots: &'r mut [Slot],
    code: Emitter,
}

pub fn generate(program: &Program, calls: &[CallReport], sources: &SourceMap) -> Image {
    let mut lines = Lines::new(sources);
    let compile = |(function, (code, marks)): (&Function<'_>, (_, Vec<Mark>))| {
        let arity = function.parameters().len() as u32;
        let sites =
            marks.into_iter().map(|mark| (mark.offset, lines.site(mark.span, mark.obstacle)));
        bytecode::Function { name: function.name.into(), arity, code, sites: sites.collect() }
    };
    let mut functions: Vec<_> =
        program.functions.iter().zip(bodies(program, calls)).map(compile).collect();
    compact::compact(&mut functions);
    let (files, lines) = lines.finish();
    Image {
        packing: None,
        tags: program.tags.iter().map(|tag| tag.to_string()).collect(),
        files,
        lines,
        functions,
        ocaml: None,
    }
}

/// For each function, the span that each of its sites comes from.
pub fn spans_of_sites(program: &Program, calls: &[CallReport]) -> Vec<Vec<Span>> {
    bodies(program, calls).map(|(_, marks)| marks.iter().map(|mark| mark.span).collect()).collect()
}

fn bodies(
    program: &Program,
    calls: &[CallReport],
) -> impl Iterator<Item = (Vec<Instruction>, Vec<Mark>)> {
    let mut slots = vec![Slot(0); program.variables.len()];
    program.functions.iter().map(move |function| {
        let arity = function.parameters().len() as u32;
        let mut generator =
            Generator { program, calls, slots: &mut slots, code: Emitter::new(arity) };
        let parameters: Vec<_> = (0..arity).map(Slot).collect();
        let subject =
            if arity == 1 { Subject::Slot(Slot(0)) } else { Subject::Spread(&parameters) };
        let case = Case {
            pattern: function.parameter,
            span: function.span,
            guard: None,
            body: function.body,
        };
        generator.match_subject(subject, &[case], function.span, Next::Return);

        let (code, mut marks) = generator.code.finish();
        if matches!(function.origin, Origin::Predefined | Origin::Support) {
            marks.clear();
        }
        (code, marks)
    })
}
