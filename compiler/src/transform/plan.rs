//! What one transformation will do to a whole program: which calls change, and which functions
//! need a second variant. Destination passing and accumulator passing share all of this.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::choice::{Choice, Claim, Form, Frames, choose};
use crate::core::*;
use crate::diagnostic::Diagnostic;
use crate::limits::MAX_UNPACKED_FIELDS;

/// So few calls may each take a tuple apart, however wide it is.
const MAX_UNPACKING_CALLS: usize = 32;

pub struct Plan<'a> {
    pub frames: Frames,
    pub enabled: bool,
    /// The marked functions.
    pub members: Vec<Member<'a>>,
    /// The variants that some call needs, numbered in the order of `members`.
    pub variants: HashMap<FunctionId, FunctionId>,
    /// Second variants, numbered after those, which take the function's tuple whole. They are for
    /// wide tuples that many calls would otherwise each take apart.
    tuple_variants: BTreeMap<FunctionId, FunctionId>,
    /// The calls that go to a variant, and whether each is under a frame.
    pub calls: HashMap<CallId, bool>,
    /// The constructors or operators that are transformed, and the operand that goes last.
    holes: HashMap<*const Expr<'a>, usize>,
}

pub struct Member<'a> {
    pub id: FunctionId,
    pub choice: Choice<'a>,
    /// The marked functions that this one passes its destination or accumulator to.
    pub callees: Vec<FunctionId>,
    /// Its transformed constructors or operators.
    pub frames: Vec<&'a Expr<'a>>,
}

impl<'a> Plan<'a> {
    pub fn new(
        program: &Program<'a>,
        frames: Frames,
        enabled: bool,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut plan = Plan {
            frames,
            enabled,
            members: Vec::new(),
            variants: HashMap::new(),
            tuple_variants: BTreeMap::new(),
            calls: HashMap::new(),
            holes: HashMap::new(),
        };
        let mut needed = Vec::new();
        for id in program.function_ids().filter(|_| enabled) {
            let function = program.function(id);
            if frames.mark(function).is_some() {
                let choice = choose(program, frames, function.body);
                if choice.claim.is_none() {
                    diagnostics.push(unused_attribute(frames, function));
                }
                plan.add_member(program, id, choice, &mut needed, diagnostics);
            }
        }
        plan.number_variants(program, needed);
        plan.number_tuple_variants(program);
        plan
    }

    /// Follows the decisions from the top, so only terms that are really transformed are met.
    fn add_member(
        &mut self,
        program: &Program<'a>,
        id: FunctionId,
        choice: Choice<'a>,
        needed: &mut Vec<FunctionId>,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let mut member = Member { id, choice, callees: Vec::new(), frames: Vec::new() };
        let mut pending = vec![(choice, false)];
        while let Some((choice, under_frame)) = pending.pop() {
            match choice.form {
                Form::Leaf => {}
                Form::Call(call, callee) => {
                    self.calls.insert(call.id, under_frame);
                    member.callees.push(callee);
                    needed.extend(under_frame.then_some(callee));
                }
                Form::Tail(branches) => {
                    pending.extend(branches.iter().rev().map(|branch| (*branch, under_frame)));
                }
                Form::Handled { body, handlers } => {
                    let parts = handlers.iter().rev().chain([body]);
                    pending.extend(parts.map(|part| (*part, under_frame)));
                }
                Form::Frame { hole, operands } => {
                    self.holes.insert(choice.expr, hole);
                    member.frames.push(choice.expr);
                    pending.push((operands[hole], true));
                    if program.order == Order::Ocamlc {
                        // There, the other operands are transformed too, each on its own.
                        let others = [&operands[..hole], &operands[hole + 1..]].concat();
                        needed.extend(others.into_iter().flat_map(all_callees));
                    }
                }
                // A lifted piece that `ocamlc` only ever needs in direct style.
                Form::Undecided(_) if program.order == Order::Ocamlc => {
                    needed.extend(all_callees(choice))
                }
                Form::Undecided(_) => {
                    diagnostics.push(undecided(self.frames, choice));
                    // They are the subject of this error; no warning should pile on.
                    for candidate in choice.candidates() {
                        if let Form::Call(call, _) = candidate.form {
                            self.calls.insert(call.id, true);
                        }
                    }
                }
            }
        }
        self.members.push(member);
    }

    /// A variant exists only if a call under a frame reaches it, directly or through variants.
    fn number_variants(&mut self, program: &Program, mut pending: Vec<FunctionId>) {
        let mut needed = HashSet::new();
        while let Some(id) = pending.pop() {
            if needed.insert(id) {
                let member = self.members.partition_point(|member| member.id < id);
                pending.extend(&self.members[member].callees);
            }
        }
        let ids = self.members.iter().map(|member| member.id).filter(|id| needed.contains(id));
        self.variants = ids.zip((program.functions.len() as u32..).map(FunctionId)).collect();
    }

    fn number_tuple_variants(&mut self, program: &Program) {
        let mut wide_calls: BTreeMap<FunctionId, usize> = BTreeMap::new();
        for candidate in self.members.iter().flat_map(|member| member.choice.candidates()) {
            let Form::Call(call, callee) = candidate.form else { continue };
            let parameters = program.function(callee).parameters().len();
            if parameters > MAX_UNPACKED_FIELDS && call.arguments_for(parameters).is_none() {
                *wide_calls.entry(callee).or_default() += 1;
            }
        }
        wide_calls
            .retain(|id, calls| *calls > MAX_UNPACKING_CALLS && self.variants.contains_key(id));
        let first = (program.functions.len() + self.variants.len()) as u32;
        self.tuple_variants = wide_calls.into_keys().zip((first..).map(FunctionId)).collect();
    }

    pub fn hole_of(&self, frame: &Expr<'a>) -> Option<usize> {
        self.holes.get(&std::ptr::from_ref(frame)).copied()
    }

    /// Gives each member its direct body and, where needed, its variant. `variant` returns the
    /// parameters to put before the function's own, and the body.
    pub fn install(
        &self,
        program: &mut Program<'a>,
        suffix: &str,
        direct: impl Fn(&mut Program<'a>, &Member<'a>) -> &'a Expr<'a>,
        variant: impl Fn(&mut Program<'a>, &Member<'a>) -> (Vec<Pattern<'a>>, &'a Expr<'a>),
    ) {
        let arena = program.arena;
        let mut taken: HashSet<_> =
            program.functions.iter().map(|function| function.name).collect();
        let mut second_variants = Vec::new();
        for member in &self.members {
            let function = *program.function(member.id);
            program.functions[member.id.index()].body = direct(program, member);
            if !self.variants.contains_key(&member.id) {
                continue;
            }
            let (extra, body) = variant(program, member);
            let mut taking = |own: &[Pattern<'a>]| {
                let wanted = format!("{}_{suffix}", function.name);
                let name = unused_name(wanted, |name| taken.contains(name));
                let name = &*arena.alloc_str(&name);
                taken.insert(name);
                let parameters = arena.alloc_slice_copy(&[&extra, own].concat());
                let label = function.label.map(|Label { name, parameters }| Label {
                    name: if name.is_empty() {
                        name
                    } else {
                        arena.alloc_str(&format!("{name}_{suffix}"))
                    },
                    parameters: parameters + extra.len() as u32,
                });
                Function {
                    name,
                    label,
                    span: function.span,
                    origin: Origin::VariantOf(member.id),
                    attributes: Attributes::default(),
                    parameter: arena.alloc(Pattern::Tuple(parameters)),
                    body,
                }
            };
            program.functions.push(taking(function.parameters()));
            if self.tuple_variants.contains_key(&member.id) {
                second_variants.push(taking(&[*function.parameter]));
            }
        }
        program.functions.extend(second_variants);
    }

    /// Turns `@f (a, b)` into `@f_variant (extra…, a, b)`. An argument that is not written as the
    /// tuple that `f` takes is taken apart first, which gets stuck exactly when `f` would.
    pub fn call_variant(
        &self,
        program: &mut Program<'a>,
        choice: &Choice<'a>,
        (call, callee): (Call<'a>, FunctionId),
        extra: &[&'a Expr<'a>],
    ) -> &'a Expr<'a> {
        let span = choice.expr.span;
        let parameters = program.function(callee).parameters();
        let mut variant = self.variants[&callee];
        let written = call.arguments_for(parameters.len());
        let (unpacked, fields): (Vec<_>, Vec<_>) = match (written, self.tuple_variants.get(&callee))
        {
            (Some(arguments), _) => (vec![], arguments.to_vec()),
            (None, Some(taking_tuple)) => {
                variant = *taking_tuple;
                (vec![], vec![call.argument])
            }
            (None, None) => parameters
                .iter()
                .map(|parameter| match parameter {
                    Pattern::Variable(own) => {
                        program.fresh(span, program.variables[own.index()].text)
                    }
                    _ => program.fresh(span, "arg"),
                })
                .unzip(),
        };
        let variant = Call {
            callee: program.constant(span, Constant::Function(variant)),
            argument: program.block(span, Tag::PAIR, &[extra, &fields].concat()),
            ..call
        };
        let variant = program.expr(span, Kind::Call(variant));
        if unpacked.is_empty() {
            return variant;
        }
        let pattern =
            program.arena.alloc(Pattern::Tuple(program.arena.alloc_slice_copy(&unpacked)));
        program.expr(span, Kind::Let(pattern, call.argument, variant))
    }
}

/// Every marked function that a call within could go to, whichever operands are chosen.
fn all_callees(choice: Choice) -> Vec<FunctionId> {
    let (mut pending, mut callees) = (vec![choice], Vec::new());
    while let Some(choice) = pending.pop() {
        match choice.form {
            Form::Leaf => {}
            Form::Call(_, callee) => callees.push(callee),
            Form::Handled { body, handlers } => pending.extend(handlers.iter().chain([body])),
            Form::Tail(parts) | Form::Undecided(parts) | Form::Frame { operands: parts, .. } => {
                pending.extend(parts)
            }
        }
    }
    callees
}

fn unused_attribute(frames: Frames, function: &Function) -> Diagnostic {
    let attribute = frames.attribute();
    let under = match frames {
        Frames::Constructors => "constructors",
        Frames::Arithmetic => "`+` and `*`",
    };
    let message =
        format!("`{}` is marked `{attribute}` but has no call to transform", function.name);
    Diagnostic::warning("unused-tmc-attribute", message)
        .at(frames.mark(function).unwrap_or(function.span))
        .help(format!(
            "a call is transformed if it is to a marked function, under nothing but {under}"
        ))
}

fn undecided(frames: Frames, choice: Choice) -> Diagnostic {
    let what = match frames {
        Frames::Constructors => "constructor",
        Frames::Arithmetic => "operator",
    };
    let error = if choice.claim == Some(Claim::Explicit) {
        let message = format!("several operands of this {what} ask for `[@tailcall]`");
        Diagnostic::error("conflicting-tailcalls", message)
            .help("only one operand can go last: keep `[@tailcall]` in that one alone")
    } else {
        let message = format!("this {what} can be transformed in several ways");
        Diagnostic::error("ambiguous-tmc", message).help(
            "mark the call that should become a tail call, `@f[@tailcall] x`, \
             or mark the others `[@tailcall false]`",
        )
    };
    choice.candidates().iter().fold(error, |error, call| error.at(call.expr.span))
}
