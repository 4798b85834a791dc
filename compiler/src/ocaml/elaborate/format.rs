//! `printf` and its kin. A literal format becomes a function of the values that it takes.

use std::collections::VecDeque;

use super::Elaborator;
use super::build::{Step, Steps};
use super::expression::Outcome;
use super::operation::COMPUTED_FORMAT;
use super::scope::{Scope, Value};
use crate::ocaml::directive::{self, Conversion, Decoration, Directive, Size};
use crate::ocaml::primitive::{Printer, Target};
use crate::ocaml::refusal::Reason;
use crate::ocaml::syntax::{Argument, Constant, ExprKind, Label, Path};
use crate::ocaml::term::*;
use crate::source::Span;

type Values<'a> = std::vec::IntoIter<&'a Term<'a>>;

impl<'a> Elaborator<'_, 'a> {
    /// Takes the format out of the arguments, and gives what the others are to be applied to.
    pub(super) fn formatting(
        &mut self,
        span: Span,
        printer: Printer,
        arguments: &mut VecDeque<Argument<'a>>,
    ) -> Outcome<'a> {
        let refused = |reason| Outcome::Known(Value::Refused(reason), Access::Other);
        let position = usize::from(printer.target == Target::Given);
        let Some(ExprKind::Constant(Constant::String(format))) =
            arguments.get(position).map(|own| own.value.kind)
        else {
            return refused(COMPUTED_FORMAT);
        };
        let directives = match directive::parse(format, printer.is_pretty) {
            Ok(directives) => directives,
            Err(what) => return refused(Reason::Unsupported(what)),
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

    fn of_formats(&mut self, span: Span, name: &'static str) -> Value<'a> {
        let formats = self.library_module("Formats");
        let members: Scope = self.members(formats).unwrap_or_default();
        self.find_value(&members, Path::bare(name, span)).0
    }

    fn formats_call(
        &mut self,
        span: Span,
        name: &'static str,
        arguments: &[&'a Term<'a>],
    ) -> &'a Term<'a> {
        // It is missing only if the source was too large to take in its file, which is an error already.
        let Value::Function(function) = self.of_formats(span, name) else { return self.unit(span) };
        self.call(span, Callee::Known(function), arguments)
    }

    fn printed(
        &mut self,
        span: Span,
        printer: Printer,
        directives: &[Directive],
        mut values: Values<'a>,
    ) -> &'a Term<'a> {
        let (mut steps, unit) = (Steps::new(), self.unit(span));
        let sink = match printer.target {
            Target::Given => values.next().unwrap_or(unit),
            Target::Named(name) => {
                let sink = self.of_formats(span, name);
                self.as_term(span, Outcome::Known(sink, Access::Other))
            }
            Target::Text | Target::Collector => self.formats_call(span, "collector", &[unit]),
        };
        let sink = self.named(&mut steps, sink);
        for directive in directives {
            let text = match directive {
                Directive::Text(bytes) => self.string(span, bytes),
                Directive::Convert(conversion) => self.converted(span, *conversion, &mut values),
                Directive::Action(name) => {
                    steps.push(Step::effect(self.formats_call(span, name, &[sink])));
                    continue;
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
                    result
                }
            };
            steps.push(Step::effect(self.formats_call(span, "add", &[sink, text])));
        }
        let result = match printer.target {
            Target::Given | Target::Named(_) => unit,
            Target::Text | Target::Collector => self.formats_call(span, "collected", &[sink]),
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
            text = self.formats_call(span, function, &arguments);
        }
        text
    }
}
