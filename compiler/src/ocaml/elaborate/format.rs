//! `printf` and its kin. An everyday literal format becomes a function of the values that it takes,
//! which is faster than interpreting it, and lets `vm explain` see what it calls.

use std::collections::VecDeque;

use super::Elaborator;
use super::build::{Step, Steps};
use super::expression::Outcome;
use super::scope::{Scope, Value};
use crate::ocaml::directive::{self, Conversion, Decoration, Directive, Size};
use crate::ocaml::primitive::{Printer, Target};
use crate::ocaml::syntax::{Argument, Constant, ExprKind, Label, Path};
use crate::ocaml::term::*;
use crate::source::Span;

/// The module of the library that makes text of values, for every printer.
const CONVERSIONS: &str = "Formats";

type Values<'a> = std::vec::IntoIter<&'a Term<'a>>;

impl<'a> Elaborator<'_, 'a> {
    /// Takes the format out of the arguments, and gives what the others are to be applied to.
    pub(super) fn formatting(
        &mut self,
        span: Span,
        printer: Printer,
        arguments: &mut VecDeque<Argument<'a>>,
    ) -> Outcome<'a> {
        let position = usize::from(printer.target == Target::Given);
        let directives = match arguments.get(position).map(|own| own.value.kind) {
            Some(ExprKind::Constant(Constant::String(format))) => {
                directive::parse(format, printer.is_pretty)
            }
            _ => None,
        };
        let Some(directives) = directives else {
            return Outcome::Known(self.interpreter_of(span, printer), Access::Other);
        };
        arguments.remove(position);
        let labels = vec![
            Label::None;
            position + directives.iter().map(Directive::arguments).sum::<usize>()
        ];
        if labels.is_empty() {
            return Outcome::Term(self.printed(span, printer, &directives, Vec::new().into_iter()));
        }
        let function = self.generated(span, &labels, |this, values| {
            this.printed(span, printer, &directives, values.into_iter())
        });
        Outcome::Known(Value::Function(function), Access::Other)
    }

    /// The function that takes any format, as a string.
    pub(super) fn interpreter_of(&mut self, span: Span, printer: Printer) -> Value<'a> {
        self.library_value(span, printer.module(), printer.name)
    }

    /// Takes out the calls of unknown functions that this program can never make, since each bound would
    /// depend on them.
    pub(super) fn drop_idle_callbacks(&mut self) {
        let span = Span::default();
        // A formatter calls the user's functions only through the first, and gets them only through the second.
        if self.is_looked_up("Pretty", "call_back")
            && !self.is_looked_up("Pretty", "callback")
            && let Value::Function(call_back) = self.library_value(span, "Pretty", "call_back")
        {
            self.define(call_back, |this, _| this.unit(span));
        }
        if self.is_looked_up("Pretty", "flushed_at_exit") && !self.is_looked_up("Stdlib", "at_exit")
        {
            let run_hooks = self.runtime_function("run_hooks");
            self.define(run_hooks, |this, _| {
                let unit = this.unit(span);
                this.library_call(span, "Pretty", "flush_standard_formatters", &[unit])
            });
        }
    }

    fn library_value(&mut self, span: Span, module: &'static str, name: &'static str) -> Value<'a> {
        let module = self.library_module(module);
        let members: Scope = self.members(module).unwrap_or_default();
        self.find_value(&members, Path::bare(name, span)).0
    }

    fn library_call(
        &mut self,
        span: Span,
        module: &'static str,
        name: &'static str,
        arguments: &[&'a Term<'a>],
    ) -> &'a Term<'a> {
        // It is missing only if the source was too large to take in its file, which is an error already.
        let Value::Function(function) = self.library_value(span, module, name) else {
            return self.unit(span);
        };
        self.call(span, Callee::Known(function), arguments)
    }

    fn printed(
        &mut self,
        span: Span,
        printer: Printer,
        directives: &[Directive],
        mut values: Values<'a>,
    ) -> &'a Term<'a> {
        let (mut steps, unit, module) = (Steps::new(), self.unit(span), printer.module());
        let sink = match printer.target {
            Target::Given => values.next().unwrap_or(unit),
            Target::Named(name) => {
                let sink = self.library_value(span, module, name);
                self.as_term(span, Outcome::Known(sink, Access::Other))
            }
            Target::Text | Target::Collector if directives.is_empty() => {
                return self.string(span, b"");
            }
            Target::Text | Target::Collector => {
                self.library_call(span, module, "collector", &[unit])
            }
        };
        let sink = self.named(&mut steps, sink);
        for directive in directives {
            let (function, operands) = match directive {
                Directive::Text(bytes) => ("add", vec![self.string(span, bytes)]),
                Directive::Convert(conversion) => {
                    ("add", vec![self.converted(span, *conversion, &mut values)])
                }
                Directive::Float(settings) => {
                    let settings = settings.map(|setting| self.int(span, setting));
                    let arguments: Vec<_> = settings.into_iter().chain(values.next()).collect();
                    ("add", vec![self.library_call(span, CONVERSIONS, "float", &arguments)])
                }
                Directive::Action(name) => (*name, vec![]),
                Directive::OpenBox(description) => {
                    ("open_described_box", vec![self.string(span, description)])
                }
                Directive::Break(sizes) => {
                    ("add_break", sizes.map(|size| self.int(span, size)).into())
                }
                Directive::Custom { values: count } => {
                    let function = values.next().unwrap_or(unit);
                    let first = if printer.target == Target::Text { unit } else { sink };
                    let arguments: Vec<_> =
                        [first].into_iter().chain(values.by_ref().take(*count)).collect();
                    let result = self.call(span, Callee::Closure(function), &arguments);
                    if printer.target != Target::Text {
                        steps.push(Step::effect(result));
                        continue;
                    }
                    ("add", vec![result])
                }
            };
            steps.push(Step::effect(self.library_call(
                span,
                module,
                function,
                &[vec![sink], operands].concat(),
            )));
        }
        let result = match printer.target {
            Target::Given | Target::Named(_) => unit,
            Target::Text | Target::Collector => {
                self.library_call(span, module, "collected", &[sink])
            }
        };
        self.after(steps, result)
    }

    fn converted(
        &mut self,
        span: Span,
        conversion: Conversion,
        values: &mut Values<'a>,
    ) -> &'a Term<'a> {
        let Conversion { convert, decoration, precision, padding } = conversion;
        let mut next = || values.next().expect("the function has a parameter for each");
        let mut size_term = |size| match size {
            Size::Fixed(size) => self.int(span, size),
            Size::Argument => next(),
        };
        let padding = padding.map(|(pad, width)| (pad, Some(size_term(width))));
        let precision = precision.map(|least| ("with_precision", Some(size_term(least))));
        let decoration = decoration.map(|decoration| match decoration {
            Decoration::Sign(sign) => ("signed", Some(self.string(span, sign.as_bytes()))),
            Decoration::Base(base) => ("with_base", Some(self.string(span, base.as_bytes()))),
            Decoration::Groups => ("grouped", None),
        });
        let stages = [convert.map(|convert| (convert, None)), decoration, precision, padding];
        let mut text = next();
        for (function, setting) in stages.into_iter().flatten() {
            let arguments: Vec<_> = setting.into_iter().chain([text]).collect();
            text = self.library_call(span, CONVERSIONS, function, &arguments);
        }
        text
    }
}
