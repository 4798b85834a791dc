//! The rules on blocks: private ones, the bijection, and what both sides do together.

use super::facts::Solver;
use super::goal::*;
use super::rejection::Rejection::{NotOwned, NotSimilar, OtherTerms};
use super::rejection::{Checked, require};
use super::value::{Symbol, Term, Value};
use crate::code::*;

impl Solver<'_> {
    /// Any two similar values.
    pub fn any_public(&mut self, goal: &mut Goal) -> Value {
        self.values.of(Term::Public(goal.fresh()))
    }

    pub fn allocate(&mut self, goal: &mut Goal, side: Side, tag: Tag, fields: &[Value]) -> Value {
        let location = self.values.of(Term::Location(goal.fresh()));
        goal.facts.assume(location, Class::Block(fields.len()), true);
        let block = Block { tag, fields: fields.iter().copied().map(Some).collect() };
        goal.on_mut(side).blocks.insert_mut(location, block);
        location
    }

    pub fn block_det(&mut self, goal: &mut Goal, side: Side) -> Checked<()> {
        let (Operator::Block(tag), fields) = self.ready(goal.on(side))? else {
            return Err(OtherTerms);
        };
        let location = self.allocate(goal, side, tag, &fields);
        goal.on_mut(side).give(location);
        Ok(())
    }

    /// The content of a field that the side owns, and the one name of that field.
    pub fn owned<'g>(
        &mut self,
        goal: &'g mut Goal,
        side: Side,
        cell: Cell,
    ) -> Checked<(&'g mut Option<Value>, Cell)> {
        if goal.on(side).cells.contains_key(&cell) {
            return Ok((goal.on_mut(side).cells.get_mut(&cell).ok_or(NotOwned)?, cell));
        }
        let block = self.settle(&goal.facts, cell.block)?;
        require(goal.on(side).blocks.contains_key(&block), NotOwned)?;
        let index = self.settle(&goal.facts, cell.index)?;
        let Term::Constant(Constant::Int(number @ 1..)) = self.values.term(index) else {
            return Err(NotOwned);
        };
        let fields = &mut goal.on_mut(side).blocks.get_mut(&block).ok_or(NotOwned)?.fields;
        Ok((fields.get_mut(number as usize - 1).ok_or(NotOwned)?, Cell { block, index }))
    }

    pub fn private_load(&mut self, goal: &mut Goal, side: Side) -> Checked<()> {
        let (operator, operands) = self.ready(goal.on(side))?;
        let (Operator::Load, &[block, index]) = (operator, &*operands) else {
            return Err(OtherTerms);
        };
        let content = self.owned(goal, side, Cell { block, index })?.0.ok_or(NotOwned)?;
        goal.on_mut(side).give(content);
        Ok(())
    }

    /// The one name of what the operands of a load point at.
    fn public_cell(&mut self, goal: &Goal, operands: &[Value]) -> Checked<Cell> {
        let &[block, index] = operands else { return Err(OtherTerms) };
        let index = self.normal(index)?;
        Ok(Cell { block: *goal.facts.published.get(&block).unwrap_or(&block), index })
    }

    pub fn public_load(&mut self, goal: &mut Goal, side: Side) -> Checked<()> {
        let (Operator::Load, operands) = self.ready(goal.on(side))? else { return Err(OtherTerms) };
        let cell @ Cell { block, index } = self.public_cell(goal, &operands)?;
        let is_in_bounds = match (self.class(&goal.facts, block), self.values.term(index)) {
            (Some(Class::Block(size)), Term::Constant(Constant::Int(index))) => {
                (0..=size as i64).contains(&index)
            }
            _ => false,
        };
        require(goal.facts.loaded.contains(&cell) || is_in_bounds, NotOwned)?;
        require(self.values.is_plainly_public(block), NotOwned)?;
        let content = self.values.of(Term::Field { heap: goal.heap, block, index });
        goal.on_mut(side).give(content);
        Ok(())
    }

    pub fn private_store(&mut self, goal: &mut Goal, side: Side) -> Checked<()> {
        let (operator, operands) = self.ready(goal.on(side))?;
        let (Operator::Store, &[block, index, value]) = (operator, &*operands) else {
            return Err(OtherTerms);
        };
        *self.owned(goal, side, Cell { block, index })?.0 = Some(value);
        goal.on_mut(side).give(self.values.constant(Constant::Unit));
        Ok(())
    }

    pub fn bij_insert(&mut self, goal: &mut Goal, source: Symbol, target: Symbol) -> Checked<()> {
        let public = self.any_public(goal);
        let [source, target] = [source, target].map(|own| self.values.of(Term::Location(own)));
        let mut give_up = |side, location| {
            let block = goal.on(side).blocks.get(&location).ok_or(NotOwned)?.clone();
            goal.on_mut(side).blocks.remove_mut(&location);
            goal.facts.published.insert_mut(location, public);
            Ok(block)
        };
        let (left, right) = (give_up(Side::Source, source)?, give_up(Side::Target, target)?);
        let are_alike = left.tag == right.tag && left.fields.len() == right.fields.len();
        require(are_alike, NotSimilar(source, target))?;
        goal.facts.assume(public, Class::Block(left.fields.len()), true);
        for (left, right) in left.fields.iter().zip(&right.fields) {
            self.spend(1)?;
            self.similar(&goal.facts, left.ok_or(NotOwned)?, right.ok_or(NotOwned)?)?;
        }
        Ok(())
    }

    /// The same operation on similar operands. Both get stuck, both raise, or both go on with similar
    /// results. `None` if it never returns.
    pub fn together(
        &mut self,
        mut goal: Goal,
        is_meant: impl Fn(Operator) -> bool,
    ) -> Checked<Option<Goal>> {
        let (operator, of_source) = self.ready(&goal.source)?;
        let (other, of_target) = self.ready(&goal.target)?;
        require(operator == other && is_meant(operator), OtherTerms)?;
        for (&source, target) in of_source.iter().zip(of_target) {
            self.similar(&goal.facts, source, target)?;
        }
        let result = match operator {
            Operator::Unary(UnaryOp::Raise | UnaryOp::Exit) => return Ok(None),
            Operator::Store | Operator::Unary(UnaryOp::Print) => {
                self.values.constant(Constant::Unit)
            }
            Operator::Load => {
                let cell = self.public_cell(&goal, &of_source)?;
                goal.facts.loaded.insert_mut(cell);
                self.values.of(Term::Field {
                    heap: goal.heap,
                    block: cell.block,
                    index: cell.index,
                })
            }
            _ => self.any_public(&mut goal),
        };
        if operator.effect() != Effect::Quiet {
            goal.forget_heap();
        }
        goal.source.give(result);
        goal.target.give(result);
        Ok(Some(goal))
    }
}
