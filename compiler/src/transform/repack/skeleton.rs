//! The blocks of a result that are taken apart, and built again.

use crate::core::*;
use crate::source::Span;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Skeleton {
    Field,
    /// With no tag, it takes any.
    Block(Option<Tag>, Vec<Skeleton>),
}

impl Skeleton {
    /// Adds the variable, if any, of each field to `fields`.
    pub fn of(pattern: &Pattern, fields: &mut Vec<Option<Variable>>) -> Option<Skeleton> {
        let (tag, parts) = match *pattern {
            Pattern::Any => {
                fields.push(None);
                return Some(Skeleton::Field);
            }
            Pattern::Variable(name) => {
                fields.push(Some(name));
                return Some(Skeleton::Field);
            }
            Pattern::Block(tag, parts) => (Some(tag), parts),
            Pattern::Tuple(parts) => (None, parts),
            Pattern::Const(..) | Pattern::Or(..) | Pattern::Alias(..) => return None,
        };
        let parts = parts.iter().map(|part| Skeleton::of(part, fields)).collect::<Option<_>>()?;
        Some(Skeleton::Block(tag, parts))
    }

    pub fn has_head(&self, (tag, size): (Tag, usize)) -> bool {
        match self {
            Skeleton::Field => true,
            Skeleton::Block(own, parts) => own.is_none_or(|own| own == tag) && parts.len() == size,
        }
    }

    pub fn field_count(&self) -> usize {
        match self {
            Skeleton::Field => 1,
            Skeleton::Block(_, parts) => parts.iter().map(Skeleton::field_count).sum(),
        }
    }

    /// The fields of an expression that is written with this skeleton, from left to right.
    pub fn fields_of<'a>(&self, expr: &'a Expr<'a>) -> Option<Vec<&'a Expr<'a>>> {
        match (self, expr.kind) {
            (Skeleton::Field, _) => Some(vec![expr]),
            (Skeleton::Block(_, parts), Kind::Block(tag, fields))
                if self.has_head((tag, fields.len())) =>
            {
                let inner = parts.iter().zip(fields).map(|(part, field)| part.fields_of(field));
                Some(inner.collect::<Option<Vec<_>>>()?.concat())
            }
            (Skeleton::Block(..), _) => None,
        }
    }

    /// A pattern for it, whose new variables are added to `fields`.
    pub fn pattern<'a>(
        &self,
        program: &mut Program<'a>,
        span: Span,
        fields: &mut Vec<&'a Expr<'a>>,
    ) -> Pattern<'a> {
        let Skeleton::Block(tag, parts) = self else {
            let (pattern, field) = program.fresh(span, "field");
            fields.push(field);
            return pattern;
        };
        let parts: Vec<_> = parts.iter().map(|part| part.pattern(program, span, fields)).collect();
        let parts = program.arena.alloc_slice_copy(&parts);
        tag.map_or(Pattern::Tuple(parts), |tag| Pattern::Block(tag, parts))
    }

    /// A value for it, with these fields.
    pub fn filled<'a>(
        &self,
        program: &Program<'a>,
        span: Span,
        fields: &mut impl Iterator<Item = &'a Expr<'a>>,
    ) -> &'a Expr<'a> {
        let Skeleton::Block(tag, parts) = self else {
            return fields.next().unwrap_or(program.hole(span));
        };
        let parts: Vec<_> = parts.iter().map(|part| part.filled(program, span, fields)).collect();
        program.block(span, tag.unwrap_or(Tag::PAIR), &parts)
    }
}
