//! Long chains of constructors or operators. Each branch would undo the whole chain again, so now and
//! then the rest of it is proved by itself, for any destination or accumulator.

use super::hints::stem;
use super::state::{Move, Search};
use crate::code::*;
use crate::kernel::*;

/// So many steps along a chain come between two lemmas.
const STRIDE: usize = 8;
/// The two sides agree only at some steps, so each attempt is repeated at the next ones.
const WINDOW: usize = 4;
const MAX_PLACES: usize = 12;

/// The target's latest variables that may be a destination or an accumulator, by their names.
#[derive(Clone, Copy, Default)]
pub struct Chain {
    destination: Option<Variable>,
    accumulator: Option<Variable>,
    factor: Option<Variable>,
    /// How many of them it has bound since the last lemma.
    length: usize,
}

impl Chain {
    pub fn note(&mut self, code: &Code, cases: Expr) {
        let [case] = code.cases(cases) else { return };
        let parts = code.tuple_of(cases).unwrap_or(std::slice::from_ref(&case.pattern));
        for variable in parts.iter().take(2).filter_map(|part| code.bound_by(*part)) {
            let latest = match stem(code.variable_name(variable)) {
                "dst" => &mut self.destination,
                "acc" => &mut self.accumulator,
                "factor" => &mut self.factor,
                _ => continue,
            };
            *latest = Some(variable);
            self.length += 1;
        }
    }

    pub fn restarted(self) -> Chain {
        Chain { length: 0, ..self }
    }

    /// After attempts that failed, the next come ever later.
    fn is_due(self) -> bool {
        self.length >= STRIDE && self.length - (1 << self.length.ilog2()) < WINDOW
    }
}

impl Search<'_> {
    /// The protocol of a variant that the expression may end with.
    fn ending_protocol(&self, expr: Expr) -> Option<(ProtocolId, &Protocol)> {
        self.protocol_of(self.hints.look(expr).ending?)
    }

    /// Whether its value is no source value, but goes into a destination.
    pub fn fills_destination(&self, expr: Expr) -> bool {
        self.ending_protocol(expr)
            .is_some_and(|(_, own)| own.extras().len() == 2 && own.destinations.len() == 1)
    }

    /// Candidates for RelBind with a protocol. Its second premise is short, and tells which is right.
    pub fn lemmas(&mut self, goal: &Goal, chain: Chain) -> Checked<Vec<Move>> {
        let Focus::Expression(target) = &goal.target.focus else { return Ok(Vec::new()) };
        let Some((id, protocol)) = self.ending_protocol(target.expr).filter(|_| chain.is_due())
        else {
            return Ok(Vec::new());
        };
        let (fills, extras) = (self.fills_destination(target.expr), protocol.extras().len());
        let has_branches = self.code.cases(target.expr).len() > 1;
        let int = |value| Atom::Constant(Constant::Int(value));
        let choices: Vec<Vec<Atom>> = match (chain.destination, chain.accumulator, extras) {
            (Some(block), _, _) if fills && has_branches => {
                let hole = |index| vec![Atom::Variable(block), int(index)];
                self.holes(goal, target, block).into_iter().map(hole).collect()
            }
            (_, Some(sum), 1) => vec![vec![Atom::Variable(sum)]],
            (_, Some(sum), 2) if !fills => {
                let factors = chain.factor.map(Atom::Variable).into_iter().chain([int(1), int(-1)]);
                factors.map(|factor| vec![Atom::Variable(sum), factor]).collect()
            }
            _ => return Ok(Vec::new()),
        };

        let places = self.places_for(goal, target.expr)?;
        let fits = |index: &usize| match places.all[*index].expr {
            expr if has_branches => self.begins_alike(expr, target.expr),
            expr => self.code.effect(expr) == Effect::Acts,
        };
        let mut moves = Vec::new();
        for index in (0..places.all.len()).filter(fits).take(MAX_PLACES) {
            for atoms in &choices {
                let last = Rule::BindAs(id, atoms.as_slice().into());
                moves.push(Move::of(self.way_to(&places, index).into_iter().chain([last])));
            }
        }
        Ok(moves)
    }

    fn holes(&mut self, goal: &Goal, target: &Closure, block: Variable) -> Vec<i64> {
        let hole = Some(self.kernel.solver.values.constant(Constant::Unit));
        let owned = target.bindings.get(&block).and_then(|own| goal.target.blocks.get(own));
        let fields = (1..).zip(owned.into_iter().flat_map(|own| &own.fields));
        fields.filter(|(_, field)| **field == hole).map(|(index, _)| index).take(2).collect()
    }
}
