//! Tail modulo cons: the direct and destination-passing styles (paper, sections 2.2 and 3.3).
//!
//! ```text
//! source   y :: @map (f, xs)
//! direct   let dst = y :: ■ in @map_dps (dst, 2, f, xs); dst
//! dps      let dst1 = y :: ■ in dst.(idx) <- dst1; @map_dps (dst1, 2, f, xs)
//! ```

use super::choice::{Choice, Form};
use super::destination::Destination;
use super::plan::Plan;
use super::pointer::Lookup;
use super::prelude::Prelude;
use crate::core::*;
use crate::limits::with_stack;

/// A constructor with one field left open.
struct WithHole<'a> {
    /// The source's constructor, for its tag and position.
    source: &'a Expr<'a>,
    fields: Vec<&'a Expr<'a>>,
    hole: usize,
}

/// Where the value of the term at hand has to go.
struct Context<'a> {
    /// `None` in direct style, where it is returned.
    destination: Option<Destination<'a>>,
    /// Constructors around the term that are not built yet, outermost first. Building them
    /// together is constructor compression: `x :: x :: @dup xs` takes one store, not two.
    delayed: Vec<WithHole<'a>>,
}

struct Rewriter<'r, 'a> {
    program: &'r mut Program<'a>,
    plan: &'r Plan<'a>,
    compression: bool,
}

pub fn apply<'a>(program: &mut Program<'a>, plan: &Plan<'a>, compression: bool) -> Vec<Lookup> {
    let rewrite = |program: &mut Program<'a>, choice: &Choice<'a>, destination| {
        Rewriter { program, plan, compression }
            .rewrite(choice, Context { destination, delayed: vec![] })
    };
    plan.install(
        program,
        |program, member| rewrite(program, &member.choice, None),
        |program, member| {
            let (destination, parameters) =
                Destination::parameter(program, member.choice.expr.span);
            (parameters.to_vec(), rewrite(program, &member.choice, Some(destination)))
        },
    )
}

impl<'a> Rewriter<'_, 'a> {
    fn rewrite(&mut self, choice: &Choice<'a>, mut context: Context<'a>) -> &'a Expr<'a> {
        let expr = choice.expr;
        with_stack(|| {
            if self.needs_destination(choice)
                && let Some(innermost) = context.delayed.pop()
            {
                return self.build_delayed(innermost, context, choice);
            }
            match (choice.form, context.destination) {
                (Form::Frame { hole, operands }, None) if self.follows_ocamlc() => {
                    self.frame_in_direct_style(expr, hole, operands)
                }
                (Form::Undecided(operands), None) if self.follows_ocamlc() => {
                    let operands = operands.iter().map(|operand| self.direct(operand)).collect();
                    self.program.with_children(expr, operands)
                }
                (Form::Frame { hole, operands }, _) => self.delay(expr, hole, operands, context),
                (Form::Handled { body, handlers }, destination) => {
                    self.handled(expr, body, handlers, destination)
                }
                (Form::Sunk(inner), _) => self.rewrite(inner, context),
                (Form::Tail([only]), _) => {
                    let only = self.rewrite(only, context);
                    expr.with_branches(self.program.arena, &[only])
                }
                (Form::Tail(branches), destination) => {
                    let rewrite =
                        |branch| self.rewrite(branch, Context { destination, delayed: vec![] });
                    let branches: Vec<_> = branches.iter().map(rewrite).collect();
                    expr.with_branches(self.program.arena, &branches)
                }
                (Form::Call(call, target), Some(destination)) => {
                    let extra = [destination.block, destination.index];
                    let finish = |program: &Program<'a>, value| destination.store(program, value);
                    self.plan.call_variant(self.program, (call, expr.span), target, &extra, finish)
                }
                (Form::Leaf | Form::Undecided(_), Some(destination)) => {
                    destination.store(self.program, expr)
                }
                (Form::Leaf | Form::Undecided(_) | Form::Call(..), None) => expr,
            }
        })
    }

    /// Whether delayed constructors must be built before this term. A call needs a real block to
    /// write to, and carrying them into several branches would copy their code into each.
    fn needs_destination(&self, choice: &Choice) -> bool {
        match choice.form {
            Form::Frame { .. } | Form::Tail([_]) | Form::Sunk(_) => !self.compression,
            Form::Tail(_)
            | Form::Handled { .. }
            | Form::Call(..)
            | Form::Leaf
            | Form::Undecided(_) => true,
        }
    }

    /// Adds a constructor to the delayed ones. If other code will run before it is built, its
    /// fields are evaluated where they stood: `@g x :: (@print x; @f x)` still calls `g` first.
    fn delay(
        &mut self,
        source: &'a Expr<'a>,
        hole: usize,
        operands: &[Choice<'a>],
        mut context: Context<'a>,
    ) -> &'a Expr<'a> {
        let (mut prelude, inner) = (Prelude::default(), &operands[hole]);
        let mut fields = self.fields_around(hole, operands);
        if !self.needs_destination(inner) || self.follows_ocamlc() {
            for (_, field) in fields.iter_mut().enumerate().filter(|(index, _)| *index != hole) {
                *field = prelude.atom(self.program, "tmp", field);
            }
        }
        context.delayed.push(WithHole { source, fields, hole });
        let body = self.rewrite(inner, context);
        prelude.before(self.program, body)
    }

    fn direct(&mut self, choice: &Choice<'a>) -> &'a Expr<'a> {
        self.rewrite(choice, Context { destination: None, delayed: vec![] })
    }

    fn follows_ocamlc(&self) -> bool {
        self.program.properties.tmc_rules == TmcRules::Ocamlc
    }

    fn fields_around(&mut self, hole: usize, operands: &[Choice<'a>]) -> Vec<&'a Expr<'a>> {
        let field = |(index, operand): (usize, &Choice<'a>)| {
            if index != hole && self.follows_ocamlc() { self.direct(operand) } else { operand.expr }
        };
        operands.iter().enumerate().map(field).collect()
    }

    /// As `ocamlc` has it: nothing is delayed, and only the innermost constructor gets a hole.
    fn frame_in_direct_style(
        &mut self,
        source: &'a Expr<'a>,
        hole: usize,
        operands: &[Choice<'a>],
    ) -> &'a Expr<'a> {
        let inner = &operands[hole];
        let constructor = WithHole { source, fields: self.fields_around(hole, operands), hole };
        if inner.gains_from_destination(self.program) {
            self.build_delayed(constructor, Context { destination: None, delayed: vec![] }, inner)
        } else {
            let inner = self.direct(inner);
            constructor.fill(self.program, inner)
        }
    }

    /// The body fills the destination under the handlers. If it raises, a handler fills it again.
    fn handled(
        &mut self,
        source: &'a Expr<'a>,
        body: &Choice<'a>,
        handlers: &[Choice<'a>],
        destination: Option<Destination<'a>>,
    ) -> &'a Expr<'a> {
        let mut rewrite = |part| self.rewrite(part, Context { destination, delayed: vec![] });
        let mut branches: Vec<_> = handlers.iter().map(&mut rewrite).collect();
        let call = rewrite(body);
        branches.extend(source.branches().pop());
        let Kind::Match(_, cases) = source.with_branches(self.program.arena, &branches).kind else {
            unreachable!("`choose` found a match here")
        };
        self.program.expr(source.span, Kind::Match(call, cases))
    }

    /// Builds the delayed constructors, and goes on with the innermost as the destination.
    fn build_delayed(
        &mut self,
        innermost: WithHole<'a>,
        context: Context<'a>,
        rest: &Choice<'a>,
    ) -> &'a Expr<'a> {
        let (operand, hole) = (innermost.hole, self.program.hole(innermost.source.span));
        let mut prelude = Prelude::default();
        let block = prelude.bind(self.program, "dst", innermost.fill(self.program, hole));
        let whole = context
            .delayed
            .into_iter()
            .rfold(block, |inner, outer| outer.fill(self.program, inner));

        let destination = Some(Destination::field(self.program, block, operand));
        let inside = Context { destination, delayed: vec![] };
        let mut body = self.rewrite(rest, inside);
        match context.destination {
            Some(destination) => prelude.run(destination.store(self.program, whole)),
            None => {
                let result = prelude.atom(self.program, "result", whole);
                body = self.program.sequence(body, result);
            }
        }
        prelude.before(self.program, body)
    }
}

impl<'a> WithHole<'a> {
    fn fill(mut self, program: &Program<'a>, value: &'a Expr<'a>) -> &'a Expr<'a> {
        self.fields[self.hole] = value;
        program.with_children(self.source, self.fields)
    }
}
