//! Protocols: the calling conventions that a proof assumes of calls, and shows of bodies.
//!
//! Each says that a variant behaves as a call of its source function in a context `K`:
//!
//! ```text
//! @map_dps (dst, idx, f, xs)     dst.(idx) <- @map (f, xs)     given dst.(idx) ↦ ■
//! @length_aps (acc, xs)          acc + @length xs
//! ```
//!
//! To show that of the variant's body, the source runs `K` on destinations of its own, and the
//! postcondition compares them with the target's. A caller that relies on it runs `K` in the target.

use std::collections::{BTreeSet, HashSet};

use super::bind::expressions;
use super::facts::Solver;
use super::goal::*;
use super::rejection::Rejection::{BadProtocol, NoHole, NotOwned, OtherSort, OtherTerms};
use super::rejection::{Checked, require};
use super::rule::Atom;
use super::signature::Signature;
use super::value::{Symbol, Term, Value};
use crate::code::*;

#[derive(Clone)]
pub struct Protocol {
    /// The target's function.
    pub variant: FunctionId,
    /// The source's function.
    pub function: FunctionId,
    pub parameter: Signature,
    /// What the source's function is called on: some of the parameter's variables.
    pub argument: Signature,
    /// The variables that need not be public.
    pub opaque: Vec<Variable>,
    pub integers: Vec<Variable>,
    /// The block and the index of each, as atoms.
    pub destinations: Vec<[Expr; 2]>,
    /// Whether they hold ■ at the call. If not, they hold anything.
    pub wants_holes: bool,
    /// A `match` on the call. Its cases are `K`.
    pub meaning: Expr,
}

impl Protocol {
    /// The parameters that are no arguments.
    pub fn extras(&self) -> Vec<Variable> {
        let arguments: HashSet<_> = self.argument.variables().into_iter().collect();
        self.parameter.variables().into_iter().filter(|own| !arguments.contains(own)).collect()
    }
}

impl Solver<'_> {
    /// `K` may store, and nothing else: a call in it would not be a step into a body.
    fn admit(&self, protocol: &Protocol) -> Checked<[Expr; 2]> {
        let source = self.code.function(protocol.function).source.ok_or(BadProtocol)?;
        let target = self.code.function(protocol.variant).target.ok_or(BadProtocol)?;
        for (signature, definition) in [(&protocol.argument, source), (&protocol.parameter, target)]
        {
            require(
                signature.fits(self.code, self.code.cases(definition)[0].pattern),
                BadProtocol,
            )?;
        }
        let parameters = protocol.parameter.variables();
        self.spend(parameters.len())?;
        let distinct: HashSet<_> = parameters.iter().collect();
        require(distinct.len() == parameters.len(), BadProtocol)?;
        let is_public = |own: &Variable| distinct.contains(own) && !protocol.opaque.contains(own);
        require(protocol.argument.variables().iter().all(is_public), BadProtocol)?;
        let cases = self.code.cases(protocol.meaning);
        let is_tame =
            |case: &Case| case.guard.is_none() && self.code.effect(case.body) < Effect::Acts;
        require(!cases.is_empty() && cases.iter().all(is_tame), BadProtocol)?;
        Ok([source, target])
    }

    /// What there is to show of a function that both programs have. It starts inside both bodies, so
    /// each use of a protocol comes after a step on each side: that is the paper's admissibility.
    pub fn direct_goal(&mut self, function: FunctionId) -> Checked<Goal> {
        let mut goal = self.blank_goal();
        let argument = self.any_public(&mut goal);
        for side in [Side::Source, Side::Target] {
            let definition = self.code.function(function).on(side).ok_or(BadProtocol)?;
            enter_function(goal.on_mut(side), definition, argument);
        }
        Ok(goal)
    }

    /// What there is to show of a variant. It too starts inside both bodies.
    pub fn variant_goal(&mut self, protocol: &Protocol) -> Checked<Goal> {
        let [source, target] = self.admit(protocol)?;
        let (mut goal, mut given) = (self.blank_goal(), Bindings::new());
        for parameter in &protocol.parameter.variables() {
            let term =
                if protocol.opaque.contains(parameter) { Term::Opaque } else { Term::Public };
            given.insert_mut(*parameter, self.values.of(term(goal.fresh())));
        }
        self.assume_precondition(&mut goal, protocol, &given)?;
        for (side, definition, signature) in [
            (Side::Source, source, &protocol.argument),
            (Side::Target, target, &protocol.parameter),
        ] {
            let argument = self.pack(&mut goal, side, signature, &given);
            enter_function(goal.on_mut(side), definition, argument);
        }
        Ok(goal)
    }

    fn blank_goal(&mut self) -> Goal {
        let thread = Thread::bare(Focus::Value(self.values.constant(Constant::Unit)));
        let (facts, post) = Default::default();
        Goal {
            source: thread.clone(),
            target: thread,
            facts,
            post,
            heap: Symbol(0),
            unused: Symbol(1),
        }
    }

    fn cells(&mut self, protocol: &Protocol, given: &Bindings) -> Checked<Vec<Cell>> {
        let cell = |&[block, index]: &[Expr; 2]| {
            Ok(Cell { block: self.atom(given, block)?, index: self.atom(given, index)? })
        };
        protocol.destinations.iter().map(cell).collect()
    }

    /// Lends the destinations to a goal that owns nothing, and puts `K` around its source.
    fn assume_precondition(
        &mut self,
        goal: &mut Goal,
        protocol: &Protocol,
        given: &Bindings,
    ) -> Checked<()> {
        let content = protocol.wants_holes.then(|| self.values.constant(Constant::Unit));
        for cell in self.cells(protocol, given)? {
            require(matches!(self.values.term(cell.block), Term::Opaque(_)), BadProtocol)?;
            goal.source.cells.insert_mut(cell, None);
            goal.target.cells.insert_mut(cell, content);
        }
        for integer in &protocol.integers {
            let value = *given.get(integer).ok_or(BadProtocol)?;
            goal.facts.assume(value, Class::Sort(Sort::Int), true);
        }
        let is_opaque = |own: &&Value| matches!(self.values.term(**own), Term::Opaque(_));
        goal.post.lent = given.values().filter(is_opaque).copied().collect();
        let context = Closure { expr: protocol.meaning, bindings: given.clone() };
        goal.source.frames.push_front_mut(Frame::Cases(context));
        Ok(())
    }

    /// The target hands over its destinations, and gets them back with contents that it may not read.
    fn meet_precondition(
        &mut self,
        goal: &mut Goal,
        protocol: &Protocol,
        given: &Bindings,
    ) -> Checked<()> {
        let (hole, mut handed) = (self.values.constant(Constant::Unit), BTreeSet::new());
        for cell in self.cells(protocol, given)? {
            let (content, cell) = self.owned(goal, Side::Target, cell)?;
            let content = content.take();
            require(handed.insert(cell), NotOwned)?;
            require(!protocol.wants_holes || content == Some(hole), NoHole)?;
        }
        for integer in &protocol.integers {
            let value = *given.get(integer).ok_or(BadProtocol)?;
            require(self.has_sort(&goal.facts, value, Sort::Int)?, OtherSort)?;
        }
        goal.forget_heap();
        Ok(())
    }

    /// The source has a result, and the target has yet to do `K` with it.
    fn returned(&mut self, goal: &mut Goal, protocol: &Protocol, given: Bindings) -> Value {
        let (result, context) = (self.any_public(goal), protocol.meaning);
        goal.target.frames.push_front_mut(Frame::Cases(Closure { expr: context, bindings: given }));
        goal.source.give(result);
        goal.target.give(result);
        result
    }

    pub fn by_protocol(&mut self, mut goal: Goal, protocol: &Protocol) -> Checked<Vec<Goal>> {
        self.admit(protocol)?;
        let operator = self.ready(&goal.source)?.0;
        require(operator == self.ready(&goal.target)?.0, OtherTerms)?;
        let given = self.passed(&goal, Side::Target, protocol.variant, &protocol.parameter)?;
        let given: Bindings = given.into_iter().collect();
        for (name, value) in
            self.passed(&goal, Side::Source, protocol.function, &protocol.argument)?
        {
            self.similar(&goal.facts, value, given[&name])?;
        }
        for extra in protocol.extras().into_iter().filter(|own| !protocol.opaque.contains(own)) {
            self.similar(&goal.facts, given[&extra], given[&extra])?;
        }
        self.meet_precondition(&mut goal, protocol, &given)?;

        let mut raising = goal.clone();
        let result = self.returned(&mut goal, protocol, given);
        if operator == Operator::Call {
            return Ok(vec![goal]);
        }
        let exception = self.any_public(&mut raising);
        raising.source.give(exception);
        raising.target.give(exception);
        if let Some(raised) = self.code.raised {
            let raised = Class::Constant(Constant::Tag(raised));
            let tag = self.field(&raising, Side::Source, exception, 0)?;
            raising.facts.assume(exception, Class::Block(1), true);
            raising.facts.assume(tag, raised, true);
            let tag = self.field(&goal, Side::Source, result, 0)?;
            goal.facts.assume(tag, raised, false);
        }
        Ok(vec![raising, goal])
    }

    pub fn bind_as(
        &mut self,
        goal: &Goal,
        protocol: &Protocol,
        atoms: &[Atom],
    ) -> Checked<Vec<Goal>> {
        self.admit(protocol)?;
        require(protocol.extras().len() == atoms.len(), OtherTerms)?;
        let [source, mut target] = expressions(goal)?;
        let (mut before, mut after) = (goal.clone(), goal.clone());
        let (mut general, mut actual) = (Bindings::new(), Bindings::new());
        let bindings = target.bindings.clone();
        for (extra, atom) in protocol.extras().into_iter().zip(atoms) {
            let (inside, outside) = match *atom {
                Atom::Constant(constant) => {
                    let value = self.values.constant(constant);
                    (value, value)
                }
                Atom::Variable(variable) => {
                    let any = self.values.of(Term::Opaque(before.fresh()));
                    target.bindings.insert_mut(variable, any);
                    let value = *bindings.get(&variable).ok_or(OtherTerms)?;
                    if let Some(sort) = self.class(&goal.facts, value).and_then(Class::sort) {
                        before.facts.assume(any, Class::Sort(sort), true);
                    }
                    (any, value)
                }
            };
            general.insert_mut(extra, inside);
            actual.insert_mut(extra, outside);
        }
        let mut premise = self.part(&before, source, target)?;
        self.assume_precondition(&mut premise, protocol, &general)?;
        self.meet_precondition(&mut after, protocol, &actual)?;
        self.returned(&mut after, protocol, actual);
        Ok(vec![premise, after])
    }

    pub fn unfold(&mut self, goal: &mut Goal, side: Side) -> Checked<()> {
        let (operator, operands) = self.ready(goal.on(side))?;
        let (Operator::Call, &[callee, argument]) = (operator, &*operands) else {
            return Err(OtherTerms);
        };
        let callee = self.settle(&goal.facts, callee)?;
        let Term::Constant(Constant::Function(function)) = self.values.term(callee) else {
            return Err(OtherTerms);
        };
        let definition = self.code.function(function).on(side).ok_or(OtherTerms)?;
        enter_function(goal.on_mut(side), definition, argument);
        Ok(())
    }
}

fn enter_function(thread: &mut Thread, definition: Expr, argument: Value) {
    thread.frames.push_front_mut(Frame::Cases(Closure::closed(definition)));
    thread.give(argument);
}
