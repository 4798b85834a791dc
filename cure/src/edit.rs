//! The few changes that are ever made to a source, and how each is written in either language.

use std::collections::BTreeMap;

use datalang_compiler::internal::*;

use crate::subject::{Subject, Written};

const TAIL: &str = "[@tailcall]";
const NOT_TAIL: &str = "[@tailcall false]";

/// What an edit does, for telling the user.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Mark(FunctionId, &'static str),
    /// Gives the call at a span this attribute, in place of any that it has.
    Annotate(Span, &'static str),
    Unannotate(Span),
    /// Writes the call at a span where its result is used.
    Substitute(Span),
}

/// Each method leaves the edits as they are if the text is not as it expects. The trial then fails.
#[derive(Clone, Default)]
pub struct Edits {
    pub changes: Vec<Change>,
    replacements: BTreeMap<Span, Vec<Piece>>,
}

fn at(position: u32) -> Span {
    Span { start: position, end: position }
}

fn shifted(start: u32, range: std::ops::Range<usize>) -> Span {
    Span { start: start + range.start as u32, end: start + range.end as u32 }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'' | '.')
}

impl Edits {
    fn replace(&mut self, span: Span, text: &str) {
        self.replacements.entry(span).or_default().push(Piece::Text(text.into()));
    }

    pub fn mark(&mut self, subject: &Subject, function: FunctionId, attribute: &'static str) {
        let change = Change::Mark(function, attribute);
        let Some(position) = subject.function(function).attribute_at else { return };
        // A functor's functions are compiled once for each application, but written once.
        if !subject.can_edit(function) || self.replacements.contains_key(&at(position)) {
            return;
        }
        let line = subject.around(position).0.rsplit('\n').next().unwrap_or_default();
        let text = match line.trim() {
            _ if subject.is_ocaml() => attribute.into(),
            "" => format!("{attribute}\n{line}"),
            _ => format!("{attribute} "),
        };
        self.replace(at(position), &text);
        self.changes.push(change);
    }

    /// Sets or removes the attribute of a call.
    pub fn request(&mut self, subject: &Subject, written: Written, request: Option<Request>) {
        let is_done = self.changes.iter().any(|change| match change {
            Change::Annotate(span, _) | Change::Unannotate(span) => *span == written.span,
            Change::Mark(..) | Change::Substitute(_) => false,
        });
        if is_done || request == written.call.request || !subject.can_edit(written.home) {
            return;
        }
        let attribute =
            request.map(|request| if request == Request::Tail { TAIL } else { NOT_TAIL });
        let replacements = match (written.call.request, attribute) {
            (None, Some(attribute)) => added(subject, written, attribute),
            _ => replaced(subject, written.span, attribute),
        };
        let Some(replacements) = replacements else { return };
        replacements.into_iter().for_each(|(span, text)| self.replace(span, &text));
        self.changes.push(match attribute {
            Some(attribute) => Change::Annotate(written.span, attribute),
            None => Change::Unannotate(written.span),
        });
    }

    /// From `let r = f xs in x :: r` to `x :: f xs`, where `used` is the second `r`.
    pub fn substitute(&mut self, subject: &Subject, call: Span, used: Span) -> Option<()> {
        // Nothing but these words and spaces may go, so no comment is lost.
        let before = subject.around(call.start).0.trim_end().strip_suffix('=')?.trim_end();
        let before = before.strip_suffix(subject.text(used))?.trim_end().strip_suffix("let")?;
        let after = subject.around(call.end).1.trim_start().strip_prefix("in")?.trim_start();
        let start = call.start - (subject.around(call.start).0.len() - before.len()) as u32;
        let end = call.end + (subject.around(call.end).1.len() - after.len()) as u32;

        let is_whole_operand =
            subject.around(used.start).0.trim_end().ends_with([':', '(', ',', '=', '+', '*']);
        // In `{ head; rest }`, the variable is also the name of its field.
        if subject.is_ocaml() && subject.around(used.start).0.trim_end().ends_with(['{', ';']) {
            return None;
        }
        let [open, close] = if is_whole_operand { ["", ""] } else { ["(", ")"] };
        let pieces = vec![Piece::Text(open.into()), Piece::Copy(call), Piece::Text(close.into())];
        self.replacements.extend([(Span { start, end }, Vec::new()), (used, pieces)]);
        self.changes.push(Change::Substitute(call));
        Some(())
    }

    /// The contents of all the files that differ from what is saved. `None` if two edits collide.
    pub fn apply(&self, subject: &Subject) -> Option<Edited> {
        let spans: Vec<_> = self.replacements.keys().collect();
        if spans.windows(2).any(|pair| pair[0].end > pair[1].start) {
            return None;
        }
        let (sources, mut by_file) = (&subject.stages.sources, BTreeMap::<_, Vec<_>>::new());
        for (span, pieces) in &self.replacements {
            by_file.entry(sources.locate(*span).file).or_default().push((*span, &pieces[..]));
        }
        let mut edited = subject.options.edited.clone();
        edited.extend(
            by_file.into_iter().map(|(file, own)| (file, sources.files()[file].spliced(&own))),
        );
        Some(edited)
    }

    /// Where a span of the edited program was before. What an edit wrote goes to its start.
    pub fn original(&self, span: Span) -> Span {
        let length = |piece: &Piece| match piece {
            Piece::Text(text) => text.len() as i64,
            Piece::Copy(span) => i64::from(span.end - span.start),
        };
        let original = |position: u32| {
            let mut position = i64::from(position);
            for (old, pieces) in &self.replacements {
                let (start, written) =
                    (i64::from(old.start), pieces.iter().map(length).sum::<i64>());
                if position < start + written {
                    return position.min(start) as u32;
                }
                position += i64::from(old.end - old.start) - written;
            }
            position as u32
        };
        Span { start: original(span.start), end: original(span.end) }
    }
}

/// `@f[@tailcall] x`, or `(f [@tailcall]) x`.
fn added(subject: &Subject, written: Written, attribute: &str) -> Option<Vec<(Span, String)>> {
    let Written { call, span, .. } = written;
    if subject.is_ocaml() {
        let length =
            subject.text(span).find(|own| !is_in_name(own)).filter(|length| *length > 0)?;
        let end = at(span.start + length as u32);
        return Some(vec![(at(span.start), "(".into()), (end, format!(" {attribute})"))]);
    }
    // The callee's span leaves out the parentheses around it.
    let between = subject.text(Span { start: call.callee.span.end, end: call.argument.span.start });
    let closing =
        between.find(|own: char| own != ')' && !own.is_whitespace()).unwrap_or(between.len());
    let end = call.callee.span.end + between[..closing].trim_end().len() as u32;
    Some(vec![(at(end), attribute.into())])
}

fn replaced(subject: &Subject, call: Span, attribute: Option<&str>) -> Option<Vec<(Span, String)>> {
    let text = subject.text(call);
    let start = text.find("[@tailcall")?;
    let end = start + text[start..].find(']')? + 1;
    if let Some(attribute) = attribute {
        return Some(vec![(shifted(call.start, start..end), attribute.into())]);
    }
    let (callee, rest) = (text[..start].trim_end_matches(' '), &text[end..]);
    let removed = match callee.strip_prefix('(') {
        // OCaml's parentheses were only there for the attribute.
        Some(name)
            if subject.is_ocaml() && name.chars().all(is_in_name) && rest.starts_with(") ") =>
        {
            vec![0..1, callee.len()..end + 1]
        }
        _ if rest.starts_with(is_in_name) => {
            return Some(vec![(shifted(call.start, start..end), " ".into())]);
        }
        _ => Vec::from([callee.len()..end]),
    };
    Some(removed.into_iter().map(|range| (shifted(call.start, range), String::new())).collect())
}
