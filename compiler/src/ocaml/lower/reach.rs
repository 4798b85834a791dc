//! What the program can reach. Only that is compiled, and only that can be refused.

use std::collections::VecDeque;

use crate::core::Variable;
use crate::diagnostic::{Diagnostic, MAX_REPORTED};
use crate::ocaml::program::{FunctionKind, Need, Program, Provenance};
use crate::ocaml::refusal::{Reason, Refusal};
use crate::ocaml::term::*;
use crate::source::Span;

/// A function, or a statement of the top level. The functions are numbered first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Owner(pub usize);

/// What the code of one owner mentions.
#[derive(Default)]
pub struct Mentions<'a> {
    pub calls: Vec<(FunctionRef, Span)>,
    pub closures: Vec<(FunctionRef, Span)>,
    pub variables: Vec<(Variable, Span)>,
    refusals: Vec<&'a Refusal<'a>>,
}

pub struct Reach<'r, 'a> {
    program: &'r Program<'a>,
    pub mentions: Vec<Mentions<'a>>,
    /// For each variable. Those of a functor that was only looked into have none.
    pub binders: Vec<Option<Owner>>,
    /// For each owner that is reached: the last place in the first file on the way there, if any.
    reached: Vec<Option<Option<Span>>>,
}

impl From<FunctionRef> for Owner {
    fn from(function: FunctionRef) -> Self {
        Owner(function.index())
    }
}

impl<'r, 'a> Reach<'r, 'a> {
    pub fn new(program: &'r Program<'a>) -> Self {
        let owners = program.functions.len() + program.statements.len();
        let binders = vec![None; program.variables.len()];
        let mut reach =
            Reach { program, mentions: Vec::new(), binders, reached: vec![None; owners] };
        for function in &program.functions {
            reach.scan(function.parameters.iter().map(|parameter| parameter.1), function.body());
        }
        program
            .statements
            .iter()
            .for_each(|statement| reach.scan(std::iter::empty(), statement.term));
        reach
    }

    fn scan(&mut self, parameters: impl Iterator<Item = Variable>, body: &'a Term<'a>) {
        let (owner, mut found) = (Some(Owner(self.mentions.len())), Mentions::default());
        parameters.for_each(|variable| self.binders[variable.index()] = owner);
        let mut pending = vec![body];
        while let Some(term) = pending.pop() {
            let mut patterns = Vec::new();
            match term.kind {
                TermKind::Variable(variable) => found.variables.push((variable, term.span)),
                TermKind::Function(function) | TermKind::Partial(function, _) => {
                    found.closures.push((function, term.span))
                }
                TermKind::Call(Call {
                    callee: Callee::Known(function) | Callee::Caught(function),
                    ..
                }) => {
                    found.calls.push((*function, term.span));
                }
                TermKind::Refused(refusal, _) => found.refusals.push(refusal),
                TermKind::Let(pattern, ..) => patterns.push(pattern),
                TermKind::Match(_, arms) => patterns.extend(arms.iter().map(|arm| arm.pattern)),
                _ => {}
            }
            for pattern in patterns.into_iter().flat_map(Pat::descendants) {
                if let Pat::Refused(refusal, _) = pattern {
                    found.refusals.push(refusal);
                }
                pattern
                    .variable()
                    .into_iter()
                    .for_each(|variable| self.binders[variable.index()] = owner);
            }
            term.kind.for_each_child(|child| pending.push(child));
        }
        self.mentions.push(found);
    }

    pub fn statement(&self, index: usize) -> Owner {
        Owner(self.program.functions.len() + index)
    }

    /// The statement that binds a variable, if one does.
    pub fn top_level_binder(&self, variable: Variable) -> Option<Owner> {
        self.binders[variable.index()].filter(|binder| binder.0 >= self.program.functions.len())
    }

    fn needs(&self, owner: Owner) -> impl Iterator<Item = (Owner, Span)> {
        let Mentions { calls, closures, variables, .. } = &self.mentions[owner.0];
        let functions =
            calls.iter().chain(closures).map(|(function, span)| (Owner::from(*function), *span));
        let statements = variables
            .iter()
            .filter_map(|(variable, span)| Some((self.top_level_binder(*variable)?, *span)));
        functions.chain(statements)
    }

    fn is_in_first_file(&self, owner: Owner) -> bool {
        let provenance = match owner.0.checked_sub(self.program.functions.len()) {
            Some(statement) => self.program.statements[statement].provenance,
            None => self.program.functions[owner.0].provenance,
        };
        provenance == Provenance::FirstFile
    }

    pub fn add(&mut self, root: Owner) {
        let mut queue = VecDeque::from([(root, None)]);
        while let Some((owner, from)) = queue.pop_front() {
            if self.reached[owner.0].is_none() {
                self.reached[owner.0] = Some(from);
                let is_own = self.is_in_first_file(owner);
                queue.extend(
                    self.needs(owner)
                        .map(|(next, span)| (next, if is_own { Some(span) } else { from })),
                );
            }
        }
    }

    /// The statements that have to run, and those that are wanted and can.
    pub fn add_statements(&mut self) {
        let refused = self.leading_to_refusals();
        for (index, statement) in self.program.statements.iter().enumerate() {
            let owner = self.statement(index);
            if statement.need == Need::Always
                || statement.need == Need::IfPossible && !refused[owner.0]
            {
                self.add(owner);
            }
        }
    }

    fn leading_to_refusals(&self) -> Vec<bool> {
        let owners = || (0..self.mentions.len()).map(Owner);
        let mut pending: Vec<_> =
            owners().filter(|owner| !self.mentions[owner.0].refusals.is_empty()).collect();
        let mut users = vec![Vec::new(); self.mentions.len()];
        for user in owners().filter(|_| !pending.is_empty()) {
            self.needs(user).for_each(|(needed, _)| users[needed.0].push(user));
        }
        let mut refused = vec![false; users.len()];
        while let Some(owner) = pending.pop() {
            refused[owner.0] = true;
            pending.append(&mut users[owner.0]);
        }
        refused
    }

    /// The functions that `vm explain` reports on.
    pub fn explained(&self) -> Vec<FunctionRef> {
        let is_explained = |id: &FunctionRef| {
            let function = self.program.function(*id);
            let is_named = matches!(function.kind, FunctionKind::Named(_));
            is_named
                && (self.is_in_first_file((*id).into()) || function.marks.constant_stack.is_some())
        };
        self.program.function_refs().filter(is_explained).collect()
    }

    pub fn has(&self, owner: impl Into<Owner>) -> bool {
        self.reached[owner.into().0].is_some()
    }

    pub fn owners(&self) -> impl Iterator<Item = Owner> {
        (0..self.reached.len()).map(Owner).filter(|owner| self.has(*owner))
    }

    pub fn errors(&self) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for owner in self.owners() {
            let from = self.reached[owner.0].flatten().filter(|_| !self.is_in_first_file(owner));
            for refusal in &self.mentions[owner.0].refusals {
                let error = refusal.error();
                errors.push(
                    from.into_iter()
                        .fold(error, |error, from| error.label(from, "reached from here")),
                );
            }
        }
        errors
    }

    /// OCaml would refuse an unbound name wherever it stood, so it is pointed out even where nothing
    /// reaches it. One with a module is left alone, since the module may be ours and incomplete.
    pub fn advice(&self, of_reached_too: bool) -> Vec<Diagnostic> {
        let owners = (0..self.mentions.len()).map(Owner);
        let owners = owners
            .filter(|owner| self.is_in_first_file(*owner) && (of_reached_too || !self.has(*owner)));
        let is_mistake = |refusal: &&&Refusal| matches!(refusal.reason, Reason::Unbound { what: "value", name, .. } if !name.contains('.'));
        let mistakes = owners.flat_map(|owner| &self.mentions[owner.0].refusals).filter(is_mistake);
        mistakes.take(MAX_REPORTED).map(|refusal| refusal.error().into_advice()).collect()
    }
}
