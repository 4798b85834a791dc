//! Inlining (paper, section 6): `@f e` becomes `let parameter = e in body`, with new variables.
//! The `let` evaluates the argument once, and the new variables cannot capture.

use std::collections::HashMap;

use crate::core::*;
use crate::limits::with_stack;

/// How many expansions may be nested in one another.
const MAX_NESTING: usize = 8;
/// A function may grow by `FREE_GROWTH + GROWTH_FACTOR * its size`, in nodes.
const FREE_GROWTH: usize = 1000;
const GROWTH_FACTOR: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Round {
    /// Inlines the functions that have no other attribute.
    BeforeTransformation,
    /// Inlines the direct variants of transformed functions, which then lead into their loops.
    AfterTransformation,
}

struct Inliner<'r, 'a> {
    program: &'r mut Program<'a>,
    round: Round,
    /// The functions to inline as they were before this round, with their sizes.
    templates: &'r HashMap<FunctionId, (Function<'a>, usize)>,
    /// The function at hand and those being expanded in it, none of which is expanded again.
    active: Vec<FunctionId>,
    budget: usize,
    /// From the variables of the body being copied to their copies.
    renaming: HashMap<Variable, Variable>,
}

pub fn expand(program: &mut Program, round: Round) {
    let template = |id| {
        let function = *program.function(id);
        let Attributes { inline, tail_mod_cons, tail_mod_arith } = function.attributes;
        let transformed = tail_mod_cons.or(tail_mod_arith).is_some();
        let wanted = inline && transformed == (round == Round::AfterTransformation);
        wanted.then(|| (id, (function, size(&function))))
    };
    let templates: HashMap<_, _> = program.function_ids().filter_map(template).collect();
    if templates.is_empty() {
        return;
    }
    for id in program.function_ids() {
        let function = *program.function(id);
        let mut active = vec![id];
        if let Origin::VariantOf(original) = function.origin {
            active[0] = original;
        }
        let budget = FREE_GROWTH + GROWTH_FACTOR * size(&function);
        let mut inliner = Inliner {
            program,
            round,
            templates: &templates,
            active,
            budget,
            renaming: HashMap::new(),
        };
        program.functions[id.index()].body = inliner.copy(function.body);
    }
}

fn size(function: &Function) -> usize {
    let patterns = function.body.descendants().flat_map(|expr| expr.kind.patterns());
    let pattern_nodes = patterns.chain([function.parameter]).flat_map(Pattern::descendants);
    function.body.descendants().count() + pattern_nodes.count()
}

impl<'a> Inliner<'_, 'a> {
    fn copy(&mut self, expr: &'a Expr<'a>) -> &'a Expr<'a> {
        let arena = self.program.arena;
        let in_template = self.active.len() > 1;
        let kind = if in_template { self.with_new_names(expr.kind) } else { expr.kind };
        let mut kind = kind.map_children(arena, |child| with_stack(|| self.copy(child)));
        if let Kind::Call(call) = kind {
            kind = self.expansion(call).unwrap_or(kind);
        }
        self.program.expr(expr.span, kind)
    }

    fn expansion(&mut self, call: Call<'a>) -> Option<Kind<'a>> {
        // An attribute speaks of this very call, so the call has to stay.
        let callee = call.known_callee().filter(|_| call.request.is_none())?;
        let (template, size) = self.templates.get(&callee)?;
        if self.active.len() > MAX_NESTING || self.active.contains(&callee) {
            return None;
        }
        self.budget = self.budget.checked_sub(*size)?;

        let outer = std::mem::take(&mut self.renaming);
        self.active.push(callee);
        let parameter = self.program.arena.alloc(self.rename_pattern(template.parameter));
        let body = self.copy(template.body);
        self.active.pop();
        self.renaming = outer;
        Some(Kind::Let(parameter, call.argument, body))
    }

    /// Renews what this node itself names, and leaves its children.
    fn with_new_names(&mut self, kind: Kind<'a>) -> Kind<'a> {
        let arena = self.program.arena;
        match kind {
            Kind::Variable(variable) => Kind::Variable(self.rename(variable)),
            Kind::Let(pattern, value, body) => {
                Kind::Let(arena.alloc(self.rename_pattern(pattern)), value, body)
            }
            Kind::Match(subject, cases) => {
                let rename = |case: &Case<'a>| Case {
                    pattern: arena.alloc(self.rename_pattern(case.pattern)),
                    ..*case
                };
                Kind::Match(subject, arena.alloc_slice_fill_iter(cases.iter().map(rename)))
            }
            Kind::Call(call) => {
                // Before the transformations, each copy of a call has a fate of its own.
                let id = match self.round {
                    Round::BeforeTransformation => self.program.fresh_call_id(),
                    Round::AfterTransformation => call.id,
                };
                Kind::Call(Call { id, inlined: true, ..call })
            }
            Kind::Const(..)
            | Kind::If(..)
            | Kind::Block(..)
            | Kind::Load { .. }
            | Kind::Store { .. }
            | Kind::Unary(..)
            | Kind::Binary(..) => kind,
        }
    }

    fn rename(&mut self, variable: Variable) -> Variable {
        let copy = || self.program.add_variable(self.program.variables[variable.index()]);
        *self.renaming.entry(variable).or_insert_with(copy)
    }

    fn rename_pattern(&mut self, pattern: &Pattern<'a>) -> Pattern<'a> {
        let arena = self.program.arena;
        let all = |this: &mut Self, parts: &[Pattern<'a>]| {
            &*arena.alloc_slice_fill_iter(parts.iter().map(|part| this.rename_pattern(part)))
        };
        with_stack(|| match *pattern {
            Pattern::Any | Pattern::Const(..) => *pattern,
            Pattern::Variable(variable) => Pattern::Variable(self.rename(variable)),
            Pattern::Block(tag, fields) => Pattern::Block(tag, all(self, fields)),
            Pattern::Tuple(fields) => Pattern::Tuple(all(self, fields)),
            Pattern::Or(sides, variables) => {
                let sides = all(self, sides);
                Pattern::Or(
                    sides,
                    arena.alloc_slice_fill_iter(variables.iter().map(|own| self.rename(*own))),
                )
            }
            Pattern::Alias(inner, variable) => {
                Pattern::Alias(arena.alloc(self.rename_pattern(inner)), self.rename(variable))
            }
        })
    }
}
