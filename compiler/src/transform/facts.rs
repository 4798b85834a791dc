//! Which code may run before a call that it was written after. It must not act, read the heap or
//! get stuck, and whether it can get stuck depends on what is known of its variables:
//!
//! ```text
//! if n > 0 then let r = @f (n - 1) in 2 * n :: r      `n > 0` has shown that n is an integer
//! ```

use rpds::HashTrieSet;

use crate::core::*;
use crate::limits::with_stack;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Int,
    Bool,
}

/// Some code is sure to get stuck, at `span`, unless a variable is of this sort.
#[derive(Clone, Copy)]
pub struct Need {
    pub variable: Variable,
    pub sort: Sort,
    pub span: Span,
}

/// Why the code after a call has to wait for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hindrance {
    Acts(Span),
    Reads(Span),
    MayGetStuck(Span),
    /// This looks at the call's result.
    Inspects(Span),
    UsedTwice(Span),
    /// This is a result of another form than the call's, or without it.
    Discards(Span),
    /// The patterns do more than take one form of result apart and pass the others on.
    Cases,
    TooLarge,
}

/// What holds at some point of a function. A clone takes constant time.
#[derive(Clone)]
pub struct Facts {
    properties: Properties,
    known: HashTrieSet<(Variable, Sort)>,
}

/// The sort that an operator takes its operands in, if it minds.
fn operand_sort(kind: Kind) -> Option<Sort> {
    match kind {
        Kind::Binary(BinaryOp::Eq | BinaryOp::Ne, ..) => None,
        Kind::Binary(..) | Kind::Unary(UnaryOp::Neg, _) => Some(Sort::Int),
        Kind::Unary(UnaryOp::Not, _) => Some(Sort::Bool),
        _ => None,
    }
}

impl Facts {
    pub fn at_entry(program: &Program) -> Facts {
        Facts { properties: program.properties, known: HashTrieSet::new() }
    }

    /// What holds in the [branches](Expr::branches) of a `let`, an `if` or a `match`.
    pub fn within(&self, expr: &Expr) -> Facts {
        match expr.kind {
            Kind::Let(Pattern::Variable(variable), value, _) => {
                let mut facts = self.after(value, None);
                if let Some(sort) = self.sort_of(value) {
                    facts.known.insert_mut((*variable, sort));
                }
                facts
            }
            Kind::Let(_, value, _) | Kind::Match(value, _) => self.after(value, None),
            Kind::If(condition, ..) => self.after(condition, Some(Sort::Bool)),
            _ => self.clone(),
        }
    }

    /// What holds once an expression has given a value, of the sort `shown` if there is one.
    pub fn after(&self, expr: &Expr, shown: Option<Sort>) -> Facts {
        let mut facts = self.clone();
        let mut pending = vec![(expr, shown)];
        while let Some((expr, shown)) = pending.pop() {
            match (expr.kind, shown) {
                _ if self.properties.is_well_typed => {}
                (Kind::Variable(variable), Some(sort)) => facts.known.insert_mut((variable, sort)),
                (Kind::Let(..) | Kind::If(..) | Kind::Match(..), _) => {}
                (kind, _) => {
                    let sort = operand_sort(kind);
                    pending.extend(expr.children().into_iter().map(|child| (child, sort)));
                }
            }
        }
        facts
    }

    fn sort_of(&self, expr: &Expr) -> Option<Sort> {
        match expr.kind {
            Kind::Variable(variable) => {
                let has = |sort: &Sort| self.known.contains(&(variable, *sort));
                [Sort::Int, Sort::Bool].into_iter().find(has)
            }
            Kind::Const(Constant::Int(_), _)
            | Kind::Unary(UnaryOp::Neg | UnaryOp::FieldCount, _) => Some(Sort::Int),
            Kind::Const(Constant::Bool(_), _) | Kind::Unary(UnaryOp::Not | UnaryOp::IsInt, _) => {
                Some(Sort::Bool)
            }
            Kind::Binary(op, ..) if op.levels().0 == Level::Comparison => Some(Sort::Bool),
            Kind::Binary(..) => Some(Sort::Int),
            Kind::If(_, yes, no) => {
                let sort = with_stack(|| self.sort_of(yes))?;
                (with_stack(|| self.sort_of(no)) == Some(sort)).then_some(sort)
            }
            _ => None,
        }
    }

    /// Whether nobody can tell when this is evaluated.
    pub fn can_move(&self, expr: &Expr) -> bool {
        self.needs(expr, None).is_ok_and(|needs| needs.is_empty())
    }

    /// What it takes for an expression to be movable, and to give a value of the `wanted` sort.
    pub fn needs(&self, expr: &Expr, wanted: Option<Sort>) -> Result<Vec<Need>, Hindrance> {
        let mut needs = Vec::new();
        self.add_needs(expr, wanted.map(|sort| (sort, expr.span)), &mut needs)?;
        Ok(needs)
    }

    fn add_needs(
        &self,
        expr: &Expr,
        wanted: Option<(Sort, Span)>,
        needs: &mut Vec<Need>,
    ) -> Result<(), Hindrance> {
        let wanted = wanted.filter(|_| !self.properties.is_well_typed);
        match expr.kind {
            Kind::If(condition, ..) => {
                with_stack(|| {
                    self.add_needs(condition, Some((Sort::Bool, condition.span)), needs)
                })?;
                return self.within(expr).need_nothing(&expr.branches(), wanted);
            }
            Kind::Let(Pattern::Any | Pattern::Variable(_), value, body) => {
                with_stack(|| self.add_needs(value, None, needs))?;
                return self.within(expr).need_nothing(&[body], wanted);
            }
            _ => match expr.effect(self.properties) {
                Effect::None => {}
                Effect::MayGetStuck => return Err(Hindrance::MayGetStuck(expr.span)),
                Effect::Reads => return Err(Hindrance::Reads(expr.span)),
                Effect::Acts => return Err(Hindrance::Acts(expr.span)),
            },
        }
        let of_operands = operand_sort(expr.kind).map(|sort| (sort, expr.span));
        for operand in expr.children() {
            with_stack(|| self.add_needs(operand, of_operands, needs))?;
        }
        match (wanted, expr.kind) {
            (None, _) => {}
            (Some((sort, _)), _) if self.sort_of(expr) == Some(sort) => {}
            (Some((sort, span)), Kind::Variable(variable)) => {
                needs.push(Need { variable, sort, span })
            }
            (Some((_, span)), _) => return Err(Hindrance::MayGetStuck(span)),
        }
        Ok(())
    }

    /// For code that may not run at all, or whose variables cannot be tested from outside.
    pub fn need_nothing(
        &self,
        exprs: &[&Expr],
        wanted: Option<(Sort, Span)>,
    ) -> Result<(), Hindrance> {
        let mut needs = Vec::new();
        for expr in exprs {
            with_stack(|| self.add_needs(expr, wanted, &mut needs))?;
        }
        needs.first().map_or(Ok(()), |need| Err(Hindrance::MayGetStuck(need.span)))
    }
}
