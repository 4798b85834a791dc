//! The rules that prove a part of the two terms once, whatever comes before or after it.

use std::collections::{HashMap, HashSet};

use super::facts::Solver;
use super::goal::*;
use super::rejection::Rejection::{NotOwned, OtherSort, OtherTerms};
use super::rejection::{Checked, require};
use super::rule::Promise;
use super::value::Value;
use crate::code::*;

impl Solver<'_> {
    pub fn post(&mut self, goal: &Goal) -> Checked<()> {
        let result = |thread: &Thread| match thread.focus {
            Focus::Value(value) if thread.frames.is_empty() => Ok(value),
            _ => Err(OtherTerms),
        };
        let (source, target) = (result(&goal.source)?, result(&goal.target)?);
        self.similar_or_lent(goal, source, target)?;
        for (cell, wanted) in &goal.source.cells {
            let Some(wanted) = wanted else { continue };
            let content = goal.target.cells.get(cell).copied().flatten().ok_or(NotOwned)?;
            self.similar_or_lent(goal, *wanted, content)?;
        }
        let of_result = goal.post.result.map(|sort| (source, sort));
        for (value, sort) in goal.post.others.iter().copied().chain(of_result) {
            require(self.has_sort(&goal.facts, value, sort)?, OtherSort)?;
        }
        Ok(())
    }

    fn similar_or_lent(&mut self, goal: &Goal, source: Value, target: Value) -> Checked<()> {
        if source == target && goal.post.lent.contains(&source) {
            return Ok(());
        }
        self.similar(&goal.facts, source, target)
    }

    /// `source ≳ target` under the goal's facts, with no context and no ownership.
    pub fn part(&mut self, goal: &Goal, source: Closure, target: Closure) -> Checked<Goal> {
        let mut part = Goal {
            source: Thread::bare(Focus::Expression(source.clone())),
            target: Thread::bare(Focus::Expression(target.clone())),
            post: Post::default(),
            ..goal.clone()
        };
        self.evaluate(&mut part.source, source)?;
        self.evaluate(&mut part.target, target)?;
        Ok(part)
    }

    /// The premise for a pair, and its result. `after` learns what the premise has to show.
    fn promised(
        &mut self,
        (before, after): (&Goal, &mut Goal),
        [source, target]: [Closure; 2],
        promise: &Promise,
    ) -> Checked<(Goal, Value)> {
        let value_of = |&(variable, sort): &(Variable, Sort)| {
            Ok((*source.bindings.get(&variable).ok_or(OtherTerms)?, sort))
        };
        let others = promise.variables.iter().map(value_of).collect::<Checked<_>>()?;
        let post = Post { result: promise.result, others, ..Post::default() };
        let result = self.any_public(after);
        for (value, sort) in post.others.iter().copied().chain(post.result.map(|own| (result, own)))
        {
            self.spend(1)?;
            after.facts.assume(value, Class::Sort(sort), true);
        }
        if self.code.effect(target.expr) != Effect::Quiet {
            after.forget_heap();
        }
        let premise = self.part(before, source, target)?;
        Ok((Goal { post, ..premise }, result))
    }

    pub fn bind(&mut self, goal: &Goal, promise: &Promise) -> Checked<Vec<Goal>> {
        let mut after = goal.clone();
        let (premise, result) = self.promised((goal, &mut after), expressions(goal)?, promise)?;
        after.source.give(result);
        after.target.give(result);
        Ok(vec![premise, after])
    }

    pub fn operands(&mut self, goal: &Goal, pairs: &[(usize, Promise)]) -> Checked<Vec<Goal>> {
        let (Focus::Operation(source), Focus::Operation(target)) =
            (&goal.source.focus, &goal.target.focus)
        else {
            return Err(OtherTerms);
        };
        require(source.operator.has_open_order(), OtherTerms)?;
        require(pairs.len() == target.pending.size(), OtherTerms)?;
        // Any of the others may have run before an operand does.
        let mut before = goal.clone();
        before.forget_heap();
        let (mut after, mut premises) = (before.clone(), Vec::new());
        let (mut source_after, mut target_after) = (source.clone(), target.clone());
        for (&index, (partner, promise)) in target.pending.iter().zip(pairs) {
            let pair = [self.operand(&source_after, *partner)?, self.operand(target, index)?];
            let (premise, result) = self.promised((&before, &mut after), pair, promise)?;
            premises.push(premise);
            source_after.fill(*partner, result);
            target_after.fill(index, result);
        }
        after.source.focus = Focus::Operation(source_after);
        after.target.focus = Focus::Operation(target_after);
        premises.push(after);
        Ok(premises)
    }

    pub fn matching(&mut self, goal: &Goal) -> Checked<Vec<Goal>> {
        let mut outside = goal.clone();
        let (source_subject, source) = leave_cases(&mut outside.source)?;
        let (target_subject, target) = leave_cases(&mut outside.target)?;
        self.similar(&goal.facts, source_subject, target_subject)?;
        let (of_source, of_target) = (self.code.cases(source.expr), self.code.cases(target.expr));
        require(of_source.len() == of_target.len(), OtherTerms)?;

        let mut premises = Vec::new();
        for (left, right) in of_source.iter().zip(of_target) {
            let mut inside = outside.clone();
            let (mut source, mut target) = (source.clone(), target.clone());
            for (own, other) in self.corresponding(left.pattern, right.pattern)? {
                let value = self.any_public(&mut inside);
                source.bindings.insert_mut(own, value);
                target.bindings.insert_mut(other, value);
            }
            match (left.guard, right.guard) {
                (None, None) => {}
                (Some(left), Some(right)) => {
                    premises.push(self.part(&inside, source.part(left), target.part(right))?);
                    inside.forget_heap();
                    outside.forget_heap();
                }
                _ => return Err(OtherTerms),
            }
            self.evaluate(&mut inside.source, source.part(left.body))?;
            self.evaluate(&mut inside.target, target.part(right.body))?;
            premises.push(inside);
        }
        Ok(premises)
    }

    /// The variables of two patterns, in pairs, if the patterns differ in nothing else.
    fn corresponding(&self, left: Pattern, right: Pattern) -> Checked<Vec<(Variable, Variable)>> {
        let (mut pairs, mut partners, mut taken) = (Vec::new(), HashMap::new(), HashSet::new());
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            self.spend(1)?;
            let (lefts, rights) = match (self.code.shape(left), self.code.shape(right)) {
                (Shape::Any, Shape::Any) => continue,
                (Shape::Constant(a, _), Shape::Constant(b, _)) if a == b => continue,
                (Shape::Block(a, lefts), Shape::Block(b, rights)) if a == b => (lefts, rights),
                (Shape::Or(lefts), Shape::Or(rights)) => (lefts, rights),
                (Shape::Named(left, own), Shape::Named(right, other)) => {
                    // Each side of a `|` names the same variables again.
                    match partners.insert(*own, *other) {
                        Some(earlier) => require(earlier == *other, OtherTerms)?,
                        None if taken.insert(*other) => pairs.push((*own, *other)),
                        None => return Err(OtherTerms),
                    }
                    pending.push((*left, *right));
                    continue;
                }
                _ => return Err(OtherTerms),
            };
            require(lefts.len() == rights.len(), OtherTerms)?;
            pending.extend(lefts.iter().copied().zip(rights.iter().copied()).rev());
        }
        Ok(pairs)
    }
}

/// The two expressions in focus.
pub fn expressions(goal: &Goal) -> Checked<[Closure; 2]> {
    match (&goal.source.focus, &goal.target.focus) {
        (Focus::Expression(source), Focus::Expression(target)) => {
            Ok([source.clone(), target.clone()])
        }
        _ => Err(OtherTerms),
    }
}

/// The subject and the cases of the `match` that is about to choose.
fn leave_cases(thread: &mut Thread) -> Checked<(Value, Closure)> {
    let (Focus::Value(subject), Some(Frame::Cases(cases))) = (&thread.focus, thread.frames.first())
    else {
        return Err(OtherTerms);
    };
    let left = (*subject, cases.clone());
    thread.frames.drop_first_mut();
    Ok(left)
}
