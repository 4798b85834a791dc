//! The transformed program as text, with the part of it that each instruction carries out.
//!
//! All the code that is made from one piece of source has that piece's span. So a copy of the
//! program gets a number in place of each span, and is both printed and compiled.

use std::collections::HashMap;
use std::ops::Range;

use datalang_bytecode::internal::Place;

use crate::codegen::spans_of_sites;
use crate::core::*;
use crate::limits::with_stack;
use crate::pipeline::Stages;
use crate::print::{Printed, definitions};
use crate::source::Span;

pub struct Listing {
    /// By function, as `--emit tmc` prints them.
    pub definitions: Vec<String>,
    spots: HashMap<Place, Spot>,
}

pub struct Spot {
    /// In bytes of the function's definition.
    pub range: Range<usize>,
    /// For an allocation, the fields that are written as holes. The first is 1.
    pub holes: Vec<usize>,
}

/// An expression of the copy.
struct Node {
    parent: usize,
    holes: Vec<usize>,
}

impl Listing {
    pub fn new(stages: &Stages) -> Listing {
        // Number 0 is for all that is no expression.
        let mut nodes = vec![Node { parent: 0, holes: Vec::new() }];
        let mut copy = stages.transformed.clone();
        for function in &mut copy.functions {
            function.body = numbered(copy.arena, function.body, 0, &mut nodes);
            function.span = Span::default();
        }

        let print = definitions(&copy, false);
        let mut listing = Listing { definitions: Vec::new(), spots: HashMap::new() };
        for (function, spans) in copy.function_ids().zip(spans_of_sites(&copy, &stages.calls)) {
            let Printed { text, ranges, .. } = print(function);
            let mut ranges: HashMap<_, _> =
                ranges.into_iter().map(|(span, range)| (span.start as usize, range)).collect();
            ranges.insert(0, 0..text.find(" |->").unwrap_or(0));
            let sites = &stages.module.image().functions[function.index()].sites;
            for (&(offset, _), span) in sites.iter().zip(spans) {
                let holes = nodes[span.start as usize].holes.clone();
                // Some are printed only as part of another, as the later cells of a list are.
                let mut shown = span.start as usize;
                while !ranges.contains_key(&shown) {
                    shown = nodes[shown].parent;
                }
                let range = ranges[&shown].clone();
                listing.spots.insert(Place { function, offset }, Spot { range, holes });
            }
            listing.definitions.push(text);
        }
        listing
    }

    pub fn at(&self, place: Place) -> Option<&Spot> {
        self.spots.get(&place)
    }
}

fn numbered<'a>(
    arena: &'a bumpalo::Bump,
    expr: &'a Expr<'a>,
    parent: usize,
    nodes: &mut Vec<Node>,
) -> &'a Expr<'a> {
    let number = nodes.len();
    let span = Span { start: number as u32, end: number as u32 };
    nodes.push(Node { parent, holes: holes(expr) });
    let copy = |child| numbered(arena, child, number, nodes);
    let kind = match with_stack(|| expr.kind.map_children(arena, copy)) {
        Kind::Match(subject, cases) => {
            let cases = cases.iter().map(|case| Case { span, ..*case });
            Kind::Match(subject, arena.alloc_slice_fill_iter(cases))
        }
        kind => kind,
    };
    arena.alloc(Expr { kind, span })
}

fn holes(expr: &Expr) -> Vec<usize> {
    let Kind::Block(_, fields) = expr.kind else { return Vec::new() };
    let is_hole = |index: &usize| matches!(fields[index - 1].kind, Kind::Const(_, Spelling::Hole));
    (1..=fields.len()).filter(is_hole).collect()
}
