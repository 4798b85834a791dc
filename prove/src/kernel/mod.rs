//! The trusted part: it accepts or rejects a derivation, one rule at a time, and searches for
//! nothing. `rule.rs` has the rules as the paper's figure would.

mod arithmetic;
mod bind;
mod facts;
mod goal;
mod heap;
mod protocol;
mod pure;
mod rejection;
mod rule;
mod signature;
mod value;

pub use facts::Solver;
pub use goal::*;
pub use protocol::Protocol;
use rejection::Rejection::{BadProtocol, OpenOrder, OtherTerms, Unfinished};
use rejection::require;
pub use rejection::{Checked, Rejection};
pub use rule::{Atom, Promise, ProtocolId, Rule};
pub use signature::Signature;
pub use value::{Symbol, Term, Value, Values};

use crate::code::{Code, FunctionId, Operator, Side};

/// One specification. The target refines the source once there is a derivation for each function of
/// the source, and one for each protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    Direct(FunctionId),
    Variant(ProtocolId),
}

impl Claim {
    pub fn all(code: &Code, protocols: &[Protocol]) -> impl Iterator<Item = Claim> {
        let direct = code.function_ids().filter(|id| code.is_shared(*id)).map(Claim::Direct);
        direct.chain((0..protocols.len()).map(ProtocolId).map(Claim::Variant))
    }

    /// The function that it is about.
    pub fn function(self, protocols: &[Protocol], side: Side) -> FunctionId {
        match (self, side) {
            (Claim::Direct(function), _) => function,
            (Claim::Variant(id), Side::Source) => protocols[id.0].function,
            (Claim::Variant(id), Side::Target) => protocols[id.0].variant,
        }
    }
}

/// A tree of rules, each before the derivations of its premises.
#[derive(Clone)]
pub struct Derivation {
    pub rules: Vec<Rule>,
    pub values: Values,
}

pub struct Kernel<'c> {
    pub solver: Solver<'c>,
    pub protocols: &'c [Protocol],
}

impl<'c> Kernel<'c> {
    pub fn new(code: &'c Code, protocols: &'c [Protocol], values: Values, steps: u64) -> Self {
        let solver = Solver { code, values, steps: steps.into(), normal_forms: Default::default() };
        Kernel { solver, protocols }
    }

    pub fn check(&mut self, claim: Claim, rules: &[Rule]) -> Checked<()> {
        let mut open = vec![self.goal(claim)?];
        for rule in rules {
            let goal = open.pop().ok_or(Unfinished)?;
            open.extend(self.apply(goal, rule)?.into_iter().rev());
        }
        require(open.is_empty(), Unfinished)
    }

    pub fn goal(&mut self, claim: Claim) -> Checked<Goal> {
        match claim {
            Claim::Direct(function) => self.solver.direct_goal(function),
            Claim::Variant(id) => self.solver.variant_goal(self.protocol(id)?),
        }
    }

    fn protocol(&self, id: ProtocolId) -> Checked<&'c Protocol> {
        self.protocols.get(id.0).ok_or(BadProtocol)
    }

    /// From a rule's conclusion to its premises.
    pub fn apply(&mut self, mut goal: Goal, rule: &Rule) -> Checked<Vec<Goal>> {
        use Operator::{Call, Catch, Load, Store, Unary};
        self.solver.spend(1)?;
        let solver = &mut self.solver;
        let mut together = |goal, is_meant: fn(Operator) -> bool| {
            solver.together(goal, is_meant).map(Vec::from_iter)
        };
        match *rule {
            Rule::Load => return together(goal, |own| own == Load),
            Rule::Store => return together(goal, |own| own == Store),
            Rule::Effect => return together(goal, |own| matches!(own, Unary(_))),
            Rule::Protocol(None) => return together(goal, |own| matches!(own, Call | Catch)),
            Rule::Protocol(Some(id)) => return self.solver.by_protocol(goal, self.protocol(id)?),

            Rule::Post => return solver.post(&goal).map(|()| Vec::new()),
            Rule::Stuck => return self.stuck(&goal).map(|()| Vec::new()),

            Rule::Bind(ref promise) => return solver.bind(&goal, promise),
            Rule::BindAs(id, ref atoms) => {
                return self.solver.bind_as(&goal, self.protocol(id)?, atoms);
            }
            Rule::Operands(ref pairs) => return solver.operands(&goal, pairs),
            Rule::Match => return solver.matching(&goal),
            Rule::TgtBlock => return self.every_order(&goal),
            Rule::Cases(ref blocked) => return self.cases(goal, blocked),

            // The rest have one premise, which is the goal after a step.
            Rule::Pure(side) => solver.pure_step(&mut goal, side)?,
            Rule::Unfold(side) => solver.unfold(&mut goal, side)?,
            Rule::Total(side, operand) => self.total(&mut goal, side, operand)?,
            Rule::SrcBlock(index) => {
                require(operation(&goal.source)?.operator.has_open_order(), OtherTerms)?;
                solver.begin_operand(&mut goal.source, index)?;
            }
            Rule::TgtQuiet => {
                let operation = operation(&goal.target)?;
                require(solver.code.has_quiet_parts(operation.closure.expr), OpenOrder)?;
                let first = *operation.pending.first().ok_or(OtherTerms)?;
                solver.begin_operand(&mut goal.target, first)?;
            }
            Rule::BlockDet(side) => solver.block_det(&mut goal, side)?,
            Rule::PrivateLoad(side) => solver.private_load(&mut goal, side)?,
            Rule::PublicLoad(side) => solver.public_load(&mut goal, side)?,
            Rule::PrivateStore(side) => solver.private_store(&mut goal, side)?,
            Rule::BijInsert { source, target } => solver.bij_insert(&mut goal, source, target)?,
        }
        Ok(vec![goal])
    }

    fn stuck(&mut self, goal: &Goal) -> Checked<()> {
        for side in [Side::Source, Side::Target] {
            match self.solver.pure_step(&mut goal.clone(), side) {
                Err(Rejection::Stuck) => {}
                Err(why @ (Rejection::Undecided(..) | Rejection::OutOfSteps)) => return Err(why),
                Ok(()) | Err(_) => return Err(Rejection::Stuck),
            }
        }
        Ok(())
    }

    fn every_order(&mut self, goal: &Goal) -> Checked<Vec<Goal>> {
        let pending = &operation(&goal.target)?.pending;
        require(!pending.is_empty(), OtherTerms)?;
        self.solver.spend(pending.size())?;
        let going_first = |index: &usize| {
            let mut premise = goal.clone();
            self.solver.begin_operand(&mut premise.target, *index).map(|()| premise)
        };
        pending.iter().map(going_first).collect()
    }

    fn cases(&mut self, goal: Goal, blocked: &Rule) -> Checked<Vec<Goal>> {
        require(!matches!(blocked, Rule::Cases(_)), OtherTerms)?;
        let (value, class) = match self.apply(goal.clone(), blocked) {
            Err(Rejection::Undecided(value, class)) => (value, class),
            Err(why) => return Err(why.unless_budget(OtherTerms)),
            Ok(_) => return Err(OtherTerms),
        };
        let assuming = |holds| {
            let mut premise = goal.clone();
            premise.facts.assume(value, class, holds);
            premise
        };
        Ok(vec![assuming(false), assuming(true)])
    }

    fn total(&mut self, goal: &mut Goal, side: Side, operand: Option<usize>) -> Checked<()> {
        match (goal.on(side).focus.clone(), operand) {
            (Focus::Expression(closure), None) => {
                let value = self.solver.total(&mut goal.facts, &closure)?;
                goal.on_mut(side).give(value);
            }
            (Focus::Operation(mut operation), Some(index)) => {
                let operand = self.solver.operand(&operation, index)?;
                operation.fill(index, self.solver.total(&mut goal.facts, &operand)?);
                goal.on_mut(side).focus = Focus::Operation(operation);
            }
            _ => return Err(OtherTerms),
        }
        Ok(())
    }
}

fn operation(thread: &Thread) -> Checked<&Operation> {
    if let Focus::Operation(operation) = &thread.focus { Ok(operation) } else { Err(OtherTerms) }
}
