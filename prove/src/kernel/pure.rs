//! The pure steps of one side: those that change no heap, and leave no choice.

use datalang_compiler::internal::with_stack;

use super::facts::Solver;
use super::goal::*;
use super::rejection::Rejection::{NotOwned, OpenOrder, OtherTerms, Stuck};
use super::rejection::{Checked, require};
use super::value::{Term, Value};
use crate::code::*;

impl Solver<'_> {
    /// Takes one step, or says that the side is [`Stuck`].
    pub fn pure_step(&mut self, goal: &mut Goal, side: Side) -> Checked<()> {
        match goal.on(side).focus.clone() {
            Focus::Expression(closure) => self.enter(goal.on_mut(side), closure),
            Focus::Value(value) => self.resume(goal, side, value),
            Focus::Operation(operation) => match operation.pending.last() {
                Some(&last) => {
                    let is_open = operation.operator.has_open_order();
                    require(!is_open || operation.pending.size() == 1, OpenOrder)?;
                    self.begin_operand(goal.on_mut(side), last)
                }
                None => {
                    let (operator, operands) = self.ready(goal.on(side))?;
                    let result = self.compute(&goal.facts, operator, &operands)?;
                    goal.on_mut(side).give(result);
                    Ok(())
                }
            },
        }
    }

    /// Puts an expression in the place of the focus.
    pub fn evaluate(&mut self, thread: &mut Thread, closure: Closure) -> Checked<()> {
        if self.code.is_atom(closure.expr) {
            thread.give(self.atom(&closure.bindings, closure.expr)?);
        } else {
            thread.focus = Focus::Expression(closure);
        }
        Ok(())
    }

    pub fn atom(&mut self, bindings: &Bindings, expr: Expr) -> Checked<Value> {
        match self.code.form(expr) {
            Form::Constant(constant, _) => Ok(self.values.constant(*constant)),
            Form::Variable(variable) => bindings.get(variable).copied().ok_or(OtherTerms),
            Form::Match(..) | Form::Operation(..) => Err(OtherTerms),
        }
    }

    fn enter(&mut self, thread: &mut Thread, closure: Closure) -> Checked<()> {
        match self.code.form(closure.expr) {
            Form::Match(_, subject, _) => {
                let subject = closure.part(*subject);
                thread.frames.push_front_mut(Frame::Cases(closure));
                self.evaluate(thread, subject)
            }
            Form::Operation(operator, operands) => {
                self.spend(operands.len())?;
                let pending = (0..operands.len()).filter(|own| !self.code.is_atom(operands[*own]));
                let (pending, done) = (pending.collect(), Default::default());
                thread.focus =
                    Focus::Operation(Operation { operator: *operator, closure, pending, done });
                Ok(())
            }
            Form::Constant(..) | Form::Variable(_) => Err(OtherTerms),
        }
    }

    /// An operand that is still to be evaluated.
    pub fn operand(&self, operation: &Operation, index: usize) -> Checked<Closure> {
        require(operation.pending.contains(&index), OtherTerms)?;
        Ok(operation.closure.part(self.code.operands(operation.closure.expr)[index]))
    }

    pub fn begin_operand(&mut self, thread: &mut Thread, index: usize) -> Checked<()> {
        let Focus::Operation(operation) = &thread.focus else { return Err(OtherTerms) };
        let operand = self.operand(operation, index)?;
        thread.frames.push_front_mut(Frame::Operand(operation.clone(), index));
        self.evaluate(thread, operand)
    }

    /// The operation in focus, once all its operands are values.
    pub fn ready(&mut self, thread: &Thread) -> Checked<(Operator, Vec<Value>)> {
        let Focus::Operation(operation) = &thread.focus else { return Err(OtherTerms) };
        require(operation.pending.is_empty(), OtherTerms)?;
        let mut values = Vec::new();
        for (index, operand) in self.code.operands(operation.closure.expr).iter().enumerate() {
            self.spend(1)?;
            values.push(match operation.done.get(&index) {
                Some(value) => *value,
                None => self.atom(&operation.closure.bindings, *operand)?,
            });
        }
        Ok((operation.operator, values))
    }

    fn compute(&mut self, facts: &Facts, operator: Operator, operands: &[Value]) -> Checked<Value> {
        let mut need = |value, sort| require(self.has_sort(facts, value, sort)?, Stuck);
        let term = match (operator, operands) {
            (Operator::Unary(UnaryOp::Fail), _) => return Err(Stuck),
            (Operator::Unary(op), &[operand]) if operator.is_scalar() => {
                match op {
                    UnaryOp::Neg => need(operand, Sort::Int)?,
                    UnaryOp::Not => need(operand, Sort::Bool)?,
                    _ => {}
                }
                Term::Unary(op, operand)
            }
            (Operator::Binary(op @ (BinaryOp::Eq | BinaryOp::Ne)), &[left, right]) => {
                self.comparison(facts, op, [left, right])?
            }
            (Operator::Binary(op), &[left, right]) => {
                need(left, Sort::Int)?;
                need(right, Sort::Int)?;
                if matches!(op, BinaryOp::Div | BinaryOp::Mod) {
                    require(!self.decide(facts, right, Class::Constant(Constant::Int(0)))?, Stuck)?;
                }
                self.values.arithmetic(op, left, right)
            }
            _ => return Err(OtherTerms),
        };
        Ok(self.values.of(term))
    }

    /// The bijection keeps identity, and a private block is equal to itself alone.
    fn comparison(&mut self, facts: &Facts, op: BinaryOp, pair: [Value; 2]) -> Checked<Term> {
        let is_plain = |this: &Self, pair: [Value; 2]| {
            let is_constant = |own: &Value| matches!(this.values.term(*own), Term::Constant(_));
            pair.iter().any(is_constant) || pair.iter().all(|own| this.is_public(facts, *own))
        };
        if is_plain(self, pair) {
            return Ok(Term::Binary(op, pair[0], pair[1]));
        }
        let pair @ [left, right] = [self.settle(facts, pair[0])?, self.settle(facts, pair[1])?];
        if is_plain(self, pair) {
            return Ok(Term::Binary(op, left, right));
        }
        let is_opaque = |own: &Value| matches!(self.values.term(*own), Term::Opaque(_));
        require(!pair.iter().any(is_opaque), NotOwned)?;
        Ok(Term::Constant(Constant::Bool((left == right) == (op == BinaryOp::Eq))))
    }

    fn resume(&mut self, goal: &mut Goal, side: Side, value: Value) -> Checked<()> {
        let frame = goal.on(side).frames.first().ok_or(OtherTerms)?.clone();
        goal.on_mut(side).frames.drop_first_mut();
        match frame {
            Frame::Cases(cases) => self.select(goal, side, cases, value, 0),
            Frame::Guard { cases, subject, case, inside } => {
                require(self.has_sort(&goal.facts, value, Sort::Bool)?, Stuck)?;
                if !self.decide(&goal.facts, value, Class::TRUE)? {
                    return self.select(goal, side, cases, subject, case + 1);
                }
                let expr = self.code.cases(cases.expr)[case].body;
                self.evaluate(goal.on_mut(side), Closure { expr, bindings: inside })
            }
            Frame::Operand(..) => Err(OtherTerms),
        }
    }

    /// Tries the cases from the `first` on.
    fn select(
        &mut self,
        goal: &mut Goal,
        side: Side,
        cases: Closure,
        subject: Value,
        first: usize,
    ) -> Checked<()> {
        for (case, own) in self.code.cases(cases.expr).iter().enumerate().skip(first) {
            let mut bindings = cases.bindings.clone();
            if !self.matches(goal, side, own.pattern, subject, &mut bindings)? {
                continue;
            }
            let thread = goal.on_mut(side);
            if own.guard.is_some() {
                let inside = bindings.clone();
                thread.frames.push_front_mut(Frame::Guard { cases, subject, case, inside });
            }
            return self
                .evaluate(thread, Closure { expr: own.guard.unwrap_or(own.body), bindings });
        }
        Err(Stuck)
    }

    fn matches(
        &mut self,
        goal: &Goal,
        side: Side,
        pattern: Pattern,
        value: Value,
        bindings: &mut Bindings,
    ) -> Checked<bool> {
        self.spend(1)?;
        with_stack(|| match self.code.shape(pattern) {
            Shape::Any => Ok(true),
            Shape::Constant(own, _) => self.decide(&goal.facts, value, Class::Constant(*own)),
            Shape::Named(inner, variable) => {
                bindings.insert_mut(*variable, value);
                self.matches(goal, side, *inner, value, bindings)
            }
            Shape::Or(alternatives) => {
                for alternative in alternatives {
                    if self.matches(goal, side, *alternative, value, bindings)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Shape::Block(tag, parts) => {
                if !self.decide(&goal.facts, value, Class::Block(parts.len()))? {
                    return Ok(false);
                }
                if let Some(tag) = tag {
                    let own = self.field(goal, side, value, 0)?;
                    if !self.decide(&goal.facts, own, Class::Constant(Constant::Tag(*tag)))? {
                        return Ok(false);
                    }
                }
                for (index, part) in parts.iter().enumerate() {
                    let field = self.field(goal, side, value, index + 1)?;
                    if !self.matches(goal, side, *part, field, bindings)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
        })
    }

    /// A field that the block is known to have. One side may read a public block by itself, since
    /// both change the public heap only together.
    pub fn field(&mut self, goal: &Goal, side: Side, of: Value, index: usize) -> Checked<Value> {
        let block = self.settle(&goal.facts, of)?;
        if self.values.is_plainly_public(block) {
            let index = self.values.constant(Constant::Int(index as i64));
            return Ok(self.values.of(Term::Field { heap: goal.heap, block, index }));
        }
        let owned = goal.on(side).blocks.get(&block).ok_or(NotOwned)?;
        match index.checked_sub(1) {
            None => Ok(self.values.constant(Constant::Tag(owned.tag))),
            Some(index) => owned.fields.get(index).copied().flatten().ok_or(NotOwned),
        }
    }

    /// The value of an expression that only computes, and cannot get stuck. It takes no cases for
    /// an `if`, so the goals do not multiply.
    pub fn total(&mut self, facts: &mut Facts, closure: &Closure) -> Checked<Value> {
        self.spend(1)?;
        with_stack(|| match self.code.form(closure.expr) {
            Form::Constant(..) | Form::Variable(_) => self.atom(&closure.bindings, closure.expr),
            Form::Operation(operator, operands) => {
                require(operator.is_scalar(), OtherTerms)?;
                let values = operands.iter().map(|own| self.total(facts, &closure.part(*own)));
                let values: Vec<_> = values.collect::<Checked<_>>()?;
                self.compute(facts, *operator, &values).map_err(|why| why.unless_budget(OtherTerms))
            }
            Form::Match(_, condition, cases) if self.code.is_conditional(cases) => {
                let condition = self.total(facts, &closure.part(*condition))?;
                let sort = self.class(facts, condition).and_then(Class::sort);
                require(sort == Some(Sort::Bool), OtherTerms)?;
                let (mut if_so, mut if_not) = (facts.clone(), facts.clone());
                if let Term::Unary(UnaryOp::IsInt, tested) = self.values.term(condition) {
                    if_so.is.insert_mut(tested, Class::Sort(Sort::Int));
                }
                let yes = self.total(&mut if_so, &closure.part(cases[0].body))?;
                let no = self.total(&mut if_not, &closure.part(cases[1].body))?;
                let choice = self.values.of(Term::Choice(condition, yes, no));
                let sort_of = |facts, value| self.class(facts, value).and_then(Class::sort);
                if let Some(sort) = sort_of(&if_so, yes)
                    && sort_of(&if_not, no) == Some(sort)
                {
                    facts.assume(choice, Class::Sort(sort), true);
                }
                Ok(choice)
            }
            Form::Match(..) => Err(OtherTerms),
        })
    }
}
