//! From a declaration, which is a definition, to its protocol. The precondition is read off the body:
//! what it stores into is a destination.

use std::collections::HashSet;

use crate::code::*;
use crate::kernel::{Protocol, Signature};

/// Of tuples within a parameter.
const MAX_NESTING: usize = 8;

#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("is for a function that the file does not define")]
    Undefined,
    #[error("is declared twice")]
    Twice,
    #[error("must have a variable for each of that function's parameters")]
    Parameters,
    #[error("must start by calling a function of the source, as in `last.(2) <- @map (f, xs)`")]
    NoCall,
    #[error("must give the source's function one parameter of its own for each that it takes")]
    Arguments,
    #[error(
        "may compute, build blocks and store after its call, but not call again, act or use `when`"
    )]
    Acts,
    #[error("may store only into a parameter that is no argument, at a constant or a parameter")]
    Destination,
}

/// With any values for the parameters that it computes with, and then with integers alone.
pub fn protocols(
    code: &mut Code,
    variant: FunctionId,
    definition: Expr,
) -> Result<Vec<Protocol>, Problem> {
    let target = code.function(variant).target.ok_or(Problem::Undefined)?;
    let Case { pattern, body, .. } = code.cases(definition)[0];
    let fits = |code: &Code, own: &Signature, of| own.fits(code, code.cases(of)[0].pattern);
    let parameter = signature(code, pattern, MAX_NESTING).filter(|own| fits(code, own, target));
    let parameter = parameter.ok_or(Problem::Parameters)?;

    let meaning = around_call(code, body).ok_or(Problem::NoCall)?;
    let Form::Match(_, call, cases) = code.form(meaning) else { return Err(Problem::NoCall) };
    let function = code.callee(*call).ok_or(Problem::NoCall)?;
    let source = code.function(function).source.ok_or(Problem::NoCall)?;
    if cases.iter().any(|case| case.guard.is_some() || code.effect(case.body) == Effect::Acts) {
        return Err(Problem::Acts);
    }
    let argument = arguments(code, code.operands(*call)[1]).map(|own| Signature::flat(&own));
    let argument = argument.filter(|own| fits(code, own, source)).ok_or(Problem::Arguments)?;

    let mut protocol = Protocol {
        variant,
        function,
        parameter,
        argument,
        opaque: Vec::new(),
        integers: Vec::new(),
        destinations: Vec::new(),
        wants_holes: true,
        meaning,
    };
    let integers = add_precondition(code, &mut protocol)?;
    let narrow = (!integers.is_empty()).then(|| Protocol { integers, ..protocol.clone() });
    Ok([protocol].into_iter().chain(narrow).collect())
}

fn signature(code: &Code, pattern: Pattern, nesting: usize) -> Option<Signature> {
    let Shape::Block(None, parts) = code.shape(pattern) else {
        return code.bound_by(pattern).map(Signature::Variable);
    };
    let inside = nesting.checked_sub(1)?;
    let parts: Option<_> = parts.iter().map(|part| signature(code, *part, inside)).collect();
    parts.map(Signature::Tuple)
}

fn variable(code: &Code, expr: Expr) -> Option<Variable> {
    if let Form::Variable(own) = code.form(expr) { Some(*own) } else { None }
}

fn arguments(code: &Code, argument: Expr) -> Option<Vec<Variable>> {
    let fields = match code.form(argument) {
        Form::Operation(Operator::Block(Tag::PAIR), fields) => &fields[..],
        _ => &[argument],
    };
    fields.iter().map(|own| variable(code, *own)).collect()
}

/// Gives the parameters that it computes with.
fn add_precondition(code: &Code, protocol: &mut Protocol) -> Result<Vec<Variable>, Problem> {
    use BinaryOp::{Add, Mul, Sub};
    let extras: HashSet<_> = protocol.extras().into_iter().collect();
    let extra = |expr: Expr| variable(code, expr).filter(|own| extras.contains(own));
    let (mut integers, mut seen) = (Vec::new(), HashSet::new());
    for expr in code.descendants(protocol.meaning) {
        match code.form(expr) {
            Form::Operation(Operator::Store, operands) => {
                let block = extra(operands[0]).ok_or(Problem::Destination)?;
                let (constant, index) = match code.form(operands[1]) {
                    Form::Constant(constant, _) => (Some(*constant), None),
                    _ => (None, Some(extra(operands[1]).ok_or(Problem::Destination)?)),
                };
                if seen.insert((block, constant, index)) {
                    protocol.destinations.push([operands[0], operands[1]]);
                    protocol.opaque.extend([block].into_iter().chain(index));
                }
            }
            Form::Operation(Operator::Binary(Add | Sub | Mul), operands) => {
                integers.extend(operands.iter().filter_map(|own| extra(*own)));
            }
            // One that is only given back may be a result that is still being built.
            Form::Match(_, _, cases) => {
                protocol.opaque.extend(cases.iter().filter_map(|case| extra(case.body)));
            }
            _ => {}
        }
    }
    integers.sort();
    integers.dedup();
    Ok(integers)
}

/// The same, as a `match` on the call that it starts with.
fn around_call(code: &mut Code, body: Expr) -> Option<Expr> {
    let is_call = |code: &Code, expr| matches!(code.form(expr), Form::Operation(Operator::Call, _));
    if matches!(code.form(body), Form::Match(_, subject, _) if is_call(code, *subject)) {
        return Some(body);
    }
    let (mut layers, mut inner) = (Vec::new(), body);
    while !is_call(code, inner) {
        layers.push(inner);
        inner = first_step(code, inner)?;
    }
    let result = code.add_variable("v");
    let (mut old, mut body) = (inner, code.add(Form::Variable(result)));
    for layer in layers.into_iter().rev() {
        let mut form = code.form(layer).clone();
        match &mut form {
            Form::Match(_, subject, _) => *subject = body,
            Form::Operation(_, operands) => *operands.iter_mut().find(|own| **own == old)? = body,
            Form::Constant(..) | Form::Variable(_) => return None,
        }
        (old, body) = (layer, code.add(form));
    }
    let case = Case { pattern: code.binder(result), guard: None, body };
    Some(code.add(Form::Match(Keyword::Let, inner, vec![case])))
}

/// The part of an expression that is sure to be evaluated first.
fn first_step(code: &Code, expr: Expr) -> Option<Expr> {
    if let Form::Match(_, subject, _) = code.form(expr) {
        return Some(*subject);
    }
    let compound = code.operands(expr).iter().filter(|own| !code.is_atom(**own));
    let [only] = Vec::from_iter(compound)[..] else { return None };
    Some(*only)
}
