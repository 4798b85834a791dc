//! Inlining (paper, section 6): `@f e` becomes `let parameter = e in body`, with new variables.
//! The `let` evaluates the argument once, and the new variables cannot capture.

use std::collections::{HashMap, HashSet};

use crate::core::*;
use crate::diagnostic::Diagnostic;
use crate::limits::with_stack;
use crate::source::Span;

/// How many expansions may be nested in one another.
const MAX_NESTING: usize = 8;
/// A function may grow by `FREE_GROWTH + GROWTH_FACTOR * its size`, in nodes.
const FREE_GROWTH: usize = 1000;
const GROWTH_FACTOR: usize = 8;
/// The program may grow by `FREE_PROGRAM_GROWTH + GROWTH_FACTOR * its size`, over both rounds.
const FREE_PROGRAM_GROWTH: usize = 250_000;

/// How much the whole program may still grow.
pub struct Budget {
    nodes: usize,
    /// The calls that stayed calls for lack of it.
    pub refused: HashSet<CallId>,
    /// At the first of those.
    pub advice: Option<Diagnostic>,
    /// Where the calls were that it paid for.
    pub expanded: HashSet<Span>,
}

impl Budget {
    pub fn of(program: &Program) -> Budget {
        let inlines = program.functions.iter().any(|function| function.attributes.inline);
        let size: usize = if inlines { program.functions.iter().map(size).sum() } else { 0 };
        let nodes = FREE_PROGRAM_GROWTH + GROWTH_FACTOR * size;
        Budget { nodes, refused: HashSet::new(), advice: None, expanded: HashSet::new() }
    }

    fn refuse(&mut self, call: Call) {
        self.refused.insert(call.id);
        self.advice.get_or_insert_with(|| {
            let message = "inlining has made the program as large as it may get";
            Diagnostic::advice("inlining-budget", message)
                .label(call.callee.span, "this call, and others after it, stay calls")
                .help("remove `[@inline]` from large functions that have many callers")
        });
    }
}

/// A function to inline, as it was before this round.
struct Template<'a> {
    function: Function<'a>,
    size: usize,
    /// Whether it calls a marked function, or one to inline that might.
    may_hold_candidates: bool,
}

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
    templates: &'r HashMap<FunctionId, Template<'a>>,
    /// The function at hand and those being expanded in it, none of which is expanded again.
    active: Vec<FunctionId>,
    /// How much the function at hand may still grow.
    growth: usize,
    budget: &'r mut Budget,
    /// From the variables of the body being copied to their copies.
    renaming: HashMap<Variable, Variable>,
    /// The copied parameters whose argument is a function's name.
    pointers: HashMap<Variable, FunctionId>,
}

pub fn expand(program: &mut Program, round: Round, budget: &mut Budget) {
    let template = |id| {
        let function = *program.function(id);
        let is_due = function.attributes.transform() == (round == Round::AfterTransformation);
        (function.attributes.inline && is_due).then(|| (id, Template::new(program, function)))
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
        let growth = FREE_GROWTH + GROWTH_FACTOR * size(&function);
        let mut inliner = Inliner {
            program,
            round,
            templates: &templates,
            active,
            growth,
            budget,
            renaming: HashMap::new(),
            pointers: HashMap::new(),
        };
        program.functions[id.index()].body = inliner.copy(function.body);
    }
}

impl<'a> Template<'a> {
    fn new(program: &Program<'a>, function: Function<'a>) -> Self {
        let callees = function.body.descendants().filter_map(|expr| match expr.kind {
            Kind::Call(call) => call.known_callee(),
            _ => None,
        });
        let mut attributes = callees.map(|callee| program.function(callee).attributes);
        let may_hold_candidates = attributes.any(|own| own.inline || own.transform());
        Template { function, size: size(&function), may_hold_candidates }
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
            let expansion = self.expansion(call);
            self.budget.expanded.extend(expansion.map(|_| expr.span));
            kind = expansion.unwrap_or(Kind::Call(self.by_name(call)));
        }
        self.program.expr(expr.span, kind)
    }

    fn pointer_in(&self, expr: &Expr) -> Option<FunctionId> {
        match expr.kind {
            Kind::Const(Constant::Function(function), _) => Some(function),
            Kind::Variable(variable) => self.pointers.get(&variable).copied(),
            _ => None,
        }
    }

    fn note_pointers(&mut self, parameter: &Pattern, argument: &Expr) {
        match (*parameter, argument.kind) {
            (Pattern::Variable(name), _) => {
                self.pointers.extend(self.pointer_in(argument).map(|function| (name, function)))
            }
            (Pattern::Tuple(parts), Kind::Block(_, fields)) if parts.len() == fields.len() => {
                for (part, field) in parts.iter().zip(fields) {
                    with_stack(|| self.note_pointers(part, field));
                }
            }
            _ => {}
        }
    }

    /// The call, by name if its pointer has become known.
    fn by_name(&self, call: Call<'a>) -> Call<'a> {
        let function = match (call.known_callee(), self.pointer_in(call.callee)) {
            (None, Some(function)) if !call.catches => function,
            _ => return call,
        };
        // A call by name takes a tuple apart in the caller's frame, which would grow for nothing.
        let callee = self.program.function(function);
        if call.arguments_for(callee.parameters().len()).is_none() && !callee.attributes.transform()
        {
            return call;
        }
        let callee = self.program.constant(call.callee.span, Constant::Function(function));
        Call { callee, was_indirect: true, ..call }
    }

    fn expansion(&mut self, call: Call<'a>) -> Option<Kind<'a>> {
        // An attribute speaks of this very call, so the call has to stay.
        let stays = call.request.is_some() || call.catches || call.was_indirect;
        let callee = call.known_callee().filter(|_| !stays)?;
        let template = self.templates.get(&callee)?;
        if self.active.len() > MAX_NESTING || self.active.contains(&callee) {
            return None;
        }
        let growth = self.growth.checked_sub(template.size)?;
        // A loop's constant stack must not depend on how large the rest of the program is.
        let serves_a_transformation = self.round == Round::BeforeTransformation
            && template.may_hold_candidates
            && self.program.function(self.active[0]).attributes.transform();
        if template.size > self.budget.nodes && !serves_a_transformation {
            self.budget.refuse(call);
            return None;
        }
        self.growth = growth;
        self.budget.nodes = self.budget.nodes.saturating_sub(template.size);

        let outer = std::mem::take(&mut self.renaming);
        self.active.push(callee);
        let parameter = self.program.arena.alloc(self.rename_pattern(template.function.parameter));
        self.note_pointers(parameter, call.argument);
        let body = self.copy(template.function.body);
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
