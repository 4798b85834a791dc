//! The values that the host can ask for once the top level has run.

use std::collections::{HashMap, HashSet, VecDeque};

use super::Elaborator;
use super::build::Steps;
use super::expression::Outcome;
use super::scope::{Entry, Module, ModuleRef, Namespace, Scope, Value};
use crate::core::Variable;
use crate::coverage::Gap;
use crate::diagnostic::Diagnostic;
use crate::ocaml::program::{Export, Need, Provenance, Statement};
use crate::ocaml::syntax::parse_expression;
use crate::ocaml::term::{Access, FunctionRef};
use crate::options::Entries;
use crate::source::{Source, Span};

/// Aliases of modules can give a value exponentially many names. A program exports this many
/// under a module's second name.
const MAX_REPEATED: usize = 100_000;
/// Of the modules in a name.
const MAX_PREFIX_BYTES: usize = 1_000;

/// What a value is known by, so that its names can share a variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity {
    Variable(Variable),
    Function(FunctionRef),
}

/// A walk over the modules of the first file, the outermost first.
#[derive(Default)]
struct Walk<'a> {
    pending: VecDeque<(String, Scope<'a>)>,
    seen: HashSet<ModuleRef>,
    repeated: usize,
    holders: HashMap<Identity, Variable>,
}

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
                    let variable = self.holder(expr.span, steps, outcome, Need::Always);
                    self.program.exports.push(Export { name, variable, function: None });
                }
            }
        }
        Ok(())
    }

    fn export_all(&mut self, members: &Scope<'a>) {
        let mut walk = Walk::default();
        walk.pending.push_back((String::new(), members.clone()));
        while let Some((prefix, members)) = walk.pending.pop_front() {
            for (namespace, name, entry) in members.entries() {
                let path = format!("{prefix}{name}");
                match (namespace, entry) {
                    (_, Entry::Value(value, _)) => self.export_value(&mut walk, &path, value),
                    (Namespace::Value, Entry::Postponed(index, _))
                        if self.postponed[index].is_applied() =>
                    {
                        if let Some((value, _)) = self.value_in(&members, name) {
                            self.export_value(&mut walk, &path, value);
                        }
                    }
                    (Namespace::Value, Entry::Postponed(index, _)) => {
                        let original = format!("{}{name}", self.postponed[index].prefix());
                        self.program.library_names.push((path, original));
                    }
                    (_, Entry::Exception(exception, _)) => {
                        self.program.exception_names.push((path, exception))
                    }
                    (Namespace::Module, Entry::Module(module)) => {
                        self.export_module(&mut walk, path, module)
                    }
                    _ => {}
                }
            }
        }
    }

    fn export_value(&mut self, walk: &mut Walk<'a>, path: &str, value: Value<'a>) {
        let (identity, function) = match value {
            Value::Variable(variable) => (Some(Identity::Variable(variable)), None),
            Value::Function(function) => (Some(Identity::Function(function)), Some(function)),
            Value::Primitive(_) | Value::Refused(_) => (None, None),
        };
        let variable = identity
            .and_then(|identity| walk.holders.get(&identity).copied())
            .unwrap_or_else(|| {
                let span = Span { end: self.program.span.start, ..self.program.span };
                self.holder(
                    span,
                    Steps::new(),
                    Outcome::Known(value, Access::Other),
                    Need::IfPossible,
                )
            });
        walk.holders.extend(identity.map(|identity| (identity, variable)));
        self.program.exports.push(Export { name: self.arena.alloc_str(path), variable, function });
    }

    fn export_module(&mut self, walk: &mut Walk<'a>, path: String, module: ModuleRef) {
        let why = match &self.modules[module.0] {
            Module::Structure(members) => {
                let is_repeat = !walk.seen.insert(module);
                walk.repeated += if is_repeat { 1 + members.len() } else { 0 };
                if path.len() > MAX_PREFIX_BYTES {
                    "it is nested too deeply".into()
                } else if is_repeat && walk.repeated > MAX_REPEATED {
                    "the program's modules have too many names".into()
                } else {
                    return walk.pending.push_back((path + ".", members.clone()));
                }
            }
            Module::Functor(_) | Module::FunctorType(_) => {
                "a functor is compiled only where it is applied".into()
            }
            Module::Opaque(reason) => reason.to_string(),
        };
        self.program.gaps.push(Gap { what: format!("`{path}`"), why, span: None });
    }

    /// Notes a part of the first file that a verdict does not cover.
    pub(super) fn leave_out(&mut self, span: Span, what: String, why: String) {
        if self.context.provenance == Provenance::FirstFile {
            self.program.gaps.push(Gap { what, why, span: Some(span) });
        }
    }

    /// A variable of the top level that holds the value.
    fn holder(
        &mut self,
        span: Span,
        steps: Steps<'a>,
        outcome: Outcome<'a>,
        need: Need,
    ) -> Variable {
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
        variable
    }
}
