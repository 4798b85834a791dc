//! A file's top level, phrase by phrase, with what the interactive one adds: directives, and the
//! showing of values.

use std::path::{Path, PathBuf};

use same_file::is_same_file;

use super::Elaborator;
use super::build::{Step, Steps};
use super::expression::Outcome;
use super::scope::{Scope, Value};
use crate::core::{Effect, UnaryOp};
use crate::diagnostic::Diagnostic;
use crate::limits::with_stack;
use crate::ocaml::program::{Need, Provenance, Statement};
use crate::ocaml::syntax::{Binding, Grammar, Item, ItemKind, Pattern, PatternKind};
use crate::ocaml::term::{Access, Pat};
use crate::source::{Source, Span};

/// What a phrase's value is bound to while it is shown. No program can spell it.
const NAMELESS: &str = "<value>";

impl<'a> Elaborator<'_, 'a> {
    /// `effects` is the need for the statements that do more than define.
    pub(super) fn top_level(
        &mut self,
        scope: &mut Scope<'a>,
        items: &[Item<'a>],
        effects: Need,
    ) -> Scope<'a> {
        let mut steps = Steps::new();
        let members = self.phrases(scope, items, &mut steps);
        for step in steps {
            let unit = self.unit(step.span);
            let term = self.after(vec![step], unit);
            let is_definition = term.effect < Effect::Acts && !matches!(step.pattern, Pat::Any);
            let need = if is_definition { Need::IfUsed } else { effects };
            self.program.statements.push(Statement {
                term,
                need,
                provenance: self.context.provenance,
            });
        }
        members
    }

    fn phrases(
        &mut self,
        scope: &mut Scope<'a>,
        items: &[Item<'a>],
        steps: &mut Steps<'a>,
    ) -> Scope<'a> {
        let mut members = Scope::default();
        for item in items {
            let defined = match item.kind {
                // It only brings in `#require`.
                ItemKind::Directive("use", Some("topfind")) => continue,
                ItemKind::Directive("use", Some(name))
                    if let Some(found) = self.search.find_used(name, self.file_of(item.span)) =>
                {
                    let items = self.used_items(name, found, item.span).unwrap_or_else(|error| {
                        self.errors.push(*error);
                        &[]
                    });
                    self.uses.push(item.span);
                    let defined = with_stack(|| self.phrases(scope, items, steps));
                    self.uses.pop();
                    defined
                }
                _ if self.shows_values && self.context.provenance == Provenance::FirstFile => {
                    self.shown(scope, *item, steps)
                }
                _ => self.structure(scope, &[*item], steps),
            };
            members.extend(&defined);
        }
        members
    }

    fn file_of(&self, span: Span) -> &Path {
        &self.sources.files()[self.sources.locate(span).file].path
    }

    fn used_items(
        &mut self,
        name: &str,
        (path, portable_path): (PathBuf, PathBuf),
        span: Span,
    ) -> Result<&'a [Item<'a>], Box<Diagnostic>> {
        let error = |message: String| Diagnostic::error("unknown-file", message).at(span);
        let mut users = self.uses.iter().copied().chain([span]).map(|user| self.file_of(user));
        if users.any(|user| is_same_file(user, &path).unwrap_or(false)) {
            return Err(error(format!("`{name}` uses itself")).into());
        }
        // Each use is read anew, so files that use each other twice can double the program each time.
        let source = Source::read(&path).map_err(|cause| error(cause.to_string()))?;
        if !self.has_room_for(source.bytes().len() + 1, span) {
            return Ok(&[]);
        }
        let file =
            source.register(self.arena, &portable_path, self.sources).map_err(Diagnostic::from)?;
        Ok(self.items_of(&file, Grammar::Implementation)?)
    }

    /// A phrase, and then the printing of what it has bound or come to.
    fn shown(
        &mut self,
        scope: &mut Scope<'a>,
        mut item: Item<'a>,
        steps: &mut Steps<'a>,
    ) -> Scope<'a> {
        if let ItemKind::Expr(value)
        | ItemKind::Let {
            bindings: &[Binding { pattern: Pattern { kind: PatternKind::Any, .. }, value }],
            ..
        } = item.kind
        {
            let pattern = Pattern { kind: PatternKind::Variable(NAMELESS), span: item.span };
            item.kind = ItemKind::Let {
                is_recursive: false,
                bindings: self.slice(&[Binding { pattern, value }]),
            };
        }
        let defined = self.structure(scope, &[item], steps);
        if let ItemKind::Let { bindings, .. } = item.kind {
            for name in bindings.iter().flat_map(|binding| binding.pattern.names()) {
                if let Some((value, _)) = self.value_in(&defined, name) {
                    self.show(item.span, name, value, steps);
                }
            }
        }
        defined
    }

    fn show(&mut self, span: Span, name: &str, value: Value<'a>, steps: &mut Steps<'a>) {
        let is_operator =
            !name.chars().all(|letter| letter.is_alphanumeric() || "_'".contains(letter))
                || ["mod", "land", "lor", "lxor", "lsl", "lsr", "asr", "or"].contains(&name);
        let mut text = match name {
            NAMELESS => "- = ".into(),
            _ if is_operator => format!("val ( {name} ) = "),
            _ => format!("val {name} = "),
        };
        // A function that is only shown is not reached, so nothing in it is refused.
        let is_function = matches!(value, Value::Function(_) | Value::Primitive(_));
        if is_function {
            text += "<fun>\n";
        }
        let text = self.string(span, text.as_bytes());
        steps.push(Step::effect(self.unary(span, UnaryOp::Write, text)));
        if !is_function {
            let value = self.as_term(span, Outcome::Known(value, Access::Other));
            steps.push(Step::effect(self.unary(span, UnaryOp::Print, value)));
        }
    }
}
