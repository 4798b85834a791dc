//! Cases that are never used, most often because an inner `match` has taken them:
//!
//! ```text
//! match a with
//! | x :: _ -> match x with 0 -> Zero | _ -> More
//! | _ -> Empty
//! ```

use std::collections::HashMap;

use datalang_bytecode::internal::Shape;

use crate::core::*;
use crate::diagnostic::Diagnostic;
use crate::source::{SourceMap, Span};

/// A case that starts further right is not laid out by hand.
const MAX_COLUMN: u32 = 200;
const PARENTHESES: &str = "a `match` extends as far as it can: put the inner one in parentheses";

/// The nearest `match` around an expression.
#[derive(Clone, Copy)]
pub struct Enclosing {
    end: u32,
    last_case: Span,
}

impl Enclosing {
    pub fn new(expr: &Expr, cases: &[Case]) -> Option<Enclosing> {
        Some(Enclosing { end: expr.span.end, last_case: cases.last()?.span })
    }
}

/// For the first case of this `match` that is unused or misplaced.
pub fn advise(
    expr: &Expr,
    cases: &[Case],
    enclosing: Option<Enclosing>,
    program: &Program,
    sources: &SourceMap,
) -> Option<Diagnostic> {
    // A closing parenthesis would come between the two ends.
    let outer = enclosing.filter(|outer| outer.end == expr.span.end);
    let keyword = Span { end: expr.span.start + "match".len() as u32, ..expr.span };
    let mut covered = Covered::default();
    for (index, case) in cases.iter().enumerate() {
        let seems_outer = outer.is_some_and(|outer| {
            match layout([case.span, cases[0].span, outer.last_case], index, sources) {
                Layout::Outer => true,
                Layout::Inner => false,
                Layout::Unclear => covered.has_a_whole_type(program),
            }
        });
        let mut advice = if let Some(earlier) = covered.earlier_case_for(case.pattern) {
            Diagnostic::advice("unused-case", "this case is never used")
                .at(case.span)
                .label(earlier, "this one takes all that it would")
        } else if seems_outer {
            Diagnostic::advice("misplaced-case", "this case is never used by the outer `match`")
                .at(case.span)
        } else {
            covered.add(case);
            continue;
        };
        advice = match outer {
            Some(_) => advice.label(keyword, "it belongs to this inner `match`").help(PARENTHESES),
            None => advice.help("cases are tried in order: move it up, or remove it"),
        };
        return Some(advice);
    }
    None
}

/// Which `match` a case is lined up with.
enum Layout {
    Outer,
    Inner,
    Unclear,
}

/// `cases` are the one at `index`, the first of its `match`, and the last of the outer one.
fn layout(cases: [Span; 3], index: usize, sources: &SourceMap) -> Layout {
    match cases.map(|case| indentation(case, sources)) {
        [Some(own), _, Some(outer)] if own > outer => Layout::Inner,
        [Some(own), Some(first), Some(_)] if own < first => Layout::Outer,
        // A `match` of one case is rare, so a second one is likely its own wherever it stands.
        [Some(_), None, Some(_)] if index > 1 => Layout::Outer,
        [Some(_), Some(_), None] => Layout::Inner,
        _ => Layout::Unclear,
    }
}

/// How far a case is indented, if it starts its line.
fn indentation(pattern: Span, sources: &SourceMap) -> Option<usize> {
    let place = sources.locate(pattern);
    if place.column > MAX_COLUMN {
        return None;
    }
    let before: String = place.line_text.chars().take(place.column as usize - 1).collect();
    let indentation = before.chars().take_while(|character| character.is_whitespace()).count();
    matches!(before.trim(), "" | "|").then_some(indentation)
}

/// What the cases so far take whole, each with its pattern. Only a pattern's outermost shape is
/// considered, which keeps this linear.
#[derive(Default)]
struct Covered {
    everything: Option<Span>,
    shapes: HashMap<Shape, Span>,
}

impl Covered {
    fn add(&mut self, case: &Case) {
        if case.guard.is_some() {
            // It may store, and so change the subject's shape.
            self.shapes = HashMap::new();
            return;
        }
        for side in sides(case.pattern) {
            match shape(side) {
                None => self.everything = Some(case.span),
                Some((shape, fields)) if fields.iter().all(takes_anything) => {
                    self.shapes.insert(shape, case.span);
                }
                Some(_) => {}
            }
        }
    }

    fn earlier_case_for(&self, pattern: &Pattern) -> Option<Span> {
        let for_side = |side| self.shapes.get(&shape(side)?.0).copied();
        let earlier: Option<Vec<_>> = sides(pattern).into_iter().map(for_side).collect();
        // With several, no one of them takes all.
        let single = earlier.filter(|spans| spans.iter().all(|span| *span == spans[0]));
        self.everything.or(single.map(|spans| spans[0]))
    }

    /// Whether OCaml would have nothing left of a list, a Boolean or an option.
    fn has_a_whole_type(&self, program: &Program) -> bool {
        let has = |shape| self.shapes.contains_key(&shape);
        let has_tag = |name| {
            self.shapes.keys().any(|shape| match *shape {
                Shape::Constant(Constant::Tag(tag)) | Shape::Block(tag, _) => {
                    program.tags[tag.index()] == name
                }
                _ => false,
            })
        };
        let has_both = |a, b| has(Shape::Constant(a)) && has(b);
        self.shapes.len() == 2
            && (has_both(Constant::Unit, Shape::Block(Tag::CONS, 2))
                || has_both(Constant::Bool(true), Shape::Constant(Constant::Bool(false)))
                || has_tag("None") && has_tag("Some"))
    }
}

fn takes_anything(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Any | Pattern::Variable(_))
}

/// The alternatives, without their `|` and `as`.
fn sides<'p, 'a>(pattern: &'p Pattern<'a>) -> Vec<&'p Pattern<'a>> {
    let (mut pending, mut sides) = (vec![pattern], Vec::new());
    while let Some(pattern) = pending.pop() {
        match pattern {
            Pattern::Or(inner, _) => pending.extend(*inner),
            Pattern::Alias(inner, _) => pending.push(inner),
            _ => sides.push(pattern),
        }
    }
    sides
}

/// For one of the [`sides`]; `None` if it takes anything.
fn shape<'a>(side: &Pattern<'a>) -> Option<(Shape, &'a [Pattern<'a>])> {
    match *side {
        Pattern::Const(constant, _) => Some((Shape::Constant(constant), &[])),
        Pattern::Block(tag, fields) => Some((Shape::Block(tag, fields.len() as u32), fields)),
        Pattern::Tuple(fields) => Some((Shape::Tuple(fields.len() as u32), fields)),
        Pattern::Any | Pattern::Variable(_) | Pattern::Or(..) | Pattern::Alias(..) => None,
    }
}
