//! The code that follows a call whose result is named, if that code could as well come first.
//!
//! ```text
//! let r = @f xs in let s = x :: r in if keep then s else r
//!                  ─────────────────────────────────────── the rest, with the hole `r`
//!                  if keep then x :: r else r              as it is read here
//! ```

use std::collections::{HashMap, HashSet};

use super::facts::{Facts, Hindrance, Need, Sort};
use super::frames::Frames;
use super::prelude::Prelude;
use crate::core::*;
use crate::limits::with_stack;

/// Only so many nodes follow a call that is moved, which keeps the work linear.
const MAX_NODES: usize = 2000;

pub struct Rest<'a> {
    /// A `let`, an `if` or a `match` that uses no hole, or a result, in which each hole stands at most once,
    /// under nothing but frames.
    pub expr: &'a Expr<'a>,
    /// What `expr` needs before it gets to its branches.
    pub needs: Vec<Need>,
    /// In place of those of `expr`. A result has none.
    pub branches: Vec<Rest<'a>>,
    /// The holes of a result.
    pub used: Vec<Variable>,
}

struct Reader<'r, 'a> {
    program: &'r Program<'a>,
    frames: Frames,
    holes: &'r [Variable],
    /// The variables that name frames around a hole, with those frames and their size.
    named: HashMap<Variable, (&'a Expr<'a>, usize)>,
    /// The expressions with a hole in them.
    holders: HashSet<*const Expr<'a>>,
    nodes: usize,
}

impl<'a> Rest<'a> {
    pub fn read(
        program: &Program<'a>,
        frames: Frames,
        holes: &[Variable],
        body: &'a Expr<'a>,
        facts: &Facts,
    ) -> Result<Self, Hindrance> {
        let (named, holders) = (HashMap::new(), HashSet::new());
        Reader { program, frames, holes, named, holders, nodes: 0 }.read(body, facts)
    }

    /// This and all within it.
    pub fn parts(&self) -> impl Iterator<Item = &Rest<'a>> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            pending.extend(part.branches.iter().rev());
            Some(part)
        })
    }

    pub fn results(&self) -> impl Iterator<Item = &Rest<'a>> {
        self.parts().filter(|part| part.branches.is_empty())
    }

    /// Whether this is one result, which could go first even if nothing were known.
    pub fn is_plain(
        program: &Program<'a>,
        frames: Frames,
        holes: &[Variable],
        body: &'a Expr<'a>,
    ) -> bool {
        Rest::read(program, frames, holes, body, &Facts::at_entry(program))
            .is_ok_and(|rest| rest.branches.is_empty() && rest.needs.is_empty())
    }
}

/// A variable or `_`, and its value.
pub type Binding<'a> = (&'a Pattern<'a>, &'a Expr<'a>);

/// A `let` as single bindings, in the order that they are evaluated. Inlining makes
/// `let (a, b) = (e1, e2)`, which is two of them.
pub fn bindings<'a>(program: &Program, expr: &Expr<'a>) -> Option<Vec<Binding<'a>>> {
    let Kind::Let(pattern, value, _) = expr.kind else { return None };
    let all: Vec<_> = match (pattern, value.kind) {
        (Pattern::Tuple(patterns), Kind::Block(_, values)) if patterns.len() == values.len() => {
            let order = program.properties.order.of_operands(values.len());
            order.map(|index| (&patterns[index], values[index])).collect()
        }
        _ => vec![(pattern, value)],
    };
    let is_single = |binding: &Binding| matches!(binding.0, Pattern::Any | Pattern::Variable(_));
    all.iter().all(is_single).then_some(all)
}

pub fn let_all<'a>(
    program: &Program<'a>,
    bindings: &[Binding<'a>],
    body: &'a Expr<'a>,
) -> &'a Expr<'a> {
    let mut prelude = Prelude::default();
    bindings.iter().for_each(|(pattern, value)| prelude.bind_at(value.span, **pattern, value));
    prelude.before(program, body)
}

impl<'a> Reader<'_, 'a> {
    fn read(&mut self, expr: &'a Expr<'a>, facts: &Facts) -> Result<Rest<'a>, Hindrance> {
        self.count(1)?;
        let (head, wanted) = match expr.kind {
            Kind::Let(Pattern::Any | Pattern::Variable(_), value, _) => (value, None),
            Kind::Let(_, _, body) if let Some(bindings) = bindings(self.program, expr) => {
                self.count(bindings.len())?;
                return self.read(let_all(self.program, &bindings, body), facts);
            }
            Kind::If(condition, ..) => (condition, Some(Sort::Bool)),
            Kind::Match(subject, cases) => return self.matching(expr, subject, cases, facts),
            _ => return self.result(expr, facts),
        };
        let head = self.expand(head)?;
        match expr.kind {
            _ if !self.holds(head) => {}
            Kind::Let(Pattern::Variable(name), _, body) => {
                // It goes to where it is used, so it must not matter whether it runs.
                if let Some(need) = self.result(head, facts)?.needs.first() {
                    return Err(Hindrance::MayGetStuck(need.span));
                }
                self.named.insert(*name, (head, head.descendants().count()));
                return with_stack(|| self.read(body, facts));
            }
            _ => return Err(Hindrance::Inspects(head.span)),
        }
        self.branching(expr, facts.needs(head, wanted)?, facts)
    }

    fn matching(
        &mut self,
        expr: &'a Expr<'a>,
        subject: &'a Expr<'a>,
        cases: &[Case<'a>],
        facts: &Facts,
    ) -> Result<Rest<'a>, Hindrance> {
        let guards = cases.iter().filter_map(|case| case.guard);
        for test in guards.clone().chain([subject]) {
            let test = self.expand(test)?;
            if self.holds(test) {
                return Err(Hindrance::Inspects(expr.span));
            }
        }
        let patterns: Vec<_> = cases.iter().flat_map(|case| case.pattern.descendants()).collect();
        self.count(patterns.len())?;
        let properties = self.program.properties;
        let reads_mutable = |pattern: &Pattern| match pattern {
            Pattern::Block(tag, _) => {
                !(properties.has_immutable_fields)(self.program.tags[tag.index()])
            }
            other => matches!(other, Pattern::Tuple(_)),
        };
        let certain = cases.iter().filter(|case| case.guard.is_none()).map(|case| case.pattern);
        let takes = |wanted| {
            certain.clone().any(|pattern| matches!(pattern, Pattern::Const(Constant::Bool(own), _) if *own == wanted))
        };
        let takes_all = properties.is_well_typed
            || certain
                .clone()
                .any(|pattern| matches!(pattern, Pattern::Any | Pattern::Variable(_)));

        let needs = facts
            .needs(subject, (!takes_all && takes(true) && takes(false)).then_some(Sort::Bool))?;
        if patterns.into_iter().any(reads_mutable) {
            return Err(Hindrance::Reads(expr.span));
        }
        if !(takes_all || takes(true) && takes(false)) {
            return Err(Hindrance::MayGetStuck(expr.span));
        }
        facts.within(expr).need_nothing(&Vec::from_iter(guards), Some((Sort::Bool, expr.span)))?;
        self.branching(expr, needs, facts)
    }

    fn branching(
        &mut self,
        expr: &'a Expr<'a>,
        needs: Vec<Need>,
        facts: &Facts,
    ) -> Result<Rest<'a>, Hindrance> {
        let inside = facts.within(expr);
        let read = |branch| with_stack(|| self.read(branch, &inside));
        let branches = expr.branches().into_iter().map(read).collect::<Result<_, _>>()?;
        Ok(Rest { expr, needs, branches, used: Vec::new() })
    }

    fn result(&mut self, expr: &'a Expr<'a>, facts: &Facts) -> Result<Rest<'a>, Hindrance> {
        let expr = self.expand(expr)?;
        let mut rest = Rest { expr, needs: Vec::new(), branches: Vec::new(), used: Vec::new() };
        let mut pending = vec![expr];
        while let Some(part) = pending.pop() {
            match part.kind {
                _ if !self.holds(part) => rest.needs.extend(facts.needs(part, None)?),
                Kind::Variable(hole) if rest.used.contains(&hole) => {
                    return Err(Hindrance::UsedTwice(expr.span));
                }
                Kind::Variable(hole) => rest.used.push(hole),
                _ if Frames::of(part) == Some(self.frames) => {
                    pending.extend(part.children().into_iter().rev())
                }
                _ => return Err(Hindrance::Inspects(part.span)),
            }
        }
        Ok(rest)
    }

    /// Writes the named frames out, and notes where the holes are.
    fn expand(&mut self, expr: &'a Expr<'a>) -> Result<&'a Expr<'a>, Hindrance> {
        self.count(1)?;
        if let Kind::Variable(variable) = expr.kind {
            if self.holes.contains(&variable) {
                self.holders.insert(expr);
            }
            let (frames, size) = self.named.get(&variable).copied().unwrap_or((expr, 0));
            self.count(size)?;
            return Ok(frames);
        }
        let expand = |child| with_stack(|| self.expand(child));
        let children: Vec<_> = expr.children().into_iter().map(expand).collect::<Result<_, _>>()?;
        if !children.iter().any(|child| self.holds(child)) {
            return Ok(expr);
        }
        let holder = self.program.with_children(expr, children);
        self.holders.insert(holder);
        Ok(holder)
    }

    fn holds(&self, expr: &Expr<'a>) -> bool {
        self.holders.contains(&std::ptr::from_ref(expr))
    }

    fn count(&mut self, nodes: usize) -> Result<(), Hindrance> {
        self.nodes += nodes;
        if self.nodes > MAX_NODES { Err(Hindrance::TooLarge) } else { Ok(()) }
    }
}
