//! What the program can reach. Only that is compiled, and only that can be refused.

use std::collections::VecDeque;

use crate::core::Variable;

use crate::ocaml::program::{FunctionKind, Need, Program, Provenance};
use crate::ocaml::refusal::Refusal;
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
    pub refusals: Vec<&'a Refusal<'a>>,
}

pub struct Reach<'r, 'a> {
    program: &'r Program<'a>,
    pub mentions: Vec<Mentions<'a>>,
    /// For each variable. Those of a functor that was only looked into have none.
    pub binders: Vec<Option<Owner>>,
    /// For each owner that is reached: the last place in the first file on the way there, if any.
    reached: Vec<Option<Option<Span>>>,
    /// For each owner, one of the refusals that it leads to.
    pub obstacles: Vec<Option<&'a Refusal<'a>>>,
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
        let mut reach = Reach {
            program,
            mentions: Vec::new(),
            binders,
            reached: vec![None; owners],
            obstacles: Vec::new(),
        };
        for function in &program.functions {
            reach.scan(function.parameters.iter().map(|parameter| parameter.1), function.body());
        }
        program
            .statements
            .iter()
            .for_each(|statement| reach.scan(std::iter::empty(), statement.term));
        reach.obstacles = reach.find_obstacles();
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

    pub fn is_in_first_file(&self, owner: Owner) -> bool {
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
        for (index, statement) in self.program.statements.iter().enumerate() {
            let owner = self.statement(index);
            if statement.need == Need::Always
                || statement.need == Need::IfPossible && self.obstacles[owner.0].is_none()
            {
                self.add(owner);
            }
        }
    }

    fn find_obstacles(&self) -> Vec<Option<&'a Refusal<'a>>> {
        let own = |owner: Owner| Some((owner, *self.mentions[owner.0].refusals.first()?));
        let mut pending: VecDeque<_> = self.all_owners().filter_map(own).collect();
        let mut users = vec![Vec::new(); self.mentions.len()];
        for user in self.all_owners().filter(|_| !pending.is_empty()) {
            self.needs(user).for_each(|(needed, _)| users[needed.0].push(user));
        }
        let mut obstacles = vec![None; users.len()];
        while let Some((owner, refusal)) = pending.pop_front() {
            obstacles[owner.0].get_or_insert(refusal);
            pending.extend(users[owner.0].drain(..).map(|user| (user, refusal)));
        }
        obstacles
    }

    /// The functions that `vm explain` reports on.
    pub fn explained(&self) -> Vec<FunctionRef> {
        let is_explained = |id: &FunctionRef| {
            let function = self.program.function(*id);
            let is_written =
                matches!(function.kind, FunctionKind::Named(_)) || function.kind.is_anonymous();
            is_written && self.is_in_first_file((*id).into())
                || function.marks.constant_stack.is_some()
        };
        self.program.function_refs().filter(is_explained).collect()
    }

    pub fn has(&self, owner: impl Into<Owner>) -> bool {
        self.reached[owner.into().0].is_some()
    }

    pub fn all_owners(&self) -> impl Iterator<Item = Owner> + use<> {
        (0..self.mentions.len()).map(Owner)
    }

    /// Those that are reached.
    pub fn owners(&self) -> impl Iterator<Item = Owner> {
        self.all_owners().filter(|owner| self.has(*owner))
    }

    /// For code of another file, the last place in the first file on the way there.
    pub fn reached_from(&self, owner: Owner) -> Option<Span> {
        self.reached[owner.0].flatten().filter(|_| !self.is_in_first_file(owner))
    }
}
