//! Guesses protocols from the names `f_dps` and `f_aps`, and from the number of parameters.

use std::collections::{BTreeMap, HashMap};

use petgraph::unionfind::UnionFind;

use super::build::{Builder, Variant};
use super::repack;
use crate::code::*;
use crate::kernel::Protocol;

/// Variants that end by calling each other, and so follow protocols of one kind.
pub struct Group {
    /// Each has a protocol for every member. The likeliest comes first.
    pub candidates: Vec<Vec<Protocol>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Destination,
    Accumulator,
}

pub fn guess(code: &mut Code, is_declared: impl Fn(FunctionId) -> bool) -> Vec<Group> {
    let shared = code.function_ids().filter(|id| code.is_shared(*id));
    let by_name: HashMap<_, _> = shared.map(|id| (&*code.function(id).name, id)).collect();
    let own =
        code.function_ids().filter(|id| code.function(*id).source.is_none() && !is_declared(*id));
    let variants: BTreeMap<_, _> =
        own.filter_map(|id| Some((id, variant(code, &by_name, id)?))).collect();

    let mut sets = UnionFind::new(code.function_ids().count());
    for (id, (style, variant)) in &variants {
        for callee in endings(code, &variants, *id) {
            let (other_style, other) = variants[&callee];
            if (other_style, other.extras) == (*style, variant.extras) {
                sets.union(id.0, callee.0);
            }
        }
    }
    let mut groups: BTreeMap<u32, (Style, Vec<Variant>)> = BTreeMap::new();
    for (id, (style, variant)) in variants {
        groups.entry(sets.find(id.0)).or_insert((style, Vec::new())).1.push(variant);
    }
    let sites = repack::Sites::of(code);
    let group = |(style, members): (Style, Vec<Variant>)| {
        let candidates = match (style, members[0].extras) {
            (Style::Destination, 2) => {
                vec![members.iter().map(|own| destination(code, *own)).collect()]
            }
            (Style::Destination, _) => sites.candidates(code, &members),
            (Style::Accumulator, _) => accumulators(code, &members),
        };
        (!candidates.is_empty()).then_some(Group { candidates })
    };
    groups.into_values().filter_map(group).collect()
}

fn variant(
    code: &Code,
    by_name: &HashMap<&str, FunctionId>,
    id: FunctionId,
) -> Option<(Style, Variant)> {
    let named = |id| {
        let (name, suffix) = code.function(id).name.trim_end_matches('\'').rsplit_once('_')?;
        Some((*by_name.get(name)?, suffix))
    };
    let ((of, suffix), definition) = (named(id)?, code.function(id).target?);
    // One that only repacks its parameters for another is simply unfolded.
    let only_adapts = code.callee(code.cases(definition)[0].body).is_some_and(|callee| {
        callee < id && !code.is_shared(callee) && named(callee) == Some((of, suffix))
    });
    let count = code.tuple_of(definition)?.len();
    // A very wide tuple may be taken whole.
    let own = code.tuple_of(code.function(of).source?).map(<[_]>::len);
    let arguments = own.filter(|own| *own < count).unwrap_or(1);
    let variant = Variant { id, of, extras: count - arguments };
    match (suffix, variant.extras) {
        _ if only_adapts => None,
        ("dps", 2..) => Some((Style::Destination, variant)),
        ("aps", 1 | 2) => Some((Style::Accumulator, variant)),
        _ => None,
    }
}

/// The variants that a function may end by calling, directly or through the target's helpers.
fn endings<T>(code: &Code, variants: &BTreeMap<FunctionId, T>, id: FunctionId) -> Vec<FunctionId> {
    let (mut found, mut helpers) = (Vec::new(), Vec::new());
    let mut pending = Vec::from_iter(code.function(id).target);
    while let Some(expr) = pending.pop() {
        let function = match code.form(expr) {
            Form::Match(keyword, subject, cases) => {
                pending.extend(cases.iter().map(|case| case.body));
                pending.extend((*keyword == Keyword::Match).then_some(*subject));
                continue;
            }
            Form::Constant(Constant::Function(function), _) => Some(*function),
            _ => code.callee(expr),
        };
        match function {
            Some(function) if variants.contains_key(&function) => found.push(function),
            Some(function) if !code.is_shared(function) && !helpers.contains(&function) => {
                helpers.push(function);
                pending.extend(code.function(function).target);
            }
            _ => {}
        }
    }
    found
}

/// `dst.(idx) <- □`
fn destination(code: &mut Code, variant: Variant) -> Protocol {
    Builder::new(code, variant).finish_with(|builder, result| builder.store(0, result))
}

fn accumulators(code: &mut Code, members: &[Variant]) -> Vec<Vec<Protocol>> {
    let operators: &[BinaryOp] = match members[0].extras {
        2 => &[BinaryOp::Add],
        _ if members.iter().any(|own| multiplies(code, *own)) => &[BinaryOp::Mul, BinaryOp::Add],
        _ => &[BinaryOp::Add, BinaryOp::Mul],
    };
    let mut candidates = Vec::new();
    // The compiler's accumulator may be anything. The paper's is an integer.
    for is_integer in [false, true] {
        for op in operators {
            let of_member = |own: &Variant| accumulator(code, *own, *op, is_integer);
            candidates.push(members.iter().map(of_member).collect());
        }
    }
    candidates
}

fn multiplies(code: &Code, variant: Variant) -> bool {
    let Some(definition) = code.function(variant.id).target else { return false };
    let first = code.tuple_of(definition).and_then(|fields| code.bound_by(fields[0]));
    code.descendants(definition).any(|expr| match code.form(expr) {
        Form::Operation(Operator::Binary(BinaryOp::Mul), operands) => {
            matches!(code.form(operands[0]), Form::Variable(own) if Some(*own) == first)
        }
        _ => false,
    })
}

/// `acc + □`, `acc * □` or `acc + factor * □`
fn accumulator(code: &mut Code, variant: Variant, op: BinaryOp, is_integer: bool) -> Protocol {
    Builder::new(code, variant).finish_with(|builder, mut result| {
        let first = usize::from(!is_integer);
        builder.protocol.integers = builder.protocol.opaque[first..].into();
        if variant.extras == 2 {
            let factor = builder.parameter(1);
            result = builder.operation(Operator::Binary(BinaryOp::Mul), &[factor, result]);
        }
        let accumulator = builder.parameter(0);
        builder.operation(Operator::Binary(op), &[accumulator, result])
    })
}
