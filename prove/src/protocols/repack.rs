//! Protocols for several holes and early exits, after the places where the source unpacks a result.
//!
//! ```text
//! source     match @f x with {Some, r} -> … | None -> None
//! protocol   match @f x with {Some, r} -> dst.(idx) <- r; result | None -> None
//! ```

use std::collections::{HashMap, HashSet};

use super::build::{Builder, Variant};
use crate::code::*;
use crate::kernel::Protocol;

const MAX_CANDIDATES: usize = 12;
/// No transformation takes a larger pattern apart.
const MAX_PARTS: usize = 64;

/// A `match` on a call, and the case that may pack its result again.
#[derive(Clone, Copy)]
struct Site {
    expr: Expr,
    main: usize,
    fields: usize,
}

pub struct Sites {
    /// By callee. Those in the callee itself come first.
    by_callee: HashMap<Option<FunctionId>, Vec<Site>>,
}

impl Sites {
    pub fn of(code: &Code) -> Sites {
        let mut by_callee: HashMap<_, Vec<_>> = HashMap::new();
        for id in code.function_ids() {
            for expr in code.function(id).source.into_iter().flat_map(|own| code.descendants(own)) {
                let Form::Match(_, subject, _) = code.form(expr) else { continue };
                if matches!(code.form(*subject), Form::Operation(Operator::Call, _)) {
                    let callee = code.callee(*subject);
                    let ranked = sites(code, expr).into_iter().map(|own| (callee != Some(id), own));
                    by_callee.entry(callee).or_default().extend(ranked);
                }
            }
        }
        let in_order = |(callee, mut ranked): (_, Vec<(bool, Site)>)| {
            ranked.sort_by_key(|(is_elsewhere, _)| *is_elsewhere);
            (callee, ranked.into_iter().map(|(_, site)| site).collect())
        };
        Sites { by_callee: by_callee.into_iter().map(in_order).collect() }
    }

    pub fn candidates(&self, code: &mut Code, members: &[Variant]) -> Vec<Vec<Protocol>> {
        // Inlining may make a pointer known.
        let callees = members.iter().map(|own| Some(own.of)).chain([None]);
        let sites = callees.filter_map(|callee| self.by_callee.get(&callee)).flatten();
        let (mut candidates, mut seen) = (Vec::new(), HashSet::new());
        for site in sites {
            // After the result and the destinations come the values that are tested at the end.
            let tests: &[&[UnaryOp]] = match members[0].extras.checked_sub(1 + 2 * site.fields) {
                Some(0) => &[&[]],
                Some(1) => &[&[UnaryOp::Not], &[UnaryOp::Neg]],
                Some(2) => &[&[UnaryOp::Neg, UnaryOp::Not]],
                _ => continue,
            };
            if candidates.len() < MAX_CANDIDATES && seen.insert(outline(code, *site)) {
                for tests in tests {
                    let of_member = |own: &Variant| protocol(code, *own, *site, tests);
                    candidates.push(members.iter().map(of_member).collect());
                }
            }
        }
        candidates
    }
}

fn sites(code: &Code, expr: Expr) -> Vec<Site> {
    let cases = code.cases(expr);
    let is_exit = |case: &Case| {
        let is_block = matches!(code.form(case.body), Form::Operation(Operator::Block(_), _));
        let mut parts = code.operands(case.body).iter();
        let uses_pattern_alone = |expr: &Expr| match code.form(*expr) {
            Form::Variable(own) => variables(code, case.pattern).contains(own),
            form => matches!(form, Form::Constant(..)),
        };
        case.guard.is_none()
            && (uses_pattern_alone(&case.body) || is_block && parts.all(uses_pattern_alone))
    };
    let others: Vec<_> = (0..cases.len()).filter(|own| !is_exit(&cases[*own])).take(2).collect();
    let mains = match others.len() {
        0 => (0..cases.len().min(MAX_CANDIDATES)).collect(),
        1 => others,
        _ => Vec::new(),
    };
    let site = |main: usize| {
        let fields = field_count(code, cases[main].pattern)?;
        Some(Site { expr, main, fields })
    };
    mains.into_iter().filter_map(site).collect()
}

/// The first parts of a pattern, outermost first.
fn parts(code: &Code, pattern: Pattern) -> Vec<&Shape> {
    let (mut parts, mut pending) = (Vec::new(), vec![pattern]);
    while let Some(part) = pending.pop().filter(|_| parts.len() <= 2 * MAX_PARTS) {
        parts.push(code.shape(part));
        match code.shape(part) {
            Shape::Block(_, inner) | Shape::Or(inner) => {
                pending.extend(inner.iter().rev().take(2 * MAX_PARTS))
            }
            Shape::Named(inner, _) => pending.push(*inner),
            Shape::Any | Shape::Constant(..) => {}
        }
    }
    parts
}

fn variables(code: &Code, pattern: Pattern) -> Vec<Variable> {
    let variable = |part: &Shape| if let Shape::Named(_, own) = part { Some(*own) } else { None };
    parts(code, pattern).into_iter().filter_map(variable).collect()
}

/// Of a pattern that is made of blocks alone.
fn field_count(code: &Code, pattern: Pattern) -> Option<usize> {
    let parts = parts(code, pattern);
    let is_plain = |part: &&Shape| !matches!(part, Shape::Constant(..) | Shape::Or(_));
    let fits = matches!(parts[0], Shape::Block(..)) && parts.len() <= 2 * MAX_PARTS;
    let fields = parts.iter().filter(|part| matches!(part, Shape::Any)).count();
    (fits && parts.iter().all(is_plain)).then_some(fields)
}

/// Equal for two sites that would give the same protocol.
fn outline(code: &Code, site: Site) -> String {
    let mut text = String::new();
    for (index, case) in code.cases(site.expr).iter().enumerate() {
        for part in parts(code, case.pattern) {
            text += &match part {
                Shape::Block(tag, inner) => format!("{tag:?} {}", inner.len()),
                Shape::Constant(constant, _) => format!("{constant:?}"),
                Shape::Any | Shape::Or(_) => "_".into(),
                Shape::Named(..) => String::new(),
            };
        }
        text += &match code.form(case.body) {
            _ if index == site.main => "main".into(),
            Form::Constant(constant, _) => format!("{constant:?}"),
            Form::Operation(operator, _) => format!("{operator:?}"),
            _ => "kept".into(),
        };
    }
    text
}

fn protocol(code: &mut Code, variant: Variant, site: Site, tests: &[UnaryOp]) -> Protocol {
    let mut cases = code.cases(site.expr).to_vec();
    let (mut builder, mut steps) = (Builder::new(code, variant), Vec::new());
    let pattern = skeleton(&mut builder, cases[site.main].pattern, &mut steps);
    for (index, op) in (1 + 2 * steps.len()..).zip(tests) {
        let tested = builder.parameter(index);
        steps.push(builder.operation(Operator::Unary(*op), &[tested]));
    }
    let result = builder.parameter(0);
    let body = steps.into_iter().rfold(result, |then, first| builder.sequence(first, then));
    cases[site.main] = Case { pattern, guard: None, body };
    let keyword = if cases.len() == 1 { Keyword::Let } else { Keyword::Match };
    builder.finish(keyword, cases)
}

/// The same blocks with a variable for each field, and a store of each into its destination.
fn skeleton(builder: &mut Builder, pattern: Pattern, stores: &mut Vec<Expr>) -> Pattern {
    let (tag, parts) = match builder.code.shape(pattern) {
        Shape::Block(tag, parts) => (*tag, parts.clone()),
        Shape::Named(inner, _) => return skeleton(builder, *inner, stores),
        _ => {
            let (pattern, field) = builder.fresh(&format!("v{}", stores.len() + 1));
            stores.push(builder.store(1 + 2 * stores.len(), field));
            return pattern;
        }
    };
    let parts = parts.into_iter().map(|part| skeleton(builder, part, stores)).collect();
    builder.code.add_pattern(Shape::Block(tag, parts))
}
