//! What one transformation will do to a whole program: which calls change, and which functions
//! need a second variant. Destination passing and accumulator passing share all of this.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::choice::{Choice, Extension, Form, Target};
use super::choose::{Rules, choose, displaced};

use super::frames::Frames;
use super::pointer::{self, Entry, Lookup, Pointee};
use super::prelude::Prelude;
use super::variant::{Namer, arguments, redirected};
use crate::core::*;
use crate::limits::MAX_UNPACKED_FIELDS;
use crate::source::Span;

/// So few calls may each take a tuple apart, however wide it is.
const MAX_UNPACKING_CALLS: usize = 32;

pub struct Plan<'a> {
    pub frames: Frames,
    pub enabled: bool,
    /// The marked functions.
    pub members: Vec<Member<'a>>,
    /// Those of them whose variant a call through a pointer can reach.
    pub pointees: Vec<Pointee>,
    /// The variants that some call needs, numbered in the order of `members`.
    pub variants: HashMap<FunctionId, FunctionId>,
    /// Second variants, numbered after those, which take the function's tuple whole. They are for
    /// wide tuples that many calls would otherwise each take apart.
    tuple_variants: BTreeMap<FunctionId, FunctionId>,
    /// For each number of arguments that a pointer is called with. They are numbered last.
    lookups: BTreeMap<usize, FunctionId>,
    /// The calls that go to a variant, and whether each is under a frame.
    pub calls: HashMap<CallId, bool>,
    /// The innermost extension that each of them takes, if any.
    pub extensions: HashMap<CallId, Extension>,
    /// The constructors or operators that are transformed, and the operand that goes last.
    holes: HashMap<*const Expr<'a>, usize>,
    /// Those that should be, but in which several operands have an equal claim.
    pub undecided: Vec<Choice<'a>>,
}

pub struct Member<'a> {
    pub id: FunctionId,
    pub choice: Choice<'a>,
    /// What this function passes its destination or accumulator to.
    pub targets: Vec<Target>,
    /// Its transformed constructors or operators.
    pub frames: Vec<Choice<'a>>,
}

impl<'a> Plan<'a> {
    pub fn new(program: &mut Program<'a>, rules: Rules, enabled: bool) -> Self {
        let mut plan = Plan {
            frames: rules.frames,
            enabled,
            members: Vec::new(),
            pointees: Vec::new(),
            variants: HashMap::new(),
            tuple_variants: BTreeMap::new(),
            lookups: BTreeMap::new(),
            calls: HashMap::new(),
            extensions: HashMap::new(),
            holes: HashMap::new(),
            undecided: Vec::new(),
        };
        let mut needed = Vec::new();
        for id in program.function_ids().filter(|_| enabled) {
            if rules.frames.mark(program.function(id)).is_none() {
                continue;
            }
            let choice = choose(program, rules, id);
            plan.add_member(program, id, choice, &mut needed);

            if choice.claim.is_some() && rules.graph.variant_keeps_order(rules.frames, id) {
                plan.pointees.extend(Pointee::of(program, rules.graph, id));
            }
        }
        plan.number_functions(program, needed);
        plan
    }

    /// Follows the decisions from the top, so only terms that are really transformed are met.
    fn add_member(
        &mut self,
        program: &Program<'a>,
        id: FunctionId,
        choice: Choice<'a>,
        needed: &mut Vec<Target>,
    ) {
        let mut member = Member { id, choice, targets: Vec::new(), frames: Vec::new() };
        let follows_ocamlc =
            program.properties.tmc_rules == TmcRules::Ocamlc && self.frames == Frames::Constructors;
        let mut pending = vec![(choice, false, None)];
        while let Some((choice, under_frame, outer)) = pending.pop() {
            let extension = choice.extension().or(outer);
            match choice.form {
                Form::Call(call, target) => {
                    *self.calls.entry(call.id).or_default() |= under_frame;
                    self.extensions.extend(extension.map(|extension| (call.id, extension)));
                    member.targets.push(target);
                    needed.extend(under_frame.then_some(target));
                }
                Form::Leaf | Form::Tail(_) | Form::Sunk(_) | Form::Handled { .. } => {
                    let parts = choice.parts().into_iter().rev();
                    pending.extend(parts.map(|part| (part, under_frame, extension)));
                }
                Form::Frame { hole, operands } => {
                    self.holes.insert(choice.expr, hole);
                    member.frames.push(choice);
                    pending.push((operands[hole], true, extension));
                    if follows_ocamlc {
                        // There, the other operands are transformed too, each on its own.
                        let others = [&operands[..hole], &operands[hole + 1..]].concat();
                        needed.extend(others.into_iter().flat_map(Choice::all_targets));
                    }
                }
                Form::Undecided(_) => {
                    self.undecided.push(choice);
                    if follows_ocamlc {
                        // A lifted piece that `ocamlc` only ever needs in direct style.
                        needed.extend(choice.all_targets());
                        continue;
                    }
                    // They are the subject of an error; no warning should pile on.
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
    fn number_functions(&mut self, program: &Program, mut pending: Vec<Target>) {
        let mut needed = BTreeSet::new();
        while let Some(target) = pending.pop() {
            match target {
                _ if !needed.insert(target) => {}
                Target::Named(id) => {
                    let member = self.members.partition_point(|member| member.id < id);
                    pending.extend(&self.members[member].targets);
                }
                Target::Pointer(count) => pending.extend(self.fitting(count).map(Target::Named)),
            }
        }

        let mut ids = (program.functions.len() as u32..).map(FunctionId);
        let members = self.members.iter().map(|member| member.id);
        let with_variant = members.filter(|id| needed.contains(&Target::Named(*id)));
        self.variants = with_variant.zip(&mut ids).collect();
        self.tuple_variants = self.often_unpacked(program).into_iter().zip(&mut ids).collect();
        let counts = needed.into_iter().filter_map(|target| match target {
            Target::Named(_) => None,
            Target::Pointer(count) => Some(count),
        });
        self.lookups = counts.zip(ids).collect();
    }

    fn fitting(&self, count: usize) -> impl Iterator<Item = FunctionId> {
        let fitting = self.pointees.iter().filter(move |pointee| pointee.takes(count));
        fitting.map(|pointee| pointee.function)
    }

    fn often_unpacked(&self, program: &Program) -> Vec<FunctionId> {
        let mut wide_calls: BTreeMap<FunctionId, usize> = BTreeMap::new();
        for candidate in self.members.iter().flat_map(|member| member.choice.candidates()) {
            let Form::Call(call, Target::Named(callee)) = candidate.form else { continue };
            let parameters = program.function(callee).parameters().len();
            if parameters > MAX_UNPACKED_FIELDS && call.arguments_for(parameters).is_none() {
                *wide_calls.entry(callee).or_default() += 1;
            }
        }
        wide_calls
            .retain(|id, calls| *calls > MAX_UNPACKING_CALLS && self.variants.contains_key(id));
        wide_calls.into_keys().collect()
    }

    pub fn displaced(&self, properties: Properties) -> Vec<Span> {
        let has_effects = |expr: &'a Expr<'a>| {
            expr.descendants().any(|part| part.effect(properties) >= Effect::Reads)
        };
        let mut spans = Vec::new();
        for frame in self.members.iter().flat_map(|member| &member.frames) {
            if let Form::Frame { hole, operands } = frame.form {
                let moved = displaced(properties, operands, hole, has_effects);
                spans.extend(moved.into_iter().map(|operand| operand.span));
            }
        }
        spans
    }

    pub fn hole_of(&self, frame: &Expr<'a>) -> Option<usize> {
        self.holes.get(&std::ptr::from_ref(frame)).copied()
    }

    /// Gives each member its direct body and, where needed, its variant. `variant` returns the
    /// parameters to put before the function's own, and the body.
    pub fn install(
        &self,
        program: &mut Program<'a>,
        direct: impl Fn(&mut Program<'a>, &Member<'a>) -> &'a Expr<'a>,
        variant: impl Fn(&mut Program<'a>, &Member<'a>) -> (Vec<Pattern<'a>>, &'a Expr<'a>),
    ) -> Vec<Lookup> {
        let mut namer = Namer::new(program, self.frames);
        let mut second_variants = Vec::new();
        for member in &self.members {
            let function = *program.function(member.id);
            program.functions[member.id.index()].body = direct(program, member);
            if !self.variants.contains_key(&member.id) {
                continue;
            }
            let (extra, body) = variant(program, member);
            let first = namer.variant(program, member.id, [&extra, function.parameters()], body);
            program.functions.push(first);
            if self.tuple_variants.contains_key(&member.id) {
                let parameters = [&extra[..], &[*function.parameter]];
                second_variants.push(namer.variant(program, member.id, parameters, body));
            }
        }
        program.functions.extend(second_variants);
        self.install_lookups(program, &mut namer)
    }

    fn install_lookups(&self, program: &mut Program<'a>, namer: &mut Namer<'a>) -> Vec<Lookup> {
        // The lookups have their numbers already, so they take their places before any adapter.
        let placeholder = Function::support("", &Pattern::Any, program.hole(Span::default()));
        program.functions.extend(self.lookups.keys().map(|_| placeholder));
        let install = |(&count, &id): (&usize, &FunctionId)| {
            let entry = |function| Entry { function, variant: self.variants[&function] };
            let adapted = |function| pointer::adapted(program, namer, entry(function), count);
            let entries: Vec<_> = self.fitting(count).map(adapted).collect();
            let name = namer.name(program, format!("{}_of_{count}", self.frames.suffix()));
            program.functions[id.index()] = pointer::define(program, name, &entries);
            Lookup { function: id, entries }
        };
        self.lookups.iter().map(install).collect()
    }

    /// Turns `@f (a, b)` into `@f_variant (extra…, a, b)`. `finish` is as for [`pointer::call`].
    pub fn call_variant(
        &self,
        program: &mut Program<'a>,
        (call, span): (Call<'a>, Span),
        target: Target,
        extra: &[&'a Expr<'a>],
        finish: impl FnOnce(&Program<'a>, &'a Expr<'a>) -> &'a Expr<'a>,
    ) -> &'a Expr<'a> {
        let callee = match target {
            Target::Named(callee) => callee,
            Target::Pointer(count) => {
                let lookup = (self.lookups[&count], count);
                return pointer::call(program, (call, span), lookup, extra, finish);
            }
        };
        let (parameters, mut prelude) = (program.function(callee).parameters(), Prelude::default());
        let (variant, own) = match self.tuple_variants.get(&callee) {
            Some(taking_tuple) if call.arguments_for(parameters.len()).is_none() => {
                (*taking_tuple, vec![call.argument])
            }
            _ => {
                (self.variants[&callee], arguments(program, &mut prelude, &call, parameters, span))
            }
        };
        prelude.before(program, redirected(program, (call, span), variant, &[extra, &own].concat()))
    }
}
