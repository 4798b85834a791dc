//! The values that the host can ask for once the top level has run.

use std::collections::HashSet;

use super::Elaborator;
use super::build::Steps;
use super::expression::Outcome;
use super::scope::{Entry, Module, Namespace, Scope, Value};
use crate::diagnostic::Diagnostic;
use crate::ocaml::program::{Need, Statement};
use crate::ocaml::syntax::parse_expression;
use crate::ocaml::term::Access;
use crate::options::Entries;
use crate::source::{Source, Span};

/// How deep in modules a bytecode file's entries may be.
const MAX_DEPTH: usize = 3;

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn export(
        &mut self,
        scope: &Scope<'a>,
        members: &Scope<'a>,
    ) -> Result<(), Diagnostic> {
        match self.entries {
            Entries::Unrun => {}
            Entries::All => self.export_all(members),
            Entries::Only(expressions) => {
                for text in expressions {
                    let file = self.register(
                        &Source::from_bytes("<argument>", text.as_str()),
                        "<argument>".as_ref(),
                    )?;
                    let (expr, mut steps) = (parse_expression(self.arena, &file)?, Steps::new());
                    let outcome = self.outcome(scope, &expr, &mut steps);
                    let name = self.arena.alloc_str(&text.replace(char::is_control, " "));
                    self.export_one(name, expr.span, steps, outcome, Need::Always);
                }
            }
        }
        Ok(())
    }

    fn export_all(&mut self, members: &Scope<'a>) {
        let (mut pending, mut seen) = (vec![(String::new(), members.clone(), 0)], HashSet::new());
        let span = Span { end: self.program.span.start, ..self.program.span };
        while let Some((prefix, members, depth)) = pending.pop() {
            for (namespace, name, entry) in members.entries() {
                match (namespace, entry) {
                    (_, Entry::Value(value, _)) => {
                        let name = self.arena.alloc_str(&format!("{prefix}{name}"));
                        self.export_one(
                            name,
                            span,
                            Steps::new(),
                            Outcome::Known(value, Access::Other),
                            Need::IfPossible,
                        );
                    }
                    (Namespace::Module, Entry::Module(module))
                        if depth < MAX_DEPTH && seen.insert(module) =>
                    {
                        if let Module::Structure(inner) = &self.modules[module.0] {
                            pending.push((format!("{prefix}{name}."), inner.clone(), depth + 1));
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    fn export_one(
        &mut self,
        name: &'a str,
        span: Span,
        steps: Steps<'a>,
        outcome: Outcome<'a>,
        need: Need,
    ) {
        // A command line has no labels, so its arguments go by position.
        let value = match outcome {
            Outcome::Known(Value::Function(function), _) | Outcome::Partial(function, _) => {
                self.positional_closure(span, function)
            }
            other => self.as_term(span, other),
        };
        let (value, mut binding) = (self.after(steps, value), Steps::new());
        let (variable, unit) = (self.assign(&mut binding, None, value), self.unit(span));
        let term = self.after(binding, unit);
        self.program.statements.push(Statement { term, need, provenance: self.context.provenance });
        self.program.exports.push((name, variable));
    }
}
